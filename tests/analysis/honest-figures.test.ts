// @ts-nocheck: tests carry no type annotations.
// With a number, `deno run -A` prints the shares over so many seeds of each kind of test.
import assert from "node:assert/strict";
import { median } from "../../scripts/math/statistics.ts";
import { scoresOf, TESTS } from "./actuators.ts";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const sizesOf = (scores) => scores.map(({ sigmas }) => Math.abs(sigmas));
const shareWithin = (sizes) => sizes.filter((size) => size <= 2).length / sizes.length;

for (const [name, count] of Object.entries({ cycles: 60, rubber: 60, staircase: 50, sweep: 12 })) {
  Deno.test(`${name}: about 95% of each figure's errors lie within twice its uncertainty`, () => {
    const { scores, mistaken } = scoresOf(TESTS[name], seeds(count));
    assert.deepEqual(mistaken, []);
    for (const [figure, all] of Object.entries(scores)) {
      // So few trials may fall short of 95% by two binomial standard deviations.
      const trials = new Set(all.map(({ context }) => context.seed)).size;
      const share = shareWithin(sizesOf(all)), least = 0.95 - 2 * Math.sqrt(0.95 * 0.05 / trials);
      assert.ok(trials >= 5 && share >= least, `${figure}: ${share} in ${trials} trials`);
    }
    const usual = median(sizesOf(Object.values(scores).flat()));
    assert.ok(usual > 0.15, `The uncertainties are needlessly wide: the median error is ${usual}.`);
  });
}

if (import.meta.main && Deno.args[0]) {
  for (const [name, test] of Object.entries(TESTS)) {
    console.log(`== ${name}`);
    const { scores } = scoresOf(test, seeds(Number(Deno.args[0])));
    for (const [figure, all] of Object.entries(scores)) {
      const sizes = sizesOf(all), share = (100 * shareWithin(sizes)).toFixed(1);
      console.log(
        `${figure.padEnd(42)} ${share}% of ${all.length}, median ${median(sizes).toFixed(2)}`,
      );
    }
  }
}
