// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { parseNumber } from "../../scripts/formats/parse-number.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("a number of any length is the very one that Number gives, with either mark", () => {
  const random = seededRandom(8);
  const style = { ".": "decimals", ",": "decimals" };
  for (let round = 0; round < 20_000; round++) {
    const value = random.normal() * 10 ** random.integer(-8, 16);
    const text = random.pick([value.toFixed(random.integer(0, 18)), value.toExponential(7)]);
    assert.equal(parseNumber(text, style), Number(text), text);
    assert.equal(parseNumber(text.replace(".", ","), style), Number(text), text);
  }
});

Deno.test("odd spellings are read, and what only looks like a number is not", () => {
  const numbers = { "+5": 5, ".5": 0.5, "5.": 5, "-,5": -0.5, "１２．５": 12.5, "1'234.5": 1234.5 };
  for (const [text, value] of Object.entries(numbers)) assert.equal(parseNumber(text), value);
  for (const text of [".", "-.", "+", "1.2.3", "1-2", "1e", "1e999", "0b1", "5-", "(5)", "1_000"]) {
    assert.equal(parseNumber(text), "text", text);
  }
});
