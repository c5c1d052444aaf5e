// @ts-nocheck: tests carry no type annotations.
// Real Chromium for the tests of every page. Set CHROMIUM to use one that is not on the PATH.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer, { type Page } from "npm:puppeteer-core@25.16.0";

export type { Page };

/** Generous, as a busy machine takes its time to start a browser. */
const TIMEOUT_MS = 120_000;

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = Deno.env.get("CHROMIUM") ?? onPath.find((path) => existsSync(path));
  if (!found) {
    throw new Error("These tests need Chromium: install it, or set CHROMIUM to its path.");
  }
  return found;
}

/** What a page did while it was open. */
export interface PageLog {
  /** Uncaught errors, errors on the console, and dialogs. */
  problems: string[];
  /** Every address that it asked for. */
  requests: string[];
}

/** Opens `url` (http or file) in a new headless browser, runs `use`, and closes the browser. */
export async function withPage<Result>(
  url: string,
  use: (page: Page, log: PageLog) => Promise<Result>,
  viewport = { width: 1280, height: 800 },
): Promise<Result> {
  const browser = await puppeteer.launch({
    executablePath: findChromium(),
    // Containers run as root, where the sandbox cannot start. No name but localhost resolves.
    args: [
      "--no-sandbox",
      "--disable-gpu",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    ],
    defaultViewport: viewport,
    timeout: TIMEOUT_MS,
  });
  try {
    const page = (await browser.pages())[0] ?? await browser.newPage();
    const log: PageLog = { problems: [], requests: [] };
    page.setDefaultTimeout(TIMEOUT_MS);
    page.on("pageerror", (error) => log.problems.push(String(error)));
    page.on("console", (line) => line.type() === "error" && log.problems.push(line.text()));
    page.on("request", (request) => log.requests.push(request.url()));
    page.on("dialog", (dialog) => {
      log.problems.push(`dialog: ${dialog.message()}`);
      dialog.dismiss();
    });
    await page.goto(url);
    return await use(page, log);
  } finally {
    await browser.close();
  }
}

/** The text of the first element that matches `selector`. */
export function textOf(page: Page, selector: string): Promise<string> {
  return page.$eval(selector, (element) => element.textContent ?? "");
}

/** Waits until the first element that matches `selector` has `text` in it. */
export async function waitForText(page: Page, selector: string, text: string): Promise<void> {
  const [quotedSelector, quotedText] = [selector, text].map((value) => JSON.stringify(value));
  const deadline = Date.now() + TIMEOUT_MS;
  const test = `document.querySelector(${quotedSelector})?.textContent.includes(${quotedText})`;
  while (!await page.evaluate(test)) {
    if (Date.now() > deadline) throw new Error(`${selector} never showed ${quotedText}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
