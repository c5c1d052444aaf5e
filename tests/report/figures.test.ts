// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { parseTable } from "../../scripts/formats/read-table.ts";
import { firstOrder, near, sample, stairs } from "../analysis/signals.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { chainCells, mechanismTable } from "./tables.ts";

Deno.test("--figures writes a column's SVG and PDF with the data, and replaces only its own", async () => {
  using folder = tempFolder();
  const motion = stairs([0, -20, -40, -23, 0], 2, firstOrder(0.1));
  const { timeS, values } = sample(stairs([0, 10, 20, 10, 0], 2), 10);
  const log = `time_s,Δp [kPa]\n${timeS.map((t, i) => `${t},${values[i]}\n`).join("")}`;
  Deno.writeTextFileSync(folder.join("p.csv"), log);
  Deno.writeTextFileSync(
    folder.join("a.csv"),
    mechanismTable(10, (t, noise) => chainCells(motion(t) + noise)),
  );
  const args = ["a.csv", "--sensor", "p.csv", "--lag", "0", "--figures", "out"];
  succeeded(await runCommand("report", args, { cwd: folder.path }));
  const file = (name) => folder.join("out", name), names = readdirSync(folder.join("out"));

  assert.match(Deno.readTextFileSync(file("a-static-curve.svg")), /^<svg width="85mm"/);
  const info = succeeded(await runProgram("pdfinfo", [file("a-static-curve.pdf")])).stdout;
  near(Number(info.match(/Page size: +([\d.]+)/)[1]) * 25.4 / 72, 85, 0.01);
  const textOf = async (name) => succeeded(await runProgram("pdftotext", [file(name), "-"])).stdout;
  assert.match(await textOf("a-static-curve.pdf"), /[Δ∆]p \(kPa\)/);
  assert.match(await textOf("a-poses.pdf"), /−20\.0°/);
  const data = await parseTable(Deno.readTextFileSync(file("a-static-curve.csv")), "");
  const [angles, bars] = await data.numbers([data.require("Bend"), data.require("plus_minus")]);
  near(angles[2], -40, 0.03);
  near(bars[2], 2 * 0.8, 0.01);

  Deno.writeTextFileSync(file("a-angle.svg"), "<svg>Mine</svg>");
  const again = succeeded(await runCommand("report", args, { cwd: folder.path }));
  assert.match(again.stderr, /a-angle\.svg was no earlier output/);
  assert.equal(readdirSync(folder.join("out")).length, names.length + 1);
  assert.ok(!readdirSync(folder.path).includes("report.html"));
});
