import assert from "node:assert/strict";
import { it } from "node:test";

import { card, redrawn } from "../support/browser.js";
import { until } from "../support/wait.js";

const heightOn = async (page) => Number(await page.locator("[data-figure=Height]").textContent());

export function liveSuite(world) {
  it("without losing focus, typed text, scroll or an opened section", async () => {
    const { page } = await world.open();
    await page.getByText("Show as a table").click();
    await page.keyboard.press("/");
    await page.keyboard.insertText("half typed");
    await page.evaluate(() => scrollTo(0, 30));
    const height = await heightOn(page);

    await redrawn(page);
    assert.ok((await heightOn(page)) > height);
    assert.equal(await page.locator(":focus").inputValue(), "half typed");
    assert.equal(await page.evaluate(() => scrollY), 30);
    assert.equal(await page.getByRole("table", { name: "Stake and blocks" }).isVisible(), true);
  });

  it("with an unbroken run of latest blocks, which holds still while one has the focus", async () => {
    const { page } = await world.open();
    const tiles = card(page, "Latest blocks").getByRole("link");
    const heights = async () => (await tiles.locator("b").allTextContents()).map(Number);
    await redrawn(page);
    await page.locator(".tile").evaluateAll(([first]) => first.focus());
    const held = await heights();
    assert.deepEqual(
      held,
      Array.from({ length: 12 }, (_, back) => held[0] - back),
    );

    await redrawn(page);
    assert.deepEqual(await heights(), held);
    await page.locator(":focus").blur();
    await until("the blocks to move on", async () => (await heights())[0] > held[0]);
  });
}

export function outageSuite(world) {
  it("when the node reports that it is out of sync", async () => {
    const { page } = await world.open();
    // A node catches up on so short a chain too quickly to be seen at it.
    const json = { ...(await world.devnet.get("status")), synced: false, on_credit_from: 5 };
    await page.route("**/v1/status", (route) => route.fulfill({ json }));
    await page.locator(".health").getByText("Out of sync").waitFor();
    await page.getByRole("alert").getByText("Block 5 came redacted").waitFor();
  });

  it("when a peer is on a fork deeper than k, with the command that mends it", async () => {
    const { page } = await world.open();
    const fork = { peer: "<b>pool9</b>", shared_blocks: 1234, our_blocks: 1300, their_blocks: 1400 };
    const json = { ...(await world.devnet.get("status")), deep_forks: [fork] };
    await page.route("**/v1/status", (route) => route.fulfill({ json }));
    const alert = page.getByRole("alert");
    await alert.getByText("<b>pool9</b> shares only the first 1,234 blocks").waitFor();
    assert.equal(await alert.locator("code").textContent(), "reparo chain truncate --keep 1234");
  });

  it("when the node does not answer, and when it has no peers, and recovers", async () => {
    const { page, expected } = await world.open();
    expected.push(/net::ERR_/, /Failed to fetch/, /status of 503/);
    const health = page.locator(".health");
    await health.getByText("In sync").waitFor();

    await Promise.all(world.devnet.pools.map(({ name }) => world.devnet.run("devnet", "stop", name)));
    await health.getByText("Unreachable").waitFor();
    await page.getByRole("alert").getByText("The node does not answer").waitFor();
    const height = await heightOn(page);

    await world.devnet.run("devnet", "start", "pool1");
    await page.getByRole("alert").getByText("The node has no peers").waitFor();

    await world.devnet.run("devnet", "start", "pool2");
    await health.getByText("In sync").waitFor();
    await until("new blocks to show", async () => (await heightOn(page)) > height + 2);
  });
}
