// Progress while a lesson loads, and the life of its kernel.

const POLL_MS = 3000;
let kernelEnded = false;

/** An element that the page's template always has. @param {string} selector */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const config = () => JSON.parse(part("#jupyter-config-data")?.textContent ?? "{}");
export const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const xsrfToken = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
const voila = () => /** @type {any} */ (window).jupyterapp;

/** @param {number} done @param {number} total */
export function showProgress(done, total) {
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

export async function showWhenDrawn() {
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

/** Gives up in the end: a widget that never draws must not hide the prose for ever. @param {() => unknown} isDone */
async function until(isDone, ms = 20000) {
  const deadline = performance.now() + ms;
  while (!isDone() && performance.now() < deadline) await pause(30);
}

/** A culled kernel and a stopped server say nothing over the websocket, so ask. */
export async function watchKernel() {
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
export function releaseKernelOnLeaving() {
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
