// What every script of the page needs.

/** An element that the page's template always has. @param {string} selector */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
export const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const xsrfToken = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
/** @returns {import("../../widgets/work/browser_store.js").Work} */
export const pageWork = () => /** @type {any} */ (window).curvlabWork;

/** Gives up in the end: a widget that never draws must not hide the prose for ever. @param {() => unknown} isDone */
export async function until(isDone, ms = 20000) {
  const deadline = performance.now() + ms;
  while (!isDone() && performance.now() < deadline) await pause(30);
}
