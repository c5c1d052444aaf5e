// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Spool } from "../../scripts/angles/spool.ts";
import { tempFolder } from "../support/paths.ts";

const recordOf = (number) => new Uint8Array(100_000 + number).fill(number);

/** Appends 25 MB, and reads some back on the way and all at the end. */
function fill(spool) {
  for (let number = 0; number < 250; number++) {
    assert.equal(spool.append(recordOf(number)), number);
    assert.deepEqual(spool.record(number >> 1), recordOf(number >> 1));
  }
  for (let number = 0; number < 250; number++) {
    assert.deepEqual(spool.record(number), recordOf(number));
  }
}

function replaced(object, name, replacement) {
  const original = object[name];
  object[name] = replacement(original);
  return { [Symbol.dispose]: () => object[name] = original };
}

Deno.test("a spool gives its records back from a file that has no name", () => {
  using folder = tempFolder();
  let fileCount = 0;
  using _made = replaced(Deno, "makeTempFileSync", (make) => () => {
    fileCount++;
    return make({ dir: folder.join(".") });
  });
  using spool = new Spool();
  fill(spool);
  assert.deepEqual([fileCount, spool.failure], [1, undefined]);
  assert.deepEqual([...Deno.readDirSync(folder.join("."))], []);
});

Deno.test("a spool loses nothing when its disk fills", () => {
  using _full = replaced(Deno.FsFile.prototype, "writeSync", (write) =>
    function (bytes) {
      if (this.statSync().size < 1e7) return write.call(this, bytes.subarray(0, 999_999));
      throw Object.assign(new Error(), { code: "ENOSPC" });
    });
  using spool = new Spool();
  fill(spool);
  assert.match(spool.failure, /the disk is full.*in memory instead/);
});

Deno.test("a spool needs no permission", { permissions: "none" }, () => {
  using spool = new Spool();
  fill(spool);
  assert.match(spool.failure, /--allow-write/);
});
