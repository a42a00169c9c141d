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

    await redrawn(page, world.devnet);
    assert.ok((await heightOn(page)) > height);
    assert.equal(await page.locator(":focus").inputValue(), "half typed");
    assert.equal(await page.evaluate(() => scrollY), 30);
    assert.equal(await page.getByRole("table", { name: "Stake and blocks" }).isVisible(), true);
  });

  it("with an unbroken run of latest blocks, which holds still while one has the focus", async () => {
    const { page } = await world.open();
    const tiles = card(page, "Latest blocks").getByRole("link");
    const heights = async () => (await tiles.locator("b").allTextContents()).map(Number);
    await tiles.first().waitFor();
    await page.locator(".tile").evaluateAll(([first]) => first.focus());
    const held = await heights();
    assert.deepEqual(
      held,
      Array.from({ length: 12 }, (_, back) => held[0] - back),
    );

    await redrawn(page, world.devnet);
    assert.deepEqual(await heights(), held);
    await page.locator(":focus").blur();
    await until("the blocks to move on", async () => (await heights())[0] > held[0]);
  });
}

export function outageSuite(world) {
  it("with each problem that the node reports, and its remedy, as text", async () => {
    const { page } = await world.open();
    const problem = {
      code: "deep_fork",
      grave: true,
      text: "<b>pool9</b> is on a fork",
      remedy: "run `reparo chain truncate`",
    };
    const json = { ...(await world.devnet.get("status")), health: { healthy: false, problems: [problem] } };
    await page.route("**/v1/status", (route) => route.fulfill({ json }));
    const shown = page.getByRole("alert").locator("[data-problem=deep_fork]");
    assert.equal(await shown.textContent(), "<b>pool9</b> is on a fork. Run reparo chain truncate.");
    assert.equal(await shown.locator("code").textContent(), "reparo chain truncate");
    assert.equal(await page.locator(".health").textContent(), "1 problem");
  });

  it("when the node does not answer, and when it has no peers, and recovers", async () => {
    const { page, expected } = await world.open();
    expected.push(/net::ERR_/, /Failed to fetch/, /status of 503/);
    const health = page.locator(".health");
    await health.getByText("Paused").waitFor();
    await world.devnet.steer("resume");
    await health.getByText("Healthy").waitFor();

    await Promise.all(world.devnet.pools.map(({ name }) => world.devnet.run("devnet", "stop", name)));
    await health.getByText("Unreachable").waitFor();
    await page.getByRole("alert").getByText("The node does not answer").waitFor();
    const height = await heightOn(page);

    await world.devnet.run("devnet", "start", "pool1");
    await page.getByRole("alert").locator("[data-problem=no_peers]").waitFor();

    await world.devnet.run("devnet", "start", "pool2");
    await health.getByText("Healthy").waitFor();
    await until("new blocks to show", async () => (await heightOn(page)) > height + 2);
  });
}
