import assert from "node:assert/strict";
import { it } from "node:test";

import { PHONE, overflow } from "../support/browser.js";

export function layoutSuite(world) {
  it("a phone's width on every page", async () => {
    const { devnet, theft, messages } = world;
    const { page } = await world.open("", { viewport: PHONE, colorScheme: "dark", hasTouch: true });
    for (const [route, heading] of [
      ["", "Epoch"],
      [`proposal/${theft.proposal}`, "Replacement"],
      [`proposal/${messages.losing}`, "Redact"],
      [`transaction/${messages.marked}`, messages.marked],
      [`address/${devnet.addresses.user2}`, devnet.addresses.user2],
      [`block/${(await devnet.blockOf(theft.proposal)).height}`, "Block"],
      [`pool/${devnet.pools[1].pool_id}`, "pool2"],
      ["proposals/1", "All proposals"],
    ]) {
      await page.goto(`${devnet.url}/#/${route}`);
      await page.getByRole("heading", { level: 1, name: heading }).waitFor();
      assert.deepEqual(await overflow(page), [], route);
    }
  });
}
