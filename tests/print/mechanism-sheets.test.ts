// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { markerSetsSheet } from "../../scripts/print/actuator-sheets.ts";
import { assertTrueLength, markersOn, printed } from "./paper.ts";

for (
  const [name, sheet, sizesMm, flags] of [
    ["hinge", markerSetsSheet("Hinge"), [15, 20, 30, 40], "--ids 1,2"],
    [
      "gripper",
      markerSetsSheet("Gripper"),
      [6, 8, 10, 12, 14],
      "--ids 1,2,3 --ids 4,5,6 --ids 7,8,9",
    ],
  ]
) {
  Deno.test(`the ${name}'s sheet has the markers that its flags name, at true sizes`, async () => {
    assert.ok(sheet.figures.some(({ text }) => text?.includes(flags)));
    const [page] = await printed([sheet]);
    const rows = Map.groupBy(await markersOn(page), ({ sidesMm }) => Math.round(sidesMm[0]));
    assert.deepEqual([...rows.keys()].sort((a, b) => a - b), sizesMm);
    for (const [sizeMm, markers] of rows) {
      const ids = markers.sort((a, b) => a.center[0] - b.center[0]).map(({ id }) => id);
      assert.match(ids.join(""), new RegExp(`^(${flags.replace(/\D/g, "")})+$`));
      for (const { sidesMm } of markers) sidesMm.forEach((side) => assertTrueLength(side, sizeMm));
    }
  });
}
