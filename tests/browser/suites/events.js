import assert from "node:assert/strict";
import { it } from "node:test";

import { card, heading } from "../support/browser.js";

export function eventsSuite(world) {
  it("a proposal on every page until the pool votes, and then each step to its settlement", async () => {
    const { devnet } = world;
    const { page } = await world.open("#/pools");
    await heading(page, "All pools").waitFor();
    const payment = await devnet.send("wallet", "pay", "user2", "41ada");
    const id = await devnet.propose([], "--target", `${payment}#0`, "--to", "user3");
    const reminder = page.getByRole("alert").getByRole("link", { name: "1 proposal" });
    await reminder.waitFor();
    assert.match(await page.title(), /^\(1\) /);
    await reminder.click();

    const told = (kind) => card(page, "Announcements").locator(`[data-event=${kind}]`).waitFor();
    await told("proposed");
    await devnet.toNextEpoch(100);
    await told("poll_opened");
    await told("vote_due");
    await devnet.vote(id, ["yes"]);
    await page.waitForFunction(() => !document.title.startsWith("("));
    await devnet.toNextEpoch(5);
    await told("verdict");
    await told("settled");
  });

  it("the block that carried its vote, and that a rollback took it back", async () => {
    const { devnet } = world;
    const payment = await devnet.send("wallet", "pay", "user2", "42ada");
    const id = await devnet.propose(["yes"], "--target", `${payment}#0`, "--to", "user3");
    await devnet.toNextEpoch();
    const { own } = await devnet.proposal(id, "carried", ({ own }) => own.carried_in !== null);
    const { page } = await world.open(`#/proposal/${id}`);
    await page
      .locator(".vote")
      .getByRole("link", { name: `block ${own.carried_in}` })
      .waitFor();
    const carried = card(page, "Announcements").locator("[data-event=vote_carried]");
    await carried.waitFor();

    await devnet.steer("rollback", { blocks: 1 });
    await carried.locator("s").waitFor();
    await card(page, "Announcements").locator("[data-event=taken_back]").first().waitFor();
  });
}
