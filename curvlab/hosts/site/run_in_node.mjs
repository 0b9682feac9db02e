// Calls a function of in_node.py under Pyodide. The job comes as JSON on standard input, and the
// result is the last line of standard output.
import { readFileSync } from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";

const job = JSON.parse(readFileSync(0, "utf8"));
const { loadPyodide } = await import(pathToFileURL(`${process.argv[2]}/pyodide.mjs`).href);
const pyodide = await loadPyodide({ stdout() {} });
for (const [path, folder] of Object.entries(job.mounts)) pyodide.mountNodeFS(path, folder);
try {
  pyodide.runPython(readFileSync(new URL("in_node.py", import.meta.url), "utf8"));
  const result = pyodide.runPython(`json.dumps(${job.function}(*json.loads(${JSON.stringify(JSON.stringify(job.arguments))})))`);
  process.stdout.write(`${result}\n`, () => process.exit(0));
} catch (error) {
  process.stderr.write(String(error), () => process.exit(1));
}
