// @ts-nocheck: tests carry no type annotations.
// The workbench as a user has it: the command, and its page in Chromium.
import assert from "node:assert/strict";
import { commandLine, start } from "../cli/running.ts";
import { textOf, waitForText, withPage } from "../support/browser.ts";
import { until } from "../viewer/open-viewer.ts";

/** Runs `open` with these arguments and gives `use` its page. The page may log no error. */
export async function withBench(args, use, camera) {
  await using running = start(commandLine("open", args, camera));
  const url = await running.viewerUrl();
  return await withPage(url, async (page, log) => {
    const result = await use(userOf(page), running);
    assert.deepEqual(log.problems, []);
    assert.deepEqual(log.requests.filter((one) => !one.startsWith(url) && !/^blob:/.test(one)), []);
    return result;
  }, { width: 1366, height: 680 });
}

function userOf(page) {
  const onScreen = (point) =>
    page.evaluate(async (point) => {
      const [x, y] = (await import("./picture-view.js")).toScreen(point);
      const { left, top } = document.getElementById("picture").getBoundingClientRect();
      return [left + x, top + y];
    }, point);
  const user = {
    page,
    clicks: 0,
    sees: (selector, text) => waitForText(page, selector, text),
    text: (selector) => textOf(page, selector),
    showsFrame: (index) =>
      until(async () => RegExp(`frame\\s+${index}$`).test(await textOf(page, "#position"))),
    async press(text) {
      user.clicks++;
      await page.locator(`button::-p-text(${text})`).click();
    },
    async clickAt(point, options) {
      user.clicks++;
      await page.mouse.click(...await onScreen(point), options);
    },
    pointAt: async (point) => page.mouse.move(...await onScreen(point)),
    async drag(from, to) {
      await user.pointAt(from);
      await page.mouse.down();
      await page.mouse.move(...await onScreen(to), { steps: 4 });
      await page.mouse.up();
    },
    /** Into the fields that wait for lengths. The last is left as it is, without Enter. */
    async type(...numbers) {
      await page.waitForSelector("#chosen input:focus");
      for (const [i, number] of numbers.entries()) {
        if (i > 0) await page.keyboard.press("Tab");
        await page.keyboard.type(`${number}`);
      }
    },
    async seek(index) {
      await page.$eval("#seek", (bar, index) => {
        bar.value = index;
        bar.dispatchEvent(new Event("input"));
      }, index);
      await user.showsFrame(index);
    },
    /** The markers that are labelled, once they have been sought. */
    async markers() {
      const found = () =>
        page.evaluate(async () => (await import("./tools.js")).tool.found.markers);
      await until(found);
      return await found();
    },
    async measure() {
      await user.press("Measure");
      await page.waitForSelector("#plot:not([data-stale])");
    },
  };
  return user;
}
