import assert from "node:assert/strict";
import { it } from "node:test";

import { card, search } from "../support/browser.js";
import { ERASED_TEXT } from "../support/stories.js";

/** The lovelace in a text such as `1,999.5 ada`. */
function lovelaceIn(text) {
  const [whole, fraction = ""] = text.replace(/[^\d.]/g, "").split(".");
  return String(BigInt(whole + fraction.padEnd(6, "0")));
}

export function proposedSuite(world) {
  it("with its outputs before and after, to the lovelace", async () => {
    const { effect } = await world.devnet.get(`proposals/${world.theft.proposal}`);
    const { page } = await world.open(`#/proposal/${world.theft.proposal}`);
    await card(page, "Outputs").waitFor();
    for (const [name, outputs] of Object.entries({ Before: effect.before, After: effect.after })) {
      const amounts = await page
        .getByRole("group", { name, exact: true })
        .locator(".amount")
        .allTextContents();
      assert.deepEqual(
        amounts.map(lovelaceIn),
        outputs.map((output) => output.lovelace),
      );
    }
    assert.deepEqual([effect.before.length, effect.after.length], [4, 1]);
  });

  it("with the deadline that it met", async () => {
    const { proposed } = await world.devnet.get(`proposals/${world.theft.proposal}`);
    const { page } = await world.open(`#/proposal/${world.theft.proposal}`);
    const told = `from epoch ${proposed.epoch + 2}. The deadline to propose was the start of epoch ${proposed.epoch + 1}. This proposal came in time.`;
    await card(page, "Weight in the poll").getByText(told).waitFor();
  });

  it("with its cascade as a graph that leads to each transaction", async () => {
    const { transactions, proposal } = world.theft;
    const { page } = await world.open(`#/proposal/${proposal}`);
    await page.getByText("Cascade verified").waitFor();
    const graph = page.getByRole("group", { name: "Graph of the cascade" });
    const counts = await Promise.all(
      [".source", ".step", ".target", ".edge"].map((part) => graph.locator(part).count()),
    );
    assert.deepEqual(counts, [1, 3, 4, 7]);

    const boxes = await graph
      .locator("rect")
      .evaluateAll((all) => all.map((box) => box.getBoundingClientRect().toJSON()));
    const meet = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    assert.ok(!boxes.some((a) => boxes.some((b) => meet(a, b))), "no two boxes overlap");
    const steps = await graph
      .locator(".step")
      .evaluateAll((all) =>
        all
          .sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x)
          .map((step) => step.getAttribute("href")),
      );
    assert.deepEqual(
      steps,
      transactions.map((id) => `#/transaction/${id}`),
    );
    await graph.getByText("Replaced").click();
    await page.getByRole("heading", { name: transactions[0] }).waitFor();
  });
}

export function enactedSuite(world) {
  const stable = (id) => world.devnet.get(`proposals/${id}`);

  it("as a tally that the blocks' own votes add up to", async () => {
    const {
      id,
      rounds: [round],
    } = await stable(world.theft.proposal);
    const { page } = await world.open(`#/proposal/${id}`);
    assert.equal(await page.locator("[data-tally=yes]").textContent(), String(round.yes));
    assert.equal(await page.locator(".bar").textContent(), `${round.needed} needed`);

    const blocks = await blocksSince(world.devnet, round.epoch);
    const isYes = ({ proposal, vote }) => proposal === id && vote === "yes";
    assert.equal(blocks.filter(({ votes }) => votes.some(isYes)).length, round.yes);
  });

  it("as the stake that moved, and a mark on the epoch", async () => {
    const { id, effect, poll } = await stable(world.theft.proposal);
    const { stake } = await world.devnet.get(`epochs/${poll.applies.epoch}`);
    const { page } = await world.open();
    await page
      .getByRole("link", { name: `enacted on entering epoch ${poll.applies.epoch}` })
      .first()
      .waitFor();
    await search(page, id);
    const victim = card(page, "Stake").getByRole("listitem").filter({ hasText: "pool3" });
    const [before, after] = await Promise.all(
      [".before", ".after"].map((bar) => victim.locator(bar).getAttribute("title")),
    );
    const { pool_id: pool } = world.devnet.pools[2];
    assert.equal(lovelaceIn(after.split("ada")[0]), stake[pool]);
    assert.equal(
      lovelaceIn(before.split("ada")[0]),
      effect.stake.pools.find(({ pool_id: id }) => id === pool).before,
    );
    const width = async (bar) => (await victim.locator(bar).boundingBox()).width;
    assert.ok((await width(".after")) > 5 * (await width(".before")));
  });

  it("on the transactions and addresses that it touched", async () => {
    const { page } = await world.open(`#/transaction/${world.theft.transactions[1]}`);
    await page.getByText("Superseded").waitFor();
    await page.getByText("Taken by a repair").waitFor();
    await search(page, world.devnet.addresses["pool3-owner"]);
    await page.getByText("Made by a repair").waitFor();
  });

  it("on the transaction and the block that it redacted", async () => {
    const { erased } = world.messages;
    const { page } = await world.open(`#/transaction/${erased}`);
    await card(page, "Metadata").getByText("Erased by").waitFor();
    assert.ok(!(await page.content()).includes(ERASED_TEXT));
    await card(page, "Summary").getByRole("link", { name: "block" }).click();
    await page.getByRole("link", { name: "Metadata erased" }).click();
    await page.getByText("Its metadata is gone from this node.").waitFor();
  });
}

async function blocksSince(devnet, epoch) {
  const blocks = await devnet.get("blocks");
  while (blocks.at(-1).epoch >= epoch)
    blocks.push(...(await devnet.get(`blocks?before=${blocks.at(-1).height}`)));
  return blocks;
}
