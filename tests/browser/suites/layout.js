import assert from "node:assert/strict";
import { it } from "node:test";

import { PHONE } from "../support/browser.js";

/** Runs in the page. Only a box that is meant to scroll may hold anything wider than the screen. */
function overflowing() {
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  const width = document.documentElement.clientWidth;
  const wide = [...document.querySelectorAll("#app *")].filter(
    (element) => element.getBoundingClientRect().right > width && !element.parentElement.closest(".scroller"),
  );
  return {
    extra: document.documentElement.scrollWidth - width,
    wide: wide.map((element) => element.outerHTML.slice(0, 80)),
  };
}

export function layoutSuite(world) {
  it("a phone's width on every page", async () => {
    const { devnet, theft, messages } = world;
    const { page } = await world.open("", { viewport: PHONE, colorScheme: "dark", hasTouch: true });
    for (const [route, heading] of [
      ["", "Epoch"],
      [`proposal/${theft.proposal}`, "Reassign"],
      [`proposal/${messages.losing}`, "Redact"],
      [`transaction/${messages.marked}`, messages.marked],
      [`address/${devnet.addresses.user2}`, devnet.addresses.user2],
      [`block/${(await devnet.settled(theft.proposal)).height}`, "Block"],
      [`pool/${devnet.pools[1].pool_id}`, "pool2"],
      ["proposals/1", "All proposals"],
    ]) {
      await page.goto(`${devnet.url}/#/${route}`);
      await page.getByRole("heading", { level: 1, name: heading }).waitFor();
      assert.deepEqual(await page.evaluate(overflowing), { extra: 0, wide: [] }, route);
    }
  });
}
