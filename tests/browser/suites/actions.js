import assert from "node:assert/strict";
import { it } from "node:test";

import { PHONE, card } from "../support/browser.js";

const RATIONALE = "javascript:<img src=x onerror=alert(1)>";

let action;

const gov = (world, ...args) => world.devnet.send("gov", ...args, "--wallet", "faucet");
const row = (page, id) => card(page, "Governance actions").locator(`[data-action="${id}"]`);
const tally = (within, body, text) => within.locator(`[data-body=${body}]`, { hasText: text }).waitFor();

export function actionsSuite(world) {
  it("apart from repairs, with each body's tally as the votes land", async () => {
    const { page } = await world.open();
    const id = (action = await gov(world, "propose", "--param", "maxValueSize=6000", "--anchor", RATIONALE));
    await row(page, id).getByText("maxValueSize = 6000").waitFor();
    assert.equal(await card(page, "Open proposals").getByText("maxValueSize").count(), 0);
    await tally(row(page, id), "dreps", /0\.0% yes .* 67\.0% needed/);

    await gov(world, "vote", id, "yes", "--as", "committee1");
    await gov(world, "vote", id, "no", "--as", "committee2");
    await tally(row(page, id), "committee", "33.3% yes (1 of 3 members), 66.7% needed");
    await tally(row(page, id), "pools", /0\.0% yes .* 51\.0% needed/);

    await row(page, id).getByRole("link", { name: "Change parameters" }).click();
    await card(page, "Votes")
      .getByRole("row", { name: /Committee No/ })
      .waitFor();
    await card(page, "Action").getByText(RATIONALE, { exact: true }).waitFor();
    assert.equal(await page.locator("main img, main a[href^=javascript]").count(), 0);
  });

  it("on a phone", async () => {
    for (const fragment of ["#/actions/1", `#/action/${encodeURIComponent(action)}`]) {
      const { page } = await world.open(fragment, { viewport: PHONE });
      await page.locator("[data-body=pools]").waitFor();
      assert.equal(await page.evaluate("document.documentElement.scrollWidth"), PHONE.width);
    }
  });

  it("with the votes that passed it, which a pool's page has too", async () => {
    await gov(world, "pass", action);
    await world.devnet.advance("2epochs");
    const { page } = await world.open(`#/action/${encodeURIComponent(action)}`);
    await page.getByText(/It took effect on entering epoch \d+/).waitFor();
    assert.equal(await card(page, "Votes").getByRole("row", { name: /Yes$/ }).count(), 7);
    await card(page, "Votes").getByRole("link", { name: "pool2" }).click();
    await card(page, "Voting record").getByRole("listitem").getByText("Yes").waitFor();
  });
}

export async function askOfGovernance(expect, { devnet }) {
  const action = await devnet.send("gov", "propose", "--param", "maxValueSize=6000", "--wallet", "faucet");
  await devnet.send("gov", "vote", action, "no", "--as", "pool1", "--wallet", "faucet");
  await expect(200, `get /txs/${action.split("#")[0]}/deeds`);
  await devnet.send("gov", "pass", action, "--wallet", "faucet");
  await devnet.advance("2epochs");
  const open = await devnet.send("gov", "propose", "--info", "--wallet", "faucet");
  const one = (id) => `/gov/actions/${encodeURIComponent(id)}`;
  for (const path of ["/parameters", "/gov", "/gov/actions", one(action), one(open), one(open.slice(0, 9))])
    await expect(200, `get ${path}`);
  for (const path of ["/gov/actions?page=0", one("xyz")]) await expect(400, `get ${path}`);
  await expect(404, `get ${one(open.replace("#0", "#1"))}`);
}
