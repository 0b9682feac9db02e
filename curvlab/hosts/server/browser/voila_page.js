// The script of a page that Voila serves: progress while it loads, and the life of its kernel.
// It runs at the top of the body, while the cells are still to come.
import { part, pause, until, xsrfToken } from "../../../page/browser/elements.js";
import { layOut, setUpPage } from "../../../page/browser/page.js";

const POLL_MS = 3000;
let kernelEnded = false;

const config = () => JSON.parse(part("#jupyter-config-data")?.textContent ?? "{}");
const voila = () => /** @type {any} */ (window).jupyterapp;

// Voila calls the first two by name.
Object.assign(window, { voila_heartbeat() {}, voila_finish() {}, curvlabPage: { open: openPrerendered, progress } });

// The cookie holds the login now, and the address bar may be on a projector.
const address = new URL(location.href);
address.searchParams.delete("token");
// A link that had to pass a hub's login has its settings in the query.
if (address.searchParams.has("curvlab")) address.hash = `curvlab=${address.searchParams.get("curvlab")}`;
address.searchParams.delete("curvlab");
if (address.href !== location.href) history.replaceState(null, "", address);

setUpPage();
releaseKernelOnLeaving();
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("DOMContentLoaded", () => {
  if (!document.body.dataset.readable) layOut();
  showWhenDrawn();
  watchKernel();
});

/** The lesson is all there, with stand-ins for its widgets. */
function openPrerendered() {
  layOut();
  document.body.dataset.readable = "true";
}

/** Put the outputs that have arrived into the blocks that were kept for them. */
function placeOutputs() {
  for (const parcel of document.querySelectorAll("template")) {
    const { cell } = parcel.dataset;
    if (!cell) continue;
    const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".curvlab-block[data-cell]")]);
    const waiting = all.filter((block) => block.dataset.cell === cell);
    /** @type {Element | undefined} */
    let last = all.findLast((block) => Number(block.dataset.cell) < Number(cell));
    for (const output of [...parcel.content.children]) {
      const block = waiting[0]?.className === output.className ? waiting.shift() : undefined;
      // Prerendering did not give this one. It never gives an error, for instance.
      if (!block && last) last.after(output);
      else if (!block) part("#curvlab-lesson").prepend(output);
      else if (block.matches(".curvlab-output")) block.append(...output.children);
      else if (block.textContent !== output.textContent) block.replaceChildren(...output.childNodes);
      last = block ?? output;
    }
    parcel.remove();
  }
}

/** @param {number} done @param {number} total */
function progress(done, total) {
  placeOutputs();
  // The last fifth of the bar is the browser's share of the work.
  part("#curvlab-loading progress").setAttribute("value", String(0.8 * (done / total)));
  part("#curvlab-loading-step").textContent = done < total ? `Preparing part ${done + 1} of ${total}…` : "Drawing…";
}

function showLesson() {
  part("#curvlab-loading progress").setAttribute("value", "0.9");
  Object.assign(document.body.dataset, { readable: true, ready: true });
}

/** Reload is offered only if there is a server to answer it. */
function reportGone(serverAnswers = true) {
  showLesson();
  part("#curvlab-loading").hidden = true;
  part("#curvlab-gone").hidden = false;
  part("#curvlab-no-server").hidden = serverAnswers;
  part("#curvlab-gone p").hidden = part("#curvlab-gone button").hidden = !serverAnswers;
  part("#curvlab-gone button").onclick = () => location.reload();
}

async function showWhenDrawn() {
  if (!config().kernelId) return;
  await until(() => voila() && !part(".curvlab-output > script"), 120000);
  voila()?.widgetManager?.kernel.statusChanged.connect((/** @type {unknown} */ _, /** @type {string} */ status) => {
    if (kernelEnded || !["dead", "restarting", "autorestarting"].includes(status)) return;
    kernelEnded = true;
    reportGone();
  });
  await until(() => !part(".curvlab-widget") || part(".curvlab-widget > * > .lm-Widget"));
  await until(() => !part(':is([data-role="question"], [data-role="challenge"], [data-role="passage"]):not(:has(.curvlab-exercise[data-ready]))'), 5000);
  // The browser looked for the fragment's heading before the cards above it were there.
  if (!document.body.dataset.readable) part(":target")?.scrollIntoView();
  showLesson();
  await until(() => !part(".curvlab-lab") || part(".jp-OutputArea-output .curvlab-live[data-ready]"), 10000);
  part("#curvlab-loading").hidden = true;
}

/** A culled kernel and a stopped server say nothing over the websocket, so ask. */
async function watchKernel() {
  const { baseUrl, kernelId } = config();
  if (!kernelId) return reportGone();
  let failures = 0;
  while (true) {
    await pause(POLL_MS);
    // A hub must not take the question for a student's activity.
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`, {
      headers: { "X-XSRFToken": xsrfToken() },
    }).catch(() => null);
    // For a server that is gone, a hub redirects and a proxy sends an error page of its own.
    const fromServer = reply && !reply.redirected && reply.status < 500 && reply.headers.get("Content-Type")?.includes("json");
    failures = fromServer ? 0 : failures + 1;
    if (failures >= 2) reportGone(false);
    if (!fromServer) continue;
    if (reply.ok && !kernelEnded) part("#curvlab-gone").hidden = true;
    else reportGone();
  }
}

/** Voila would end the kernel on beforeunload, which phones skip, and which a download, a mailto:
 * link or a cancelled departure fires too. It has no setting for that, so its listener is refused. */
function releaseKernelOnLeaving() {
  const listen = window.addEventListener;
  /** @this {Window} @param {[string, EventListenerOrEventListenerObject, any?]} parts */
  window.addEventListener = function (...parts) {
    const isVoilas = parts[0] === "beforeunload" && String(parts[1]).includes("voila/api/shutdown");
    if (!isVoilas) listen.apply(this, parts);
  };
  addEventListener("pagehide", () => {
    const { baseUrl, kernelId } = config();
    const form = new FormData();
    form.append("_xsrf", xsrfToken());
    if (kernelId) navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });
}
