/** The licences of the crates that are compiled into the core, as their own files state them. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The file, beside the build. */
export const NOTICES_FILE = "THIRD-PARTY-NOTICES.txt";

/** A package, as `cargo metadata` gives it. */
export interface Crate {
  name: string;
  version: string;
  license: string | null;
  repository: string | null;
  authors: string[];
  /** Null for our own. */
  source: string | null;
  manifest_path: string;
}

const HEADING =
  `The WebAssembly in this folder contains the works below. "deno task build" writes this file.
Where a crate offers MIT among other licences, it is used under MIT.

It also contains parts of Rust's standard library and of the crates that this includes: copyright The
Rust Project Contributors and others, MIT OR Apache-2.0 (https://github.com/rust-lang/rust).`;

function licenceTexts({ license, manifest_path }: Crate): string[] {
  const folder = dirname(manifest_path);
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(?:(?:un)?licen[cs]e|copying|notice)/i.test(entry.name))
    .map(({ name }) => name).sort();
  const terms = (license ?? "").split(" AND ");
  const alternatives = files.some((name) => /MIT/i.test(name))
    ? terms.find((term) => term.includes("MIT"))?.match(/Apache|Zlib|0BSD|Unlicense/g) ?? []
    : [];
  return files
    .filter((name) =>
      !alternatives.some((other) => name.toLowerCase().includes(other.toLowerCase()))
    )
    .map((name) => readFileSync(join(folder, name), "utf8").replace(/[ \t\r]+$/gm, "").trim());
}

/** Lists the crates, and then each licence text once, under the crates that carry it. */
export function thirdPartyNotices(crates: Crate[]): string {
  const title = ({ name, version }: Crate) => `${name} ${version}`;
  const sorted = crates.toSorted((a, b) => title(a) < title(b) ? -1 : 1);
  const list = sorted.map((crate) => {
    const authors = crate.authors.map((author) => author.replace(/\s*<.*/, "")).join(", ");
    return [`${title(crate)}: ${crate.license ?? "see below"}`, authors, crate.repository]
      .filter(Boolean).join("\n  ");
  });
  const texts = sorted.flatMap((crate) => licenceTexts(crate).map((text) => ({ crate, text })));
  const sections = [...Map.groupBy(texts, ({ text }) => text.replace(/\s+/g, " ")).values()]
    .map((same) => {
      const names = new Set(same.map(({ crate }) => title(crate)));
      return `${"=".repeat(80)}\n${[...names].join("\n")}\n\n${same[0].text}`;
    });
  return `${[HEADING, list.join("\n"), ...sections].join("\n\n")}\n`;
}
