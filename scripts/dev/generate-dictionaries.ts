// Writes markers/dictionaries.ts from OpenCV's own data: `deno task generate-dictionaries`.

/** The little of OpenCV that is used here. Its package's own types lack ArUco. */
interface OpenCv {
  [constant: `DICT_${string}`]: number;
  getPredefinedDictionary(constant: number): {
    markerSize: number;
    bytesList: { rows: number; cols: number; data: Uint8Array };
  };
}

const NAMES = [
  ...[4, 5, 6, 7].flatMap((bits) =>
    [50, 100, 250, 1000].map((count) => `${bits}X${bits}_${count}`)
  ),
  "ARUCO_ORIGINAL",
  ...["16h5", "25h9", "36h10", "36h11"].map((family) => `APRILTAG_${family}`),
  "ARUCO_MIP_36h12",
];

const HEADER = `// Written by scripts/dev/generate-dictionaries.ts from the data of OpenCV 5.0
// (Apache License 2.0). Do not edit. The codes' authors are credited in README.md beside this file.
//
// A code is a marker's cells without its border, row by row from the top left, highest bit first,
// 1 for white. A family is its codes in order of id, each in ceil(bits * bits / 4) hex digits.
// A dictionary is the first \`count\` codes of its family.
`;

/** Each marker's code in its four turns, upright first. */
function readCodes(cv: OpenCv, name: string): { bits: number; turns: bigint[][] } {
  const { markerSize: bits, bytesList } = cv.getPredefinedDictionary(cv[`DICT_${name}`]);
  const { rows, cols, data } = bytesList;
  const codeAt = (start: number): bigint =>
    data.subarray(start, start + cols).reduce((code, byte, index) => {
      // OpenCV keeps the cells left over for the last byte in its low bits.
      const width = Math.min(8, bits * bits - 8 * index);
      return code << BigInt(width) | BigInt(byte);
    }, 0n);
  const turns = Array.from(
    { length: rows },
    (_, id) => [0, 1, 2, 3].map((turn) => codeAt((4 * id + turn) * cols)),
  );
  return { bits, turns };
}

/** The fewest cells in which two different markers differ, however they are turned. */
function leastDistance(turns: bigint[][]): number {
  let least = Infinity;
  for (let first = 0; first < turns.length; first++) {
    for (const code of turns.slice(first + 1).flat()) {
      let distance = 0;
      for (let rest = code ^ turns[first][0]; rest && distance < least; rest &= rest - 1n) {
        distance++;
      }
      least = Math.min(least, distance);
    }
  }
  return least;
}

const { default: loading } = await import("npm:@techstark/opencv-js@5.0.0-release.1");
const cv = await loading as unknown as OpenCv;
const families = new Map<string, string>();
const entries = NAMES.map((name) => {
  const { bits, turns } = readCodes(cv, name);
  const family = name.replace(/^(\dX\d)_\d+$/, "$1");
  const digits = Math.ceil(bits * bits / 4);
  const hex = turns.map(([code]) => code.toString(16).padStart(digits, "0")).join("");
  if (!hex.startsWith(families.get(family) ?? "")) {
    throw new Error(`DICT_${name} does not begin with the smaller dictionaries of its family.`);
  }
  families.set(family, hex);
  return `  { name: "DICT_${name}", bits: ${bits}, count: ${turns.length}, ` +
    `minDistance: ${leastDistance(turns)}, hex: FAMILY_${family} },\n`;
});

await Deno.writeTextFile(
  new URL("../../markers/dictionaries.ts", import.meta.url),
  `${HEADER}
${[...families].map(([family, hex]) => `const FAMILY_${family} = "${hex}";\n`).join("")}
/** Every dictionary, in OpenCV's order. */
export const TABLES: { name: string; bits: number; count: number; minDistance: number; hex: string }[] = [
${entries.join("")}];
`,
);
