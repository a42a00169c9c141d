import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, it } from "node:test";

import { PHONE, card, overflow } from "../support/browser.js";
import { Devnet, SUPPORT } from "../support/devnet.js";

/** Its figures follow from the payments in the scenario. */
export function recoverySuite(world) {
  let devnet, id;
  const open = (options) => world.open(`#/proposal/${id}`, options, devnet);

  before(async () => {
    devnet = await Devnet.up({ scenario: join(SUPPORT, "recovery.toml") });
    [{ id }] = await devnet.get("proposals");
    await devnet.vote(id, ["yes", "yes"]);
  });
  after(() => devnet?.down());

  it("with what each output loses and keeps, and the tokens", async () => {
    const { page } = await open({ viewport: PHONE });
    assert.match(
      await page.getByRole("group", { name: "Gains" }).textContent(),
      /\+4,999,99\d\.\d+ ada\+900 "gold"/,
    );
    await page.locator("[data-warning=script_debit]").waitFor();
    await page.getByText("Trace verified").waitFor();
    const taken = page.getByRole("group", { name: "Taken" }).locator("li");
    const [thief, vault] = [taken.filter({ hasNotText: "Script" }), taken.filter({ hasText: "Script" })];
    assert.equal(await taken.count(), 2);
    assert.match(await thief.textContent(), /keeps nothing4,999,49\d\.\d+\sada900 gold/);
    // The exchange's own coins were its older ones, so its change is clean.
    assert.match(await vault.textContent(), /Scriptkeeps 700\.\d+\sadaDatum07499\.\d+\sada$/);
    assert.match(
      await page.getByRole("group", { name: "Paid" }).textContent(),
      /4,999,99\d\.\d+\sada900 gold/,
    );
    assert.deepEqual(await overflow(page), []);
  });

  it("with a graph of where the value went, and what is out of reach", async () => {
    const { page } = await open();
    const graph = page.getByRole("group", { name: "Graph of the recovery" });
    // The thief's two payments to himself and his payment to the exchange are one box, and the exchange's another.
    await graph.getByText("3 hops").waitFor();
    const parts = [".source", ".step", ".target", ".loss", ".payout", ".edge"];
    assert.deepEqual(await Promise.all(parts.map((part) => graph.locator(part).count())), [1, 2, 2, 1, 1, 7]);
    assert.deepEqual(await graph.locator(".step text:not(.id)").allTextContents(), [
      "5M\u00a0ada",
      "500\u00a0ada",
    ]);
    assert.match(
      await page.getByRole("table", { name: "Out of reach" }).textContent(),
      /paid in fees.*0\.\d+\sada$/,
    );
    await graph.locator(".payout").click();
    await page.waitForURL(`**/#/address/${devnet.addresses.victim}`);
  });

  it("with its void poll, its deadline and the weight of the stolen stake", async () => {
    await devnet.proposal(id, "in its second poll", ({ rounds }) => rounds.length > 1, "50slots");
    const { page } = await open();
    const earlier = page.getByRole("table", { name: "Earlier rounds" }).locator("tbody th");
    assert.equal(await earlier.first().textContent(), "Epoch 2, void");
    const cautions = card(page, "Weight in the poll");
    await cautions.getByText(/from epoch 2\..*came too late/).waitFor();
    assert.match(await cautions.locator("tbody tr").textContent(), /^pool2.*5M\sada4\.8%$/);
  });
}
