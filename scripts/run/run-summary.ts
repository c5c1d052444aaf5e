import type { FrameMeasurement } from "../angles/measurement.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import {
  budgetLine,
  budgetOf,
  chainName,
  hintOn,
  learntPhrases,
} from "../angles/describe-findings.ts";
import { PictureFaults } from "../angles/picture-faults.ts";
import type { Findings } from "../core/goniometer.ts";
import { greyCopy } from "../core/copy-picture.ts";
import { detectMarkers } from "../core/detector.ts";
import { PictureSamples } from "../core/picture-samples.ts";
import { type Picture, SPOT_ID } from "../core/types.ts";
import { counted } from "../formats/counted.ts";
import type { Frame } from "../sources/frame.ts";
import { option } from "../option-name.ts";
import { ChainTally } from "./chain-tally.ts";
import type { Sink } from "./pipeline.ts";

/** With a smaller share of frames measured, the summary looks for the cause. */
const LITTLE = 0.5;
const KEPT_PICTURES = 3;

/** Counts what a run measured, in constant memory, and says it in a few lines. */
export class RunSummary implements Sink<FrameMeasurement> {
  readonly maySkip = true;
  #rowCount = 0;
  #measuredCount = 0;
  /** As the frames pass, where readings may still be provisional. */
  readonly #passed = { frames: 0, readings: [] as number[], withReference: 0 };
  #firstTimeS?: number;
  #spanS = 0;
  readonly #chains: ChainTally[];
  readonly #planes = new Map<string, number>();
  readonly #gaps = new Map<string, { count: number; reason: string }>();
  readonly #samples = new PictureSamples(KEPT_PICTURES);
  readonly #faults = new PictureFaults();
  #sawAnything = false;
  #withoutReference?: Picture;

  constructor(private settings: Settings) {
    this.#chains = settings.chains.map(({ target }) =>
      new ChainTally(traitsOf(target), settings.motion === "spatial")
    );
  }

  /** Keeps what a diagnosis needs. */
  onFrame({ picture, excluded }: Frame, measurement: FrameMeasurement): void {
    if (excluded) return;
    const { markers, chains } = measurement;
    this.#faults.add(picture, measurement);
    const seeksSpots = !traitsOf(this.settings.chains[0].target).ids, passed = this.#passed;
    this.#sawAnything ||= markers.some(({ id }) => (id === SPOT_ID) === seeksSpots);
    passed.frames++;
    passed.readings = chains.map(({ status }, i) =>
      (passed.readings[i] ?? 0) + Number(status === "ok")
    );
    if (chains.some(({ status }) => status !== "ok")) this.#samples.offer(picture);
    const [{ status, plane }] = chains;
    if (status !== "ok") return;
    if (plane === "reference") passed.withReference++;
    if (passed.readings[0] === 1 && plane === "markers" && picture) {
      this.#withoutReference = greyCopy(picture);
    }
  }

  /** Whether no chain was read in any frame. */
  get isEmpty(): boolean {
    return this.#chains.every(({ count }) => count === 0);
  }

  onRow({ timeS, chains }: FrameMeasurement): void {
    const [{ status, reason, angleDeg, plane }] = chains;
    chains.forEach((chain, i) => this.#chains[i].add(chain));
    this.#rowCount++;
    this.#spanS = timeS - (this.#firstTimeS ??= timeS);
    if (angleDeg === null) {
      this.#gaps.set(status, { count: (this.#gaps.get(status)?.count ?? 0) + 1, reason });
      return;
    }
    this.#measuredCount++;
    this.#planes.set(plane, (this.#planes.get(plane) ?? 0) + 1);
  }

  /** What is wrong with the footage, and why little is found. It is slow. */
  async diagnosis(): Promise<string | null> {
    const faults = this.#faults.hints();
    return faults.concat(await this.#whyLittle() ?? []).join("\n") || null;
  }

  /** Why little is found, or no reference, if the frames that were kept can tell. */
  async #whyLittle(): Promise<string | null> {
    const { frames, readings } = this.#passed;
    const lost = [...readings.keys()].filter((chain) => readings[chain] < LITTLE * frames);
    if (lost.length === 0) return this.#mirrorHint();
    const { diagnose } = await import("../angles/diagnose.ts");
    for (const picture of this.#samples.pictures) {
      const hints = diagnose(picture, this.settings, lost).flatMap((cause, i) =>
        cause ? hintOn(this.settings, lost[i], cause) : []
      );
      if (hints.length > 0) return hints.join("\n");
    }
    const { isPrinted, ids, advice } = traitsOf(this.settings.chains[lost[0]].target);
    if (!isPrinted) return `Hint: ${advice}.`;
    if (this.#sawAnything || this.#samples.pictures.length === 0) return null;
    const printed = ids
      ? `For white spots, give ${option("method")}`
      : `For ArUco markers, use ${option("method", "aruco")}`;
    return `Hint: ${advice}. ${printed}. Without printed markers, use ${option("dotColor")} for ` +
      `coloured dots, ${option("points")} for any other marks, or ` +
      `${option("outline")} for a bare body.`;
  }

  /** The summary of the source of this name. */
  async lines(name: string, findings?: Findings): Promise<string[]> {
    const span = this.#rowCount > 1 ? ` over ${this.#spanS.toFixed(1)} s` : "";
    const lines = [
      `${name}: measured ${this.#measuredCount} of ${counted(this.#rowCount, "frame")}${span}.`,
    ];
    this.#chains.forEach((tally, chain) => lines.push(...this.#chainLines(tally, chain, findings)));
    if (this.#measuredCount > 0) lines.push(this.#planeLine());
    const learnt = findings?.rig ? learntPhrases(findings.rig, this.settings) : [];
    if (learnt.length > 0) lines.push(`Learnt from the footage: ${learnt.join("; ")}.`);
    for (const [status, { count, reason }] of this.#gaps) {
      const why = reason && status !== "excluded" ? ` (${reason})` : "";
      lines.push(`No reading in ${counted(count, "frame")}: ${status}${why}.`);
    }
    const cause = await this.diagnosis();
    return cause ? [...lines, cause] : lines;
  }

  /** Ids 8 and 9 look the same in a mirror, so a mirrored rig loses only its reference. */
  #mirrorHint(): string | null {
    const { dictionary, referenceIds, inverted, mirrored } = this.settings;
    if (!this.#withoutReference || this.#passed.withReference > 0) return null;
    const inMirror = { dictionary, inverted, mirrored: !mirrored };
    const found = detectMarkers(this.#withoutReference, inMirror);
    if (found.filter(({ id }) => referenceIds.includes(id)).length < 3) return null;
    return mirrored
      ? `Hint: the reference markers are not mirrored: try without ${option("mirrored")}`
      : `Hint: the reference markers are there, but mirrored: try ${option("mirrored")}`;
  }

  #chainLines(tally: ChainTally, chain: number, findings?: Findings): string[] {
    const title = this.#chains.length > 1
      ? `${chainName(this.settings, chain)}, in ${counted(tally.count, "frame")}. `
      : "";
    if (tally.count === 0) return title ? [title.trim()] : [];
    const budget = findings ? budgetOf(findings, this.settings, chain) : [];
    return [
      title + tally.line(),
      ...budget.map((part) => `  ${budgetLine(part)}.`),
      ...tally.twistLines(),
    ];
  }

  #planeLine(): string {
    const { perspective, chains } = this.settings, { ids, noun } = traitsOf(chains[0].target);
    if (this.#planes.get("none") === this.#measuredCount) {
      const remedy = perspective === "manual"
        ? ` Press C, or use ${option("perspective", "auto")}.`
        : "";
      return `Perspective was not corrected: the camera must face the bending squarely.${remedy}`;
    }
    const sources: Record<string, string> = {
      reference: "the reference markers",
      held: "an earlier frame's plane",
      markers: ids ? "the actuator's own markers" : `the ${noun}s`,
      none: "nothing",
    };
    const parts = [...this.#planes].sort(([, a], [, b]) => b - a).map(([plane, count]) => {
      const words = this.settings.referencePoints ? "the clicked corners" : sources[plane];
      return this.#planes.size > 1 ? `${words} (${counted(count, "frame")})` : words;
    });
    return `Perspective corrected by ${parts.join(", ")}.`;
  }
}
