import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, it } from "node:test";

import { PHONE, card, heading, overflow, search } from "../support/browser.js";
import { Devnet, SUPPORT } from "../support/devnet.js";
import { MARKUP, TERMINAL_ESCAPE } from "../support/stories.js";

const hex = (text) => Buffer.from(text).toString("hex");
const figure = (page, name) => page.locator(`[data-figure="${name}"]`).textContent();
const cells = async (page, name) => {
  const table = page.getByRole("table", { name, exact: true });
  await table.waitFor();
  return table
    .locator("tbody tr")
    .evaluateAll((rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.innerText.replace(/\s+/g, " "))),
    );
};

/** No command mints or runs a script, so those come from a simulation, which a devnet of its own continues. */
export function explorerSuite(world) {
  let devnet, proposal, share, gold, script, account;
  const open = (route, options) => world.open(`#/${route}`, options, devnet);

  before(async () => {
    devnet = await Devnet.up({ scenario: join(SUPPORT, "explorer.toml") });
    [proposal] = await devnet.get("proposals");
    const units = (await devnet.blockfrost("assets")).map(({ asset }) => asset);
    [share, gold] = await Promise.all(
      ["<b>share</b>", "gold"].map((name) =>
        devnet.blockfrost(`assets/${units.find((unit) => unit.endsWith(hex(name)))}`),
      ),
    );
    const { outputs } = await devnet.blockfrost(`txs/${gold.initial_mint_tx_hash}/utxos`);
    const [{ script_hash: hash }] = await devnet.blockfrost(`txs/${outputs[0].consumed_by_tx}/redeemers`);
    script = { hash, address: outputs[0].address, spender: outputs[0].consumed_by_tx };
    account = (await devnet.blockfrost(`addresses/${devnet.addresses.carol}`)).stake_address;
  });
  after(() => devnet?.down());

  it("an asset, its holders and its policy", async () => {
    const { page } = await open("assets");
    await page.getByRole("link", { name: "<b>share</b>" }).click();
    await heading(page, "<b>share</b>").waitFor();
    assert.equal(await figure(page, "Supply"), "4,000,000,000");
    const holders = await cells(page, "Holders");
    assert.deepEqual(
      holders.map(([, held]) => held),
      ["1,000,000,000 25.0%", "3,000,000,000 75.0%"],
    );
    assert.equal((await cells(page, "Mints and burns"))[0][1], "+4,000,000,000");

    await page.getByRole("link", { name: share.policy_id }).click();
    await page.getByRole("link", { name: `0x${hex(TERMINAL_ESCAPE)}` }).waitFor();
    await page.getByRole("link", { name: "its script" }).click();
    await card(page, "Code").getByText('"type": "all"').waitFor();
  });

  it("what a minter says of an asset, as text", async () => {
    const { page, requests } = await open("assets");
    const json = { ...gold, onchain_metadata: { name: MARKUP, image: "/planted" } };
    await page.route(`**/assets/${gold.asset}`, (route) => route.fulfill({ json }));
    await page.getByRole("link", { name: "gold" }).click();
    await card(page, "Description").getByText("<b>bold</b>").waitFor();
    assert.ok(!requests.some((url) => url.includes("planted")));
  });

  it("a script, what it guards, and its runs", async () => {
    const { page } = await open(`address/${script.address}`);
    await card(page, "Balance").locator(`a[href="#/script/${script.hash}"]`).click();
    await page.getByText("Plutus V3").waitFor();
    assert.equal(await card(page, "Code").locator("pre").textContent(), "450101002499");
    assert.match(await card(page, "Guards").textContent(), /200,000\sada3,000,000,000 <b>share<\/b>/);
    const [run, ...others] = await cells(page, "Runs");
    assert.deepEqual([run[0], others], [`${script.spender.slice(0, 8)}… Input 0`, []]);
  });

  it("a script that only an address has named", async () => {
    const { page, expected } = await open(`address/${proposal.effect.before[0].address}`);
    expected.push(/status of 404/);
    await card(page, "Balance").locator('a[href^="#/script/"]').click();
    await card(page, "Code").getByText("No transaction has shown it yet.").waitFor();
    await card(page, "Transactions").getByRole("link", { name: share.initial_mint_tx_hash }).waitFor();
  });

  it("a transaction's mints, and its redeemers with their costs", async () => {
    const { page } = await open(`transaction/${gold.initial_mint_tx_hash}`);
    assert.match(
      await card(page, "Mints and burns").getByRole("listitem").textContent(),
      /^Mintedgold \(\w+…\)\+7$/,
    );
    await card(page, "Value").locator(`a[href$="${script.spender}"]`).first().click();
    const [redeemer] = await devnet.blockfrost(`txs/${script.spender}/redeemers`);
    const row = card(page, "Redeemers").getByRole("listitem");
    for (const [name, used] of Object.entries({ Memory: redeemer.unit_mem, Steps: redeemer.unit_steps }))
      await row.getByText(`${name} ${Number(used).toLocaleString("en-US")}`, { exact: true }).waitFor();
    assert.equal(await row.locator(".cost").textContent(), `${redeemer.fee / 1e6}\u00a0ada`);
  });

  it("a stake account, with its delegation, its certificates, its rewards and their withdrawal", async () => {
    const { page } = await open(`address/${devnet.addresses.carol}`);
    await card(page, "Balance").locator(`a[href="#/account/${account}"]`).click();
    assert.deepEqual((await cells(page, "Delegations"))[0].slice(0, 2), ["pool2", "epoch 2"]);
    assert.deepEqual((await cells(page, "Rewards")).at(-1).slice(0, 2), ["epoch 2 Delegator", "pool2"]);
    await card(page, "Assets").getByRole("link", { name: "gold" }).waitFor();
    const earned = await figure(page, "Earned");
    assert.equal(await figure(page, "To withdraw"), earned);

    await card(page, "Delegations").locator('a[href^="#/transaction/"]').click();
    await card(page, "Certificates").getByText("Registers a stake account").waitFor();
    await card(page, "Certificates").getByRole("link", { name: "pool2" }).waitFor();

    await page.goBack();
    await devnet.send("wallet", "withdraw", "--wallet", "carol");
    await card(page, "Withdrawals").getByRole("link").click();
    await heading(page, /^[0-9a-f]{64}$/).waitFor();
    assert.equal(await card(page, "Withdrawals").locator("b").textContent(), earned);
  });

  it("a pool's parameters, delegators, rewards and voting record", async () => {
    const { page } = await open("pools");
    await page.getByRole("link", { name: "pool2" }).click();
    await card(page, "Parameters").getByText(devnet.pools[1].pool_id).waitFor();
    await card(page, "Delegators").locator(`a[href="#/account/${account}"]`).waitFor();
    assert.equal(await card(page, "Delegators").getByText("Owner").count(), 1);
    const history = await devnet.blockfrost(`pools/${devnet.pools[1].pool_id}/history?order=desc`);
    assert.deepEqual(
      (await cells(page, "Rewards")).map(([epoch, , blocks]) => [epoch, blocks]),
      history.map(({ epoch, blocks }) => [`epoch ${epoch}`, String(blocks)]),
    );
    const cast = proposal.rounds.map(({ pools }) => `${pools[devnet.pools[1].pool_id].blocks} yes`);
    assert.deepEqual(
      await card(page, "Voting record").locator("li > .badges").allTextContents(),
      cast.reverse(),
    );
  });

  it("a pool whose name is markup, and the certificates that register and retire it", async () => {
    await devnet.run("pool", "init", "stranger");
    await devnet.send(
      "wallet",
      "pay",
      readFileSync(join(devnet.home, "stranger/wallets/stranger-owner.addr"), "utf8").trim(),
      "600ada",
    );
    const config = ["--config", "stranger/config.toml", "--via", "devnet/pool1/config.toml"];
    const id = await devnet.send(
      "pool",
      "register",
      ...config,
      "--name",
      "<b>pool1</b>",
      "--pledge",
      "7ada",
      "--cost",
      "400ada",
      "--margin",
      "2.5%",
    );
    const { page } = await open(`transaction/${id}`);
    await card(page, "Certificates").getByRole("link", { name: "<b>pool1</b>" }).first().click();
    await heading(page, /^[0-9a-f]{4} <b>pool1<\/b>$/).waitFor();
    assert.match(await card(page, "Parameters").textContent(), /Margin2\.5%Fixed cost400\sadaPledge7\sada/);
    const retirement = await devnet.send("pool", "retire", ...config);
    await page.getByText(/Retires on entering epoch \d+/).waitFor();
    await search(page, retirement);
    await card(page, "Certificates").getByText("Retires a pool").waitFor();
  });

  it("an epoch, with its pools and its repairs", async () => {
    const { page } = await open("epoch/0");
    await card(page, "Repairs").getByText("Proposed").waitFor();
    await card(page, "Summary").getByRole("link", { name: "epoch 1" }).click();
    await card(page, "Repairs").getByText(`${proposal.rounds[0].yes} yes, 0 no`).waitFor();
    const pools = await cells(page, "Pools");
    assert.deepEqual(
      pools.map(([name, stake]) => [name, stake]),
      [
        ["pool1 you", "60.0%"],
        ["pool2", "40.0%"],
      ],
    );
    assert.equal(Number(await figure(page, "Blocks")), Number(pools[0][2]) + Number(pools[1][2]));
    await search(page, "epoch 3");
    await card(page, "Repairs").getByText("Enacted").waitFor();
  });

  it("the mempool a page at a time, and a transaction from there into its block", async () => {
    const { page, expected } = await open("mempool");
    await card(page, "Transactions, in order").getByText("None.").waitFor();
    const ids = [];
    for (let nth = 1; nth <= 21; nth += 1)
      ids.push(await devnet.submit("wallet", "pay", "user2", `${nth}ada`));
    await page.locator("[data-figure=Waiting]", { hasText: "21" }).waitFor();
    await page.getByRole("button", { name: "Next" }).click();
    await page.getByText("Page 2").waitFor();
    assert.deepEqual(
      (await cells(page, "Waiting")).map(([tx]) => tx.slice(0, 8)),
      [ids[20].slice(0, 8)],
    );

    await search(page, `${ids[20].slice(0, 8)}…`);
    await page.getByText("Waiting for a block").waitFor();
    await page.getByRole("group", { name: "Outputs" }).getByText("21 ada", { exact: true }).waitFor();
    expected.push(/status of 404/);
    await devnet.advance();
    await card(page, "Summary").getByRole("link", { name: "block" }).waitFor();
    assert.equal(new URL(page.url()).hash, `#/transaction/${ids[20]}`);
  });

  it("by a search for any of them", async () => {
    const { page } = await open("");
    for (const [text, route] of [
      ["GOLD", `asset/${gold.asset}`],
      [account, `account/${account}`],
      [gold.fingerprint, `asset/${gold.asset}`],
      [script.hash, `script/${script.hash}`],
      [`${share.policy_id}.${share.asset_name}`, `asset/${share.asset}`],
      ["Epoch 2", "epoch/2"],
      [`"gold" (policy ${gold.policy_id.slice(0, 12)})`, `asset/${gold.asset}`],
      ["mempool", "mempool/"],
    ]) {
      await search(page, text);
      await page.waitForURL(`**/#/${route}`);
    }
    await search(page, gold.policy_id);
    await card(page, "Matches").waitFor();
    assert.deepEqual(await card(page, "Matches").locator(".badge").allTextContents(), ["policy", "script"]);
  });

  it("on pages that fit a phone, and whose every short id, name and number leads by search where its link does", async () => {
    const { page } = await open("", { viewport: PHONE });
    const links = new Map();
    for (const [route, title] of [
      ["assets", "All assets"],
      [`asset/${share.asset}`, "share"],
      [`policy/${share.policy_id}`, share.policy_id],
      ["scripts", "All scripts"],
      [`script/${script.hash}`, script.hash],
      [`account/${account}`, account],
      ["pools", "All pools"],
      [`pool/${devnet.pools[1].pool_id}`, "pool2"],
      ["epoch/latest", "Epoch"],
      ["mempool", "Mempool"],
      [`transaction/${script.spender}`, script.spender],
      [`proposal/${proposal.id}`, "Reassignment"],
    ]) {
      await page.goto(`${devnet.url}/#/${route}`);
      await heading(page, title).waitFor();
      assert.deepEqual(await overflow(page), [], route);
      const printed = page.locator('main :is(a.id, a.name, a[href^="#/asset/"], a[href^="#/epoch/"])');
      for (const [text, href] of await printed.evaluateAll((all) =>
        all.map((link) => [link.textContent, link.hash]),
      ))
        links.set(text, href.split("/").at(-1));
    }
    assert.ok(links.size > 20);
    // An address with no name that holds nothing is found only whole.
    const emptied = proposal.effect.before[0].address;
    for (const [text, id] of [...links].filter(([, id]) => id !== emptied)) {
      const matches = await devnet.get(`search?q=${encodeURIComponent(text)}`);
      const isMeant = (match) => match.id === id || match.id === proposal.id;
      assert.ok(matches.some(isMeant), `${text} finds ${id}`);
    }
  });

  it("but not an asset's description that is proposed for redaction, until asked", async () => {
    await devnet.propose([], "--redact", gold.initial_mint_tx_hash);
    const { page, requests } = await open(`asset/${gold.asset}`);
    await card(page, "Description").getByText("asks to erase this metadata").waitFor();
    assert.ok(!requests.some((url) => url.endsWith(`assets/${gold.asset}`) || url.endsWith("/metadata")));
    await page.getByRole("button", { name: "Show content" }).click();
    await page.getByText("what the minter said").waitFor();
  });

  it("the tokens and the datum that a repair moved", async () => {
    const { page } = await open(`proposal/${proposal.id}`);
    for (const name of ["Before", "After"]) {
      const side = page.getByRole("group", { name, exact: true });
      assert.match(await side.locator(".asset").textContent(), /^3,000,000,000 <b>share<\/b> \(\w+…/);
      await side.getByText("Datum").click();
      assert.equal(await side.locator("code:visible").textContent(), "1903e8");
    }
  });

  it("each round of a poll", async () => {
    const [first, second] = proposal.rounds;
    const { page } = await open(`proposal/${proposal.id}`);
    const poll = card(page, "Poll, round 2 of 2");
    assert.equal(await poll.locator("[data-tally=yes]").textContent(), String(second.yes));
    const earlier = poll.getByRole("table", { name: "Earlier rounds" }).locator("tbody tr > *");
    assert.deepEqual(await earlier.allTextContents(), [`Epoch ${first.epoch}`, String(first.yes), "0", "0"]);
  });
}
