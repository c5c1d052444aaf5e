/** What a run has learnt, and where its uncertainty comes from, in words. */
import type { Cause, ChainFindings, Findings, Learnt, RigFindings } from "../core/goniometer.ts";
import { option } from "../option-name.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";

/** A part under this share of the total adds less than 2% to it. */
const NEGLIGIBLE_SHARE = 0.2;
/** A value within this many of its standard uncertainties of zero is not worth stating. */
const SIGNIFICANT = 3;
/** A gentler curve, whose edges sag by about 1% of the side, can come of a flat marker's noise. */
const FLAT_RADIUS_SIDES = 10;

const OF_MARKERS = {
  leanDeg: { what: "markers that lean by", digits: 1, unit: "°", usual: 0 },
  heightMm: { what: "marker heights of", digits: 2, unit: " mm", usual: 0 },
  relativeSize: { what: "marker sizes in the ratio", digits: 3, unit: "", usual: 1 },
};

/** One cause of uncertainty. */
export interface BudgetPart {
  /** A name for programs. */
  cause: "picture" | "heights" | "lens" | "plane" | "shutter" | "reference" | "footage" | "misfit";
  /** Its RMS over the readings. The parts add as squares. */
  uncertaintyDeg: number;
  /** The cause in words. */
  source: string;
  /** What would make it smaller. */
  remedy: string;
}

/** The RMS of a chain's combined uncertainty. */
export function combinedDeg(findings: Findings, chain: number): number {
  return Math.hypot(...(findings.budgetsDeg[chain] ?? []).map(([, partDeg]) => partDeg));
}

/** A chain's error budget, largest part first and without the negligible ones. */
export function budgetOf(findings: Findings, settings: Settings, chain = 0): BudgetPart[] {
  const parts = findings.budgetsDeg[chain] ?? [];
  const totalDeg = combinedDeg(findings, chain);
  return parts.filter(([, partDeg]) => partDeg >= NEGLIGIBLE_SHARE * totalDeg)
    .sort((a, b) => b[1] - a[1])
    .map(([cause, uncertaintyDeg]) => {
      const [source, remedy] = explainCause(cause, settings, chain);
      return { cause, uncertaintyDeg, source, remedy };
    });
}

/** Such as "0.8° from the markers' unknown heights: give …". */
export function budgetLine({ uncertaintyDeg, source, remedy }: BudgetPart): string {
  return `${uncertaintyDeg.toPrecision(2)}° from ${source}: ${remedy}`;
}

function explainCause(cause: Cause, settings: Settings, chain: number): [string, string] {
  const { markerHeightsMm, learnt, target } = settings.chains[chain];
  const { isPrinted, isBody } = traitsOf(target);
  const isKnown = markerHeightsMm || learnt?.markers.some(({ relativeSize }) => relativeSize);
  const larger = isPrinted ? "use larger markers," : "fill the picture, and use";
  const heights: [string, string] = settings.motion === "spatial"
    ? ["the markers' sizes, which give their depths", `add ${option("survey")}, or a second camera`]
    : !isPrinted
    ? ["points that may not lie in one plane", "film square on, from further away"]
    : isKnown
    ? ["what is left of the markers' heights", "film square on"]
    : [
      "the markers' unknown heights",
      `give ${option("markerHeightsMm")}, film square on, or add ${option("survey")}`,
    ];
  return ({
    picture: ["the picture's noise", `${larger} more light or less compression`],
    heights,
    lens: [
      "the lens",
      settings.cameras[0].optics ? "calibrate at this focus and zoom" : `give ${option("optics")}`,
    ],
    plane: isPrinted
      ? [
        "the plane of bending and the markers' lean",
        "let the actuator move through its whole range, or film square on",
      ]
      : [
        "a camera that may be some degrees aside",
        `add ${option("referencePoints")} or reference markers`,
      ],
    shutter: ["the rolling shutter", "hold the camera still, or film at a higher frame rate"],
    reference: settings.referencePoints
      ? ["the clicked corners", "click a larger rectangle"]
      : ["the reference's shape", "glue it to a board, and state its measured size"],
    footage: ["how little the footage shows of the rig", "film a wider range of motion"],
    misfit: isBody
      ? ["where the body's middle and ends lie", "film it against a plain wall, or mark it"]
      : ["markers that do not fit the model", "stick them on stiff card, and keep glare off them"],
  } satisfies Record<Cause, [string, string]>)[cause];
}

/** What to call a chain where there are several. */
export function chainName(settings: Settings, chain: number): string {
  return settings.chains[chain].name ?? `Chain ${chain + 1}`;
}

/** What to write beside each chain: nothing if there is only one. */
export function chainLabels(settings: Settings): string[] {
  const { chains } = settings;
  return chains.length > 1 ? chains.map((_, chain) => chainName(settings, chain)) : [];
}

/** Advice on one chain, which it names where there are several. */
export function hintOn(settings: Settings, chain: number, advice: string): string {
  return ["Hint", chainLabels(settings)[chain], advice].filter(Boolean).join(": ");
}

/** What the footage showed, each as a phrase such as "a readout time of 19.8 ± 0.2 ms". */
export function learntPhrases(rig: RigFindings, settings: Settings): string[] {
  const ofCameras = rig.cameras.flatMap(({ focalPx, k1, readoutMs, offsetS, camera }) =>
    [
      !settings.cameras[camera].optics && stated("a focal length of", focalPx, " px"),
      stated("a distortion k1 of", k1),
      stated("a readout time of", readoutMs, " ms", Math.sign(readoutMs?.value ?? 0)),
      offsetS && `a start at ${withSigma(offsetS)} s`,
    ].map((phrase) =>
      phrase && (settings.cameras.length > 1 ? `${phrase} for camera ${camera + 1}` : phrase)
    )
  );
  const ofChains = rig.chains.flatMap((chain, i) =>
    chainPhrases(chain, settings).map((phrase) =>
      phrase && (rig.chains.length > 1 ? `${phrase} (${chainName(settings, i)})` : phrase)
    )
  );
  const ofReference = stated("a reference out of shape by", rig.referenceStretch, "%", 100);
  return [...ofCameras, ...ofChains, ofReference].filter((phrase) => typeof phrase === "string");
}

function chainPhrases(chain: ChainFindings, { markerSizeMm }: Settings) {
  const { tiltDeg, markers, hingeCenter, linkScatter } = chain;
  const ofEach = (key: keyof typeof OF_MARKERS) => {
    const { what, digits, unit, usual } = OF_MARKERS[key], all = markers.map((one) => one[key]);
    return all.some((one) => isSignificant(one && { ...one, value: one.value - usual })) &&
      `${what} ${all.map((one) => (one?.value ?? usual).toFixed(digits)).join(", ")}${unit}`;
  };
  const radiusSides = Math.min(...markers.map((one) => one.wrapRadiusSides ?? Infinity));
  const length = (sides: number) =>
    markerSizeMm ? `${(sides * markerSizeMm).toFixed(1)} mm` : `${sides.toFixed(2)} sides`;
  const [fromFirst] = hingeCenter?.inMarkerSides ?? [];
  const pixel = hingeCenter?.pixel?.map((at) => at.toFixed(1)).join(", ");
  return [
    stated("a plane of bending off the reference by", tiltDeg, "°"),
    ...(["leanDeg", "heightMm", "relativeSize"] as const).map(ofEach),
    radiusSides < FLAT_RADIUS_SIDES && `markers curved to a radius of ${length(radiusSides)}`,
    linkScatter &&
    `links that keep their length to ${(100 * linkScatter).toPrecision(1)}%, which gives depths`,
    fromFirst && `a centre of rotation at ${fromFirst.map(length).join(" and ")} along the first ` +
      `marker's x and y${pixel ? ` (pixel ${pixel})` : ""}`,
  ];
}

function isSignificant(learnt: Learnt | null): learnt is Learnt {
  return learnt !== null && Math.abs(learnt.value) > SIGNIFICANT * learnt.sigma;
}

/** Its value is stated times `factor`. */
function stated(words: string, learnt: Learnt | null, unit = "", factor = 1): string | false {
  const scaled = learnt && { value: factor * learnt.value, sigma: Math.abs(factor) * learnt.sigma };
  return isSignificant(scaled) && `${words} ${withSigma(scaled)}${unit}`;
}

/** To the first digit of the uncertainty. */
function withSigma({ value, sigma }: Learnt): string {
  const decimals = Math.min(6, Math.max(0, -Math.floor(Math.log10(sigma))));
  return `${value.toFixed(decimals)} ± ${sigma.toFixed(decimals)}`;
}
