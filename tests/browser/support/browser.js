// Headless Chromium, with a record of everything that each page requests and complains of.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

import { PATIENCE_MILLIS } from "./wait.js";

export const DESKTOP = { width: 1240, height: 800 };
export const PHONE = { width: 360, height: 740 };

export function launch() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath)
    throw new Error("no chromium is on PATH; install it, or set CHROMIUM to a browser's path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens `url` in a tab that shares nothing with the others. */
export async function visit(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: DESKTOP, ...options });
  context.setDefaultTimeout(PATIENCE_MILLIS);
  const tab = { page: await context.newPage(), requests: [], complaints: [] };
  tab.page.on("request", (request) => tab.requests.push(request.url()));
  tab.page.on("pageerror", (error) => tab.complaints.push(error.stack));
  tab.page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) tab.complaints.push(message.text());
  });
  await tab.page.goto(url);
  return tab;
}

/** Types into the search box and submits it. */
export async function search(page, text) {
  await page.getByRole("searchbox").fill(text);
  await page.keyboard.press("Enter");
}

/** One card of the page, by its heading. */
export const card = (page, name) => page.getByRole("region", { name, exact: true });

/** Waits until the page has drawn two later states of the chain, as it has once it asks for a third. */
export async function redrawn(page) {
  for (let round = 0; round < 3; round += 1) await page.waitForResponse(/\/v1\/blocks\?count/);
}
