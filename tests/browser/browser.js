// One headless Chromium for each test file, and what the tests ask of a page.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import { chromium } from "playwright-core";

const PATIENCE_MS = 30_000;

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = process.env.PATH.split(path.delimiter);
  const onPath = folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error("install the `chromium` package, or name a browser in CHROMIUM");
  return found;
}

const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/** Opens a page and waits until it is live. A script error or a breach of the page's policy fails the test. */
export async function visit(t, url, options = {}) {
  const context = await browser.newContext({ locale: "en-GB", ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.sent = [];
  page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => page.sent.push(JSON.parse(payload))));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  if (options.javaScriptEnabled !== false) await connection(page, "online");
  return page;
}

export const connection = (page, state) => page.locator(`[data-connection=${state}]`).waitFor();
export const control = (page, name) => page.locator(`[name=${JSON.stringify(name)}]`);
export const field = (page, name) => page.locator(`[data-field=${JSON.stringify(name)}]`);
export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const issues = (page, name) => page.locator(`[data-issues=${JSON.stringify(name)}] > p`).allTextContents();
export const status = (page, name, wanted) => becomes(() => field(page, name).getAttribute("data-status"), wanted);
export const focused = (page) => page.evaluate(() => document.activeElement.name || document.activeElement.className);
export const done = (page) => page.locator("[data-done]").waitFor();

/** Waits until `read` gives `expected`. */
export async function becomes(read, expected) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const actual = await read();
    try {
      return assert.deepEqual(actual, expected);
    } catch (difference) {
      if (Date.now() > deadline) throw difference;
    }
    await sleep(20);
  }
}

/** Reloads, and gives a function that waits until the server has stored all that the page has sent. */
export async function reload(page) {
  let last;
  page.once("websocket", (socket) => socket.on("framereceived", ({ payload }) => (last = JSON.parse(payload))));
  await page.reload();
  await connection(page, "online");
  return () => becomes(() => last?.ack === page.sent.at(-1).id && last.form?.saved, true);
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  assert.deepEqual(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)]), []);
}
