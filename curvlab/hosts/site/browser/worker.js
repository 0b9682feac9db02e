// The worker in which Python runs, so that the page never freezes. It hands requests to kernel.py.
import { downloadArchive } from "./download.js";

/** @param {object} message @param {Transferable[]} [transfer] */
const tellPage = (message, transfer = []) => postMessage(message, { transfer });

/** @param {{root: string, python: string, assets: string, course: string, lesson: string}} site */
async function startKernel({ root, python, assets, course, lesson }) {
  const download = (/** @type {string} */ path) => downloadArchive(root + path, root, (bytes) => tellPage({ bytes }));
  const archives = Promise.all([download(`${python}/packages.bin`), download(`${assets}/course.bin`)]);
  archives.catch(() => {}); // it is awaited below
  const interpreter = await download(`${python}/python.bin`);
  const load = (/** @type {string} */ name) => import(URL.createObjectURL(new Blob([interpreter.get(name) ?? ""], { type: "text/javascript" })));
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(["pyodide.js", "pyodide.asm.js"].map(load));
  // Pyodide fetches these two by name, and insists on a MIME type that a host may not know.
  const { fetch: realFetch } = globalThis;
  globalThis.fetch = async (url) => {
    const body = interpreter.get(String(url).endsWith(".wasm") ? "wasm" : "library");
    return new Response(body, { headers: { "Content-Type": "application/wasm" } });
  };
  const lockFileContents = new TextDecoder().decode(interpreter.get("lock"));
  const indexURL = `${root}${python}/`;
  const pyodide = await loadPyodide({ indexURL, packageBaseUrl: indexURL, lockFileContents, createPyodideModule });
  globalThis.fetch = realFetch;
  interpreter.clear();

  for (const [i, archive] of (await archives).entries()) {
    for (const [name, content] of archive) {
      const path = `${["/packages", "/course"][i]}/${name}`;
      pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
      pyodide.FS.writeFile(path, content, { canOwn: true });
    }
  }
  pyodide.runPython('import sys; sys.path[:0] = ["/packages", "/course"]');
  /** @param {string} text @param {any} list */
  const post = (text, list) => {
    const buffers = list.toJs().map((/** @type {Uint8Array} */ bytes) => bytes.buffer);
    tellPage({ text, buffers }, buffers);
  };
  const kernel = pyodide.pyimport("curvlab.hosts.site.kernel").Kernel(course, lesson, post);
  /** @param {string} text @param {ArrayBuffer[]} buffers */
  return (text, buffers) => {
    const list = pyodide.toPy(buffers);
    tellPage({ text: kernel.receive(text, list), buffers: [] });
    list.destroy();
  };
}

/** @type {ReturnType<typeof startKernel> | undefined} */
let started;
onmessage = async ({ data }) => {
  try {
    if (started) (await started)(data.text, data.buffers);
    else await (started = startKernel(data));
  } catch (error) {
    tellPage({ failure: error instanceof Error ? error.message : String(error) });
  }
};
