import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, it } from "node:test";

import { PHONE, overflow } from "../support/browser.js";
import { SUPPORT } from "../support/devnet.js";
import { until } from "../support/wait.js";

const imported = JSON.parse(readFileSync(join(SUPPORT, "outputs.json"), "utf8"));
const [[TOKENS], [CONTRACT, contract]] = Object.entries(imported);

const side = (view, name) => view.getByRole("group", { name, exact: true });
const warning = (view, code) => view.locator(`[data-warning=${code}]`);
const shows = (view, code, text) => warning(view, code).filter({ hasText: text }).waitFor();
const yesButton = (view) => view.getByRole("button", { name: "Yes", exact: true });

export function briefingSuite(world) {
  const pay = (from, to, amount) => world.devnet.send("wallet", "pay", to, amount, "--wallet", from);
  const misplaced = async () => `${await pay("user1", "user2", "500ada")}#0`;

  /**
   * Checks both places with vote buttons, on a desktop and on a phone. In each, the parties come first and then
   * every warning that the node has, all above the buttons.
   */
  async function whereverOneVotes(
    id,
    check,
    link = new URL(`${world.devnet.url}/#token=${world.devnet.pools[0].token}`),
  ) {
    const { briefing } = await world.devnet.get(`proposals/${id}`, { api: link.origin });
    const { page } = await world.open(link.hash, {}, { url: link.origin });
    const inspect = async (view) => {
      await check(view);
      const codes = await view
        .locator("[data-warning]")
        .evaluateAll((all) => all.map((one) => one.dataset.warning));
      assert.deepEqual(
        codes,
        briefing.warnings.map(({ code }) => code),
      );
      const parts = [view.locator(".briefing > :first-child"), view.locator(".warnings"), yesButton(view)];
      const [parties, warnings, button] = await Promise.all(parts.map((part) => part.boundingBox()));
      assert.ok(parties.y + parties.height <= warnings.y && warnings.y + warnings.height <= button.y);
      assert.deepEqual(await overflow(page), []);
    };
    const row = page.locator(`[data-proposal="${id}"]`);
    await inspect(row);
    await page.setViewportSize(PHONE);
    await row.getByRole("heading", { level: 3 }).getByRole("link").click();
    await row.waitFor({ state: "detached" });
    await inspect(page.locator("main"));
  }

  beforeEach(() => world.revert("clean"));

  it("when undoing a small payment hands a fortune to a stranger", async () => {
    const id = await world.devnet.propose(
      [],
      "--replace",
      await pay("user1", "user2", "2ada"),
      "--to",
      "user3",
    );
    await whereverOneVotes(id, async (view) => {
      assert.match(await side(view, "Loses").textContent(), /user1.*−9,999,997\.\d+ ada.*user2.*−2 ada/);
      assert.match(await side(view, "Gains").textContent(), /^Gainsuser3.*\+9,999,999\.\d+ ada$/);
      await shows(view, "payee_not_robbed", /user3.* came from user1/);
    });
  });

  it("when only the end of a datum changes", async () => {
    const datum = contract.inlineDatumRaw.replace(/01ff$/, "02ff");
    const id = await world.devnet.propose(
      [],
      "--target",
      CONTRACT,
      "--to",
      contract.address,
      "--datum",
      datum,
    );
    await whereverOneVotes(id, async (view) => {
      await shows(view, "datum_changed", "who may spend");
      const [before, after] = await view.locator(".alteration code").allTextContents();
      assert.match(before, /^…(ab)+01ff$/);
      assert.match(after, /^…(ab)+02ff$/);
    });
  });

  it("when tokens and an NFT move with a little ada", async () => {
    const id = await world.devnet.propose([], "--target", TOKENS, "--to", "user2");
    await whereverOneVotes(id, async (view) => {
      await shows(view, "tokens_move", "2 tokens");
      assert.match(
        await side(view, "Gains").textContent(),
        /user2.*\+3 ada\+1 "<i>Deed<\/i>".*\+5,000,000 "GOLD"/,
      );
    });
  });

  it("when an early lead passes a bar that will rise", async () => {
    const id = await world.devnet.propose(
      ["yes", "yes", "yes"],
      "--target",
      await misplaced(),
      "--to",
      "user3",
    );
    await world.devnet.toNextEpoch(20);
    await world.devnet.proposal(id, "at the bar", ({ rounds: [round] }) => round.yes >= round.needed);
    await whereverOneVotes(id, async (view) => {
      await shows(view, "lead_not_safe", "It has not won yet");
      await view.getByText(/likely to win.*not certain/).waitFor();
      assert.match(await view.locator(".bar").textContent(), /^Bar so far/);
    });
  });

  it("when a no counts toward a veto", async () => {
    const id = await world.devnet.propose(["no", "no", "no"], "--target", await misplaced(), "--to", "user3");
    await world.devnet.toNextEpoch(50);
    await whereverOneVotes(id, async (view) => {
      await shows(view, "veto", "the whole deposit of 100 ada");
      await view.getByText("likely to be vetoed").waitFor();
    });
  });

  it("when a target is spent under a winning poll", async () => {
    const id = await world.devnet.propose(
      ["yes", "yes", "yes"],
      "--target",
      await misplaced(),
      "--to",
      "user3",
    );
    const spender = await pay("user2", "user1", "10000400ada");
    await world.devnet.toNextEpoch(80);
    await whereverOneVotes(id, async (view) => {
      await shows(view, "target_spent", spender.slice(0, 8));
      await view.getByText("It cannot apply, however the poll ends.").waitFor();
    });
  });

  it("when two proposals claim one output", async () => {
    const target = await misplaced();
    const first = await world.devnet.propose([], "--target", target, "--to", "user3");
    const second = await world.devnet.propose([], "--target", target, "--to", "user1");
    for (const [id, rival] of [
      [first, second],
      [second, first],
    ])
      await whereverOneVotes(id, (view) => warning(view, "rival").locator(`a[href$="${rival}"]`).waitFor());
  });

  it("when the poll has closed on a stalled chain", async () => {
    const { devnet } = world;
    const id = await devnet.propose(["yes", "yes", "yes"], "--target", await misplaced(), "--to", "user3");
    const { poll } = await devnet.get(`proposals/${id}`);
    await devnet.advance(`${poll.closes.slot - (await devnet.get("status")).clock.slot}slots`);
    // The clock stays past the close, and the chain's one block there goes.
    await devnet.steer("rollback", { blocks: 1 });
    await whereverOneVotes(id, async (view) => {
      await shows(view, "poll_closed", "can no longer count");
      assert.equal(await yesButton(view).isDisabled(), true);
    });
  });

  it("when the pool is not registered", async (t) => {
    const id = await world.devnet.propose([], "--target", await misplaced(), "--to", "user3");
    await world.devnet.run("pool", "init", "newcomer");
    const link = await world.devnet.start(t, "newcomer");
    await until("it to have the proposal", () => world.devnet.get(`proposals/${id}`, { api: link.origin }));
    const check = async (view) => {
      await shows(view, "pool_cannot_vote", "is not registered");
      await view
        .page()
        .locator("[data-problem=cannot_forge] code", { hasText: "reparo pool register" })
        .waitFor();
      assert.equal(await yesButton(view).isDisabled(), true);
    };
    await whereverOneVotes(id, check, link);
  });
}
