// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { openTable } from "../../scripts/formats/read-table.ts";
import { tableKind } from "../../scripts/outputs/kinds.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import {
  formatRow,
  formatTable,
  growing,
  rounded,
  TableWriter,
} from "../../scripts/outputs/write-table.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";

const tableFile = (path, columns, options) =>
  new TableWriter(growing(new Outputs().file(path, tableKind(columns))), columns, options);

Deno.test("numbers are written plainly, and what is missing as an empty cell", () => {
  assert.equal(
    formatRow([-1.5, "-2.50", 1760676790465965534n, NaN, Infinity, null, undefined, true]),
    "-1.5,-2.50,1760676790465965534,,,,,true\n",
  );
  assert.equal(formatRow([rounded(0.1 + 0.2, 6), rounded(-1e-9, 6)]), "0.3,0\n");
  assert.equal(formatTable(["a", "b"], [{ b: 2, a: 1 }, [3, 4]]), "a,b\n1,2\n3,4\n");
});

Deno.test("text never becomes a formula, a comment or two cells", () => {
  assert.equal(formatRow(["=1+1", "@a", "+a", "-a", " =1"]), "'=1+1,'@a,'+a,'-a,' =1\n");
  assert.equal(formatRow(["#1", "a;=b", 'a"b', "a\nb"]), '"#1","a;=b","a""b","a\nb"\n');
});

Deno.test("what is written is read back", async () => {
  using folder = tempFolder();
  const random = seededRandom(4);
  const word = () => Array.from({ length: 6 }, () => random.pick([...'a,;"\n\t #é']));
  const rows = Array.from({ length: 4000 }, () => [`<${word().join("")}>`, random.normal()]);
  {
    using writer = tableFile(folder.join("a.csv"), ["name", "value"]);
    rows.forEach((row) => writer.write(row));
  }
  const table = await openTable(folder.join("a.csv"), { expect: ["name", "value"] });
  const back = await Array.fromAsync(table, (row) => [row.cells[0], table.number(row, 1)]);
  assert.deepEqual(back, rows);
});

Deno.test("numbers rounded by the writer are those of toFixed", () => {
  const random = seededRandom(6);
  const values = [0, -0, -1e-12, 0.9999999999, -9.9999999999, 100, 1e9, -3e15, 1e-8, 10.00000001];
  while (values.length < 3000) values.push(random.normal() * 10 ** random.integer(-9, 6));
  for (const decimals of [0, 3, 8]) {
    let text = "";
    const sink = { append: (bytes) => text += new TextDecoder().decode(bytes) };
    const writer = new TableWriter(sink, ["é", "b"], { decimals });
    values.forEach((value) => writer.write([value, NaN]));
    writer.close();
    const expected = values.map((value) =>
      value.toFixed(decimals).replace(/\.0*$|(\.\d*[1-9])0+$/, "$1").replace(/^-0$/, "0")
    );
    assert.equal(text, `é,b\n${expected.join(",\n")},\n`);
  }
});

Deno.test("a live table is on disk row by row", () => {
  using folder = tempFolder();
  const path = folder.join("a.csv");
  using writer = tableFile(path, ["a"], { live: true });
  writer.write([1]);
  assert.equal(Deno.readTextFileSync(path), "a\n1\n");
});
