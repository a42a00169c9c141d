import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { it } from "node:test";

import { until } from "../support/wait.js";

const choice = (page, name) => page.getByRole("button", { name, exact: true });

export function votingSuite(world) {
  const token = () => world.devnet.pools[0].token;
  const storedVote = async (id) => (await world.devnet.get(`proposals/${id}`)).own.vote;

  async function freshProposal() {
    const tx = await world.devnet.send(
      "wallet",
      "pay",
      "faucet",
      "2ada",
      "--message",
      "spam",
      "--wallet",
      "faucet",
    );
    return world.devnet.propose([], "--redact", tx);
  }

  it("only with the operator's token, which can be pasted, and all by keyboard", async () => {
    const { page, expected } = await world.open();
    const id = await freshProposal();
    await page.goto(`${world.devnet.url}/#/proposal/${id}`);
    await page.getByRole("heading", { name: "Poll", exact: true }).waitFor();
    assert.equal(await choice(page, "Yes").isDisabled(), true);

    await page.getByText("Unlock voting").press("Enter");
    await page.keyboard.press("Tab");
    expected.push(/status of 401/);
    await page.keyboard.insertText(world.devnet.pools[1].token);
    await page.keyboard.press("Enter");
    await page.getByText("That is not this node’s token.").waitFor();
    assert.equal(await choice(page, "Yes").isDisabled(), true);

    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(` ${token()} `);
    await page.keyboard.press("Enter");
    await page.locator("[aria-pressed=true]:focus").waitFor();
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Space");
    await page.getByRole("button", { name: "No", pressed: true }).waitFor();
    assert.equal(await storedVote(id), "no");

    await page.getByRole("button", { name: "Lock voting" }).click();
    assert.equal(await choice(page, "Yes").isDisabled(), true);
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);

    // The vote reaches pool1's headers, and no other pool's.
    const pool = world.devnet.pools[0].pool_id;
    const { rounds } = await world.devnet.proposal(
      id,
      "voted on",
      ({ rounds }) => rounds[0]?.no > 0,
      "60slots",
    );
    const voters = Object.entries(rounds[0].pools).filter(([, { no }]) => no > 0);
    assert.deepEqual(
      voters.map(([id]) => id),
      [pool],
    );
    await world.revert("clean");
  });

  it("from the link that `reparo dashboard` prints, while another site in the same browser cannot", async (t) => {
    const link = new URL((await world.devnet.run("dashboard")).trim());
    const { page, requests } = await world.open(link.hash);
    await page.getByRole("button", { name: "Lock voting" }).waitFor();
    assert.equal(page.url(), `${world.devnet.url}/`);
    const other = await otherSite(t, page.context());

    const id = await freshProposal();
    await choice(page.locator(`[data-proposal="${id}"]`), "Yes").click();
    await until("the vote to be stored", async () => (await storedVote(id)) === "yes");
    assert.deepEqual(
      requests.filter((url) => url.includes(token())),
      [],
    );
    assert.deepEqual(await page.context().cookies(), []);

    const outcomes = await other.evaluate(tryToVote, {
      url: `${world.devnet.url}/reparo/v1`,
      id,
      token: token(),
    });
    assert.deepEqual(outcomes, { plain: "blocked", withToken: "blocked", read: "blocked", simple: "opaque" });
    assert.equal(await storedVote(id), "yes");

    const refusal = other.waitForEvent("console", (message) => message.text().includes("frame-ancestors"));
    await other.setContent(`<iframe src="${world.devnet.url}/"></iframe>`);
    await refusal;
  });
}

/** A blank page from a server of the test's own, on another loopback port. */
async function otherSite(t, context) {
  const server = createServer((_, response) =>
    response.setHeader("content-type", "text/html").end("<p>Elsewhere"),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const page = await context.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page;
}

/** Runs in the other site's page. */
async function tryToVote({ url, id, token }) {
  const attempt = (path, options) =>
    fetch(`${url}/${path}`, options).then(
      ({ type }) => type,
      () => "blocked",
    );
  const [body, json] = [JSON.stringify({ vote: "no" }), { "content-type": "application/json" }];
  const put = (headers) => attempt(`votes/${id}`, { method: "PUT", body, headers, credentials: "include" });
  return {
    plain: await put(json),
    withToken: await put({ ...json, authorization: `Bearer ${token}` }),
    read: await attempt("status"),
    // What a form could send, which needs no preflight.
    simple: await attempt(`votes/${id}`, { method: "POST", body, mode: "no-cors", credentials: "include" }),
  };
}
