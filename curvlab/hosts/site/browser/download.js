// Fetching the archives of runtime.py. They are kept, since a host may allow no caching of its own.

/** @typedef {Map<string, Uint8Array<ArrayBuffer>>} Archive */

/** The files whose names never change their content. service_worker.js knows it too. @param {string} root */
export const lastingCacheName = (root) => `curvlab ${root} lasting`;

/** @param {string} url @param {string} root the site's address @param {(bytes: number) => void} onProgress
 * @returns {Promise<Archive>} */
export async function downloadArchive(url, root, onProgress) {
  // Pages without HTTPS have no caches, and a private window may refuse them.
  const cache = await globalThis.caches?.open(lastingCacheName(root)).catch(() => undefined);
  const kept = await cache?.match(url);
  const reply = kept ?? (await fetch(url));
  if (!reply.ok || !reply.body) throw new Error(`${url.split("/").pop()}: the server answered ${reply.status}`);
  const copy = kept ? undefined : reply.clone();
  const counting = new TransformStream({
    transform(chunk, onward) {
      onProgress(chunk.byteLength);
      onward.enqueue(chunk);
    },
  });
  try {
    const bytes = await new Response(reply.body.pipeThrough(counting).pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
    if (copy) await cache?.put(url, copy).catch(() => {});
    return unpackArchive(bytes);
  } catch {
    await cache?.delete(url);
    throw new Error(`${url.split("/").pop()} did not arrive whole`);
  }
}

/** @param {ArrayBuffer} bytes @returns {Archive} */
function unpackArchive(bytes) {
  let offset = 4 + new DataView(bytes).getUint32(0, true);
  /** @type {[string, number][]} */
  const index = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, offset - 4)));
  return new Map(index.map(([name, size]) => [name, new Uint8Array(bytes, (offset += size) - size, size)]));
}
