// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { parseTable } from "../../scripts/formats/read-table.ts";
import { firstOrder, near, stairs } from "../analysis/signals.ts";
import { assertTableOf, namesIn, readRows, writeClip } from "../batch/clips.ts";
import { withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { writeTrial } from "./trials.ts";

const linesOf = ({ stdout }) => stdout.trim().split("\n").map((line) => JSON.parse(line));

async function studyOf(folder, rows, ...flags) {
  Deno.writeTextFileSync(folder.join("study.csv"), rows.join("\r\n"));
  const run = await runCommand("report", ["--study", folder.join("study.csv"), "--json", ...flags]);
  return { ...run, lines: linesOf(run), study: linesOf(run).at(-1).study };
}

Deno.test("a study pools trials, then specimens, names its bad rows, and prints whole", async () => {
  using folder = tempFolder();
  const soft = "=soft <b>", rows = ["\ufeffFile;Sensor;Lag (ms);Specimen;Group;Notes"];
  // Both groups have a specimen 1, and specimen 2 has fewer trials.
  const specimens = [[soft, "1", [58, 60, 62]], [soft, "2", [69, 71]], ["stiff", "1", [30, 34]]];
  for (const [group, specimen, peaksDeg] of specimens) {
    for (const peakDeg of peaksDeg) {
      writeTrial(folder.join("a b", `${peakDeg}`), {
        peakDeg,
        lagS: peakDeg / 100 + 0.0005,
        seed: peakDeg,
      });
      rows.push(
        `a b\\${peakDeg}.csv;a b/${peakDeg}.log.csv;${10 * peakDeg},5;${specimen};${group};x`,
      );
    }
  }
  rows.splice(
    2,
    0,
    "gone.csv;;;3;stiff;",
    "a b/58.csv;gone.log;;3;stiff;",
    "a b/58.csv;;soon;3;stiff;",
    ";;;;;",
  );
  const outputs = [
    "-o",
    folder.join("r.html"),
    "--table",
    folder.join("all.csv"),
    "--figures",
    folder.join("paper"),
  ];
  const { code, stderr, lines, study } = await studyOf(
    folder,
    rows,
    ...outputs,
    "--figure-width",
    "120mm",
    "--relabel",
    "Bend=Flexion",
  );
  assert.equal(code, 1);
  assert.match(
    stderr,
    /not used: "Notes".*row 3: .*gone\.csv.*row 4: .*gone\.log.*row 5: .*"soon"/s,
  );
  assert.equal(lines[0].sensor_file, folder.join("a b", "58.log.csv"));
  assert.deepEqual(study.warnings, []);
  const expected = [
    [60, 2, 3],
    [70, Math.SQRT2, 2],
    [32, Math.sqrt(8), 2],
    [65, Math.sqrt(50), 2],
    [32, null, 1],
  ];
  [...study.specimens, ...study.groups].forEach(
    ({ peak_deg: { mean, sd, count }, hysteresis_deg }, i) => {
      near(mean, expected[i][0], 0.05);
      near(sd ?? -1, expected[i][1] ?? -1, 0.05);
      near(hysteresis_deg.mean, 6, 0.1);
      assert.equal(count, expected[i][2]);
    },
  );

  const frames = readRows(folder.join("all.csv"));
  assert.equal(frames.length, 7 * 241);
  assert.deepEqual([frames[60].trial, frames[60].specimen, frames[60].group], [
    "a b\\58.csv",
    "1",
    `'${soft}`,
  ]);
  near(Number(frames[60].sensor), 50, 0.1);

  assert.equal(namesIn(folder.join("paper")).length, 3 * 3);
  const curves = await Array.fromAsync(
    await parseTable(Deno.readTextFileSync(folder.join("paper", "mean-cycle.csv")), ""),
  );
  const named = Map.groupBy(curves.map(({ cells }) => cells), ([name]) => name);
  assert.equal(named.size, 7 + 2);
  const [, , topDeg, sdDeg] = named.get(`'${soft}`).sort((a, b) => b[2] - a[2])[0].map(Number);
  near(topDeg, 65, 0.1);
  near(sdDeg, Math.sqrt(50), 0.1);
  const tool = async (name, ...more) =>
    succeeded(await runProgram(name, [folder.join("paper", "mean-cycle.pdf"), ...more])).stdout;
  near(Number((await tool("pdfinfo")).match(/Page size: +([\d.]+)/)[1]) * 25.4 / 72, 120, 0.01);
  assert.match(await tool("pdftotext", "-"), /Flexion \(°\)/);
  for (const font of (await tool("pdffonts")).trim().split("\n").slice(2)) {
    assert.match(font, / yes +yes /);
  }

  await withPage(pathToFileURL(folder.join("r.html")).href, async (page, log) => {
    await page.pdf({ path: folder.join("r.pdf") });
    const printed =
      succeeded(await runProgram("pdftotext", ["-layout", folder.join("r.pdf"), "-"])).stdout;
    assert.match(printed, /Left out: .*=soft <b> +65\.0 ± 7\.1 \(2\).*71\.csv +7[01]\.\d+ ± /s);
    assert.deepEqual(log.problems, []);
  });
});

Deno.test("a study doubts mixed signs, units and repeated rows, and keeps kinds of test apart", async () => {
  using folder = tempFolder();
  writeTrial(folder.join("a"), { peakDeg: 60 });
  writeTrial(folder.join("b"), { peakDeg: -40, unit: "psi" });
  const motion = stairs([0, 20, 40, 23, 0], 2, firstOrder(0.1));
  writeTrial(folder.join("c"), {
    peakDeg: 40,
    cycles: 4,
    drive: stairs([0, 10, 20, 10, 0], 2),
    motion,
  });
  const rows = [
    "file,sensor,lag,start,end",
    ..."abca".split("").map((name) => `${name}.csv,${name}.log.csv,0,,`),
  ];
  const mixed = await studyOf(folder, rows);
  assert.match(
    mixed.study.warnings.join(),
    /b\.csv are in another unit.*b\.csv: .* other sign.*Rows 2, 5 name the same file/,
  );
  const { lines, study: { groups: [all], warnings } } = await studyOf(
    folder,
    rows.with(4, "a.csv,a.log.csv,0,0.5,5.2"),
    "--sign",
    "positive",
  );
  assert.deepEqual([warnings.length, lines[3].cycles.length, lines[3].trial], [
    1,
    2,
    "a.csv (row 5)",
  ]);
  near(all.peak_deg.mean, 160 / 3, 0.1);
  near(all.static_hysteresis_deg.mean, 3, 0.05);
  assert.deepEqual(
    [all.hysteresis_deg, all.sensor_peak, all.sensitivity].map(({ count }) => count),
    [3, 2, 1],
  );
});

Deno.test("a log that starts late, or a cut cycle, does not cut the mean curves", async () => {
  using folder = tempFolder();
  const drive = (t) => 25 - 25 * Math.cos(Math.PI * (t + 0.4));
  writeTrial(folder.join("a"), { peakDeg: 60, drive });
  const log = Deno.readTextFileSync(folder.join("a.log.csv")).split("\n");
  Deno.writeTextFileSync(folder.join("a.log.csv"), log.toSpliced(1, 240).join("\n"));
  succeeded(
    await studyOf(
      folder,
      ["file,sensor,lag", "a.csv,a.log.csv,0"],
      "--figures",
      folder.join("paper"),
    ),
  );
  for (const [name, span] of [["mean-cycle", 2], ["angle-against-sensor", 50]]) {
    const x = Deno.readTextFileSync(folder.join("paper", `${name}.csv`)).match(
      /(?<=^(All|"All, up"),)[^,]+/gm,
    );
    near(x.at(-1) - x[0], span, 0.05 * span, name);
  }
});

Deno.test("names that are spelt in two ways, and a group left out, are told", async () => {
  using folder = tempFolder();
  for (const name of "abc") writeTrial(folder.join(name), { peakDeg: 60 });
  const { study } = await studyOf(folder, ["file,group", "a.csv,Soft", "b.csv,soft.", "c.csv,"]);
  assert.match(study.warnings.join(), /"Soft" and "soft\." are kept apart.*c\.csv: no group/);
});

Deno.test("batch starts a study and keeps what its user edits; a study measures its videos once", async () => {
  using folder = tempFolder();
  const run = async (...args) =>
    succeeded(await runCommand(args.shift(), args, { cwd: folder.path }));
  await writeClip(folder.join("videos", "A", "1.mp4"), 20);
  await writeClip(folder.join("videos", "B", "1.mp4"), 45);
  await run("batch", "videos", "-o", "out");
  const rows = readRows(folder.join("out", "study.csv")), table = folder.join("out", rows[1].file);
  assert.deepEqual(rows.map(({ label, specimen }) => [label, specimen]), [["A/1.mp4", "A"], [
    "B/1.mp4",
    "B",
  ]]);
  assert.equal(
    linesOf(await run("report", "--study", "out/study.csv", "--json")).at(-1).study.specimens
      .length,
    2,
  );
  assert.equal(
    linesOf(await run("report", `out/${rows[1].file}`, "--json"))[0].source,
    "videos/B/1.mp4",
  );

  const edited = Deno.readTextFileSync(table).replace(",ok,", ",doubtful,"),
    mine = "file\n../videos/A/1.mp4\n";
  Deno.writeTextFileSync(table, edited);
  Deno.writeTextFileSync(folder.join("out", "study.csv"), mine);
  const { stderr } = await run("batch", "videos", "-o", "out");
  assert.equal(
    Deno.readTextFileSync(stderr.match(/has been moved to (.*)\.\n/)[1]),
    edited,
  );
  assertTableOf(table, 45);
  assert.ok(stderr.includes(`has no row for ${rows[1].file}.`));
  assert.equal(Deno.readTextFileSync(folder.join("out", "study.csv")), mine);
  assert.doesNotMatch(
    (await run("batch", "videos", "-o", "out", "--force", "--zero")).stderr,
    /moved/,
  );

  const measuredAt = async (...flags) => {
    await run("report", "--study", "out/study.csv", "--json", ...flags);
    const kept = folder.join("out", "study-tables", namesIn(folder.join("out", "study-tables"))[0]);
    assertTableOf(kept, 20);
    return Deno.statSync(kept).mtime.getTime();
  };
  const first = await measuredAt();
  assert.equal(await measuredAt("--test", "cycles"), first);
  assert.notEqual(await measuredAt("--reference-size", "90"), first);
});
