// Keeps one whole build for reading offline. build.py puts SITE in front of this script.
/* global SITE */
import { lastingCacheName } from "./download.js";

const worker = /** @type {any} */ (self);
const root = worker.registration.scope;
const [lastingName, pagesName] = [lastingCacheName(root), `curvlab ${root} ${SITE.edition}`];
const addressOf = (/** @type {string} */ path) => new URL(path.split("/").map(encodeURIComponent).join("/"), root).href;
const isLasting = (/** @type {string} */ url) => [SITE.python, SITE.assets].some((folder) => url.startsWith(`${root}${folder}/`));

/** If any file is missing or from another build, this fails, and the last whole build stays. */
async function keepAll() {
  const [lasting, pages] = await Promise.all([lastingName, pagesName].map((name) => caches.open(name)));
  for (const url of SITE.lasting.map(addressOf)) if (!(await lasting.match(url))) await lasting.add(url);
  for (const url of SITE.pages.map(addressOf)) {
    const reply = await fetch(url, { cache: "no-cache" });
    const body = await reply.blob();
    const text = url.endsWith(".html") ? await body.text() : "";
    if (!reply.ok || (text.includes('id="curvlab-site"') && !text.includes(SITE.assets))) throw new Error(`${url} is not of this build`);
    // A new response, since a browser refuses to navigate to one that was redirected.
    await pages.put(url, new Response(body, { headers: { "Content-Type": body.type } }));
  }
  await worker.skipWaiting();
}

async function dropOtherBuilds() {
  for (const name of await caches.keys()) {
    if (name.startsWith(`curvlab ${root} `) && name !== lastingName && name !== pagesName) await caches.delete(name);
  }
  const lasting = await caches.open(lastingName);
  for (const { url } of await lasting.keys()) if (!isLasting(url)) await lasting.delete(url);
  await worker.clients.claim();
}

/** Pages come from the network whenever there is one, so that a new build is seen at once. @param {Request} request */
async function answer(request) {
  const url = request.url.replace(/[?#].*/, "");
  if (isLasting(url)) return (await caches.match(url, { cacheName: lastingName })) ?? fetch(request);
  const reply = await fetch(request, { cache: "no-cache" }).catch(() => undefined);
  if (reply && reply.status < 500) return reply;
  const pages = await caches.open(pagesName);
  const path = decodeURIComponent(url.slice(root.length)) || "index.html";
  return (await pages.match(addressOf(path))) ?? (await pages.match(addressOf(`${path}.html`))) ?? reply ?? Response.error();
}

worker.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(keepAll()));
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(dropOtherBuilds()));
worker.addEventListener("fetch", (/** @type {any} */ event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(root)) event.respondWith(answer(event.request));
});
