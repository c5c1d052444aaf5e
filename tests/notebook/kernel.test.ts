// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { join } from "node:path";
import { decodePicture } from "../../scripts/core/codec.ts";
import { readRows } from "../batch/clips.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import { serveFolder } from "../support/static-server.ts";

/** Runs a notebook in Deno's kernel, away from the project and its deno.json. */
async function execute(notebook) {
  using folder = tempFolder();
  for (const name of ["docs", "kernels/deno"]) {
    Deno.mkdirSync(folder.join(name), { recursive: true });
  }
  Deno.symlinkSync(join(ROOT, "tests"), folder.join("tests"));
  const argv = [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"];
  const kernel = { argv, display_name: "Deno", language: "typescript" };
  Deno.writeTextFileSync(folder.join("kernels/deno/kernel.json"), JSON.stringify(kernel));
  const { stdout } = succeeded(
    await runProgram(await jupytersPython(), [join(import.meta.dirname, "run-notebook.py")], {
      cwd: folder.join("docs"),
      env: { JUPYTER_PATH: folder.path, JUPYTER_RUNTIME_DIR: folder.path },
      input: notebook,
    }),
  );
  return JSON.parse(stdout);
}

/** The system's package serves the system's Python, which need not be the first on the PATH. */
async function jupytersPython() {
  for (const python of ["python3", "/usr/bin/python3"]) {
    const tried = await runProgram(python, ["-c", "import jupyter_client"]).catch(() => null);
    if (tried?.code === 0) return python;
  }
  throw new Error("This test needs Python's jupyter_client: apt install python3-jupyter-client.");
}

Deno.test("the example notebook runs in the real kernel, importing mod.ts by URL", async () => {
  await using server = serveFolder();
  const notebook = Deno.readTextFileSync(join(ROOT, "docs", "example.ipynb"));
  // The fresh folder in the address keeps Deno's cache of an earlier run out of it.
  const url = `${server.url}/${crypto.randomUUID()}%2F..`;
  const outputs = await execute(notebook.replace("http://127.0.0.1:8000", url));
  assert.deepEqual(Object.values(outputs).flat().filter(({ traceback }) => traceback), []);
  const shown = (id, type) => {
    assert.ok(outputs[id][0].data?.[type], `${id} shows no ${type}`);
    return outputs[id][0].data[type];
  };

  assert.equal(JSON.parse(notebook).cells.find(({ id }) => id === "plot").source.length, 3);
  assert.match(shown("plot", "image/svg+xml"), /Time \(s\)/);
  assert.match(shown("analysis", "image/svg+xml"), /Filtered.*Peaks/s);
  assert.match(shown("own-plot", "image/svg+xml"), /Angular velocity/);
  assert.match(shown("rows", "text/html"), /<th>angle_deg<\/th>.*300 rows/s);
  assert.match(shown("cycles", "text/html"), /<th>peak_deg<\/th>.*4 rows/s);
  assert.match(shown("marker", "image/svg+xml"), /id 9, 25 mm/);
  assert.match(shown("board", "image/svg+xml"), /width="140mm" height="100mm"/);

  const frame = decodePicture(Uint8Array.fromBase64(shown("frame", "image/jpeg")));
  assert.deepEqual([frame.width, frame.height], [960, 540]);

  const summary = JSON.parse(outputs.summary.map(({ text }) => text).join(""));
  const bends = readRows(fixturePath("actuator.truth.csv")).map((row) => Number(row.bend_deg));
  assert.ok(Math.abs(summary.max_deg - (Math.max(...bends) - bends[0])) < 0.5);
});
