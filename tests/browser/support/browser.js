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

/** The page's title. */
export const heading = (page, name) => page.getByRole("heading", { level: 1, name });

/** Makes blocks until the page has drawn a later state of the chain, as it has once it asks for the next. */
export async function redrawn(page, devnet) {
  for (let round = 0; round < 2; round += 1)
    await Promise.all([page.waitForResponse(/\/v1\/blocks\?count/), devnet.advance()]);
}

/** What sticks out of the screen. Only a box that is meant to scroll may hold anything wider. */
export const overflow = (page) =>
  page.evaluate(() => {
    document.querySelectorAll("details").forEach((details) => (details.open = true));
    const width = document.documentElement.clientWidth;
    const wide = [...document.querySelectorAll("#app *")].filter(
      (element) =>
        element.getBoundingClientRect().right > width && !element.parentElement.closest(".scroller"),
    );
    const extra = document.documentElement.scrollWidth - width;
    return [...wide.map((element) => element.outerHTML.slice(0, 80)), ...(extra ? [`${extra}px`] : [])];
  });
