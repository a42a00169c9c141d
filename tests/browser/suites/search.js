import assert from "node:assert/strict";
import { it } from "node:test";

import { search } from "../support/browser.js";

export function searchSuite(world) {
  it("by height, id, prefix, output, address and name", async () => {
    const { devnet, theft } = world;
    const [tx, address, pool] = [
      theft.transactions[1],
      devnet.addresses.user3,
      (await devnet.get("pools"))[0],
    ];
    const block = await devnet.get("blocks/7");
    const { page } = await world.open();
    for (const [text, route, heading] of [
      ["7", `block/${block.hash}`, "Block 7"],
      [` ${tx.toUpperCase()} `, `transaction/${tx}`, tx],
      [`${block.hash.slice(0, 9)}…`, `block/${block.hash}`, "Block 7"],
      [`${tx}#0`, `transaction/${tx}`, tx],
      [theft.proposal.slice(0, 11), `proposal/${theft.proposal}`, "Replacement"],
      ["pool2", `pool/${devnet.pools[1].pool_id}`, "pool2"],
      ["block 7", `block/${block.hash}`, "Block 7"],
      ["user1", `address/${devnet.addresses.user1}`, devnet.addresses.user1],
      [address, `address/${address}`, address],
      [pool.bech32, `pool/${pool.id}`, pool.name],
    ]) {
      await search(page, text);
      await page.getByRole("heading", { level: 1, name: heading }).waitFor();
      assert.equal(new URL(page.url()).hash, `#/${route}`);
    }
    await page.goBack();
    await page.getByRole("heading", { level: 1, name: address }).waitFor();
  });

  it("for a token that came with an imported output", async () => {
    const { page } = await world.open();
    await search(page, "GOLD");
    await page.locator("[data-figure=Supply]", { hasText: /^5,000,000$/ }).waitFor();
  });

  it("with the focus on what it finds, unless the next search is being typed", async () => {
    const [first, second] = world.theft.transactions;
    const { page } = await world.open();
    const heading = (name) => page.getByRole("heading", { level: 1, name });
    await heading("Epoch").waitFor();
    await search(page, first);
    await page.locator("main:focus", { has: heading(first) }).waitFor();

    let release;
    const released = new Promise((resolve) => (release = resolve));
    await page.route(`**/${second}**`, (route) => released.then(() => route.continue()));
    await search(page, second);
    await page.waitForURL(`**/transaction/${second}`);
    await page.getByRole("searchbox").fill("7");
    assert.equal(await heading(first).isVisible(), true, "no list of one match shows in between");
    release();
    await heading(second).waitFor();
    await page.keyboard.press("Enter");
    await heading("Block 7").waitFor();
  });

  it("and says why it finds nothing", async () => {
    const { page, expected } = await world.open("#/%E0/%");
    await page.getByText("The dashboard has no such page.").waitFor();
    await search(page, "0".repeat(64));
    await page.getByText("Nothing on this node’s chain matches.").waitFor();
    expected.push(/status of 400/);
    await search(page, "<b>?/#");
    await page.getByText(/^Give a height, .* 4 hex digits of an id\.$/).waitFor();
  });
}
