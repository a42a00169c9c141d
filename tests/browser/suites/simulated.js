import assert from "node:assert/strict";
import { after, before, it } from "node:test";
import { fileURLToPath } from "node:url";

import { PHONE, card } from "../support/browser.js";
import { Devnet } from "../support/devnet.js";

/** What no command can stage quickly comes from a simulation, which a devnet of its own continues. */
export function simulatedSuite(world) {
  let devnet, proposal;
  const open = (options) => world.open(`#/proposal/${proposal.id}`, options, devnet);

  before(async () => {
    devnet = await Devnet.up(fileURLToPath(new URL("../support/tokens.toml", import.meta.url)));
    [proposal] = await devnet.get("proposals");
  });
  after(() => devnet?.down());

  it("with the tokens and the datum that a repair moved", async () => {
    const { page } = await open({ viewport: PHONE });
    for (const name of ["Before", "After"]) {
      const side = page.getByRole("group", { name });
      assert.match(await side.locator(".asset").textContent(), /^4,000,000,000 <b>share<\/b> \(\w+…/);
      await side.getByText("Datum").click();
      assert.equal(await side.locator("code:visible").textContent(), "1903e8");
    }
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
  });

  it("with each round of its poll", async () => {
    const [first, second] = proposal.rounds;
    const { page } = await open();
    const poll = card(page, "Poll, round 2 of 2");
    assert.equal(await poll.locator("[data-tally=yes]").textContent(), String(second.yes));
    const earlier = poll.getByRole("table", { name: "Earlier rounds" }).locator("tbody tr > *");
    assert.deepEqual(await earlier.allTextContents(), [`Epoch ${first.epoch}`, String(first.yes), "0", "0"]);
  });
}
