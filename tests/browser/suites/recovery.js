import assert from "node:assert/strict";
import { after, before, it } from "node:test";
import { fileURLToPath } from "node:url";

import { PHONE, card } from "../support/browser.js";
import { Devnet } from "../support/devnet.js";

/** Its figures follow from the payments in the scenario. */
export function recoverySuite(world) {
  let devnet, id;
  const open = (options) => world.open(`#/proposal/${id}`, options, devnet);

  before(async () => {
    devnet = await Devnet.up(fileURLToPath(new URL("../support/recovery.toml", import.meta.url)));
    [{ id }] = await devnet.get("proposals");
    await Promise.all(devnet.pools.map((pool) => devnet.run("vote", id, "yes", "--node", pool.name)));
  });
  after(() => devnet?.down());

  it("with what each output loses and keeps, and the tokens", async () => {
    const { page } = await open({ viewport: PHONE });
    await page.getByRole("heading", { name: /^Recover 4,999,999\.\d+\sada and tokens$/ }).waitFor();
    await page.getByText("Trace verified").waitFor();
    const [thief, vault, ...others] = await page.getByRole("group", { name: "Taken" }).locator("li").all();
    assert.deepEqual(others, []);
    assert.match(await thief.textContent(), /keeps nothing4,999,499\.\d+\sada900 gold/);
    // The exchange's own coins were its older ones, so its change is clean.
    assert.match(await vault.textContent(), /Scriptkeeps 700\.\d+\sadaDatum07499\.\d+\sada$/);
    assert.match(
      await page.getByRole("group", { name: "Paid" }).textContent(),
      /4,999,999\.\d+\sada900 gold/,
    );
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
  });

  it("with a graph of where the value went, and what is out of reach", async () => {
    const { page } = await open();
    const graph = page.getByRole("group", { name: "Graph of the recovery" });
    await graph.getByText("2 hops").waitFor();
    const parts = [".source", ".target", ".loss", ".payout", ".edge"];
    assert.deepEqual(await Promise.all(parts.map((part) => graph.locator(part).count())), [1, 2, 1, 1, 6]);
    assert.match(
      await page.getByRole("table", { name: "Out of reach" }).textContent(),
      /paid in fees.*0\.\d+\sada$/,
    );
    await graph.locator(".payout").click();
    await page.waitForURL(`**/#/address/${devnet.addresses.victim}`);
  });

  it("with its void poll, its deadline and the weight of the stolen stake", async () => {
    await devnet.proposal(id, "in its second poll", ({ rounds }) => rounds.length > 1);
    const { page } = await open();
    const earlier = page.getByRole("table", { name: "Earlier rounds" }).locator("tbody th");
    assert.equal(await earlier.first().textContent(), "Epoch 2, void");
    const cautions = card(page, "To weigh");
    await cautions.getByText(/from epoch 2\..*start of epoch 1, and this proposal missed it/).waitFor();
    assert.match(await cautions.locator("tbody tr").textContent(), /^pool2.*5M\sada4\.8%$/);
  });
}
