import assert from "node:assert/strict";
import { it } from "node:test";

import { card, redrawn, search } from "../support/browser.js";
import { CONTESTED_TEXT, MARKUP, RIGHT_TO_LEFT_OVERRIDE, TERMINAL_ESCAPE } from "../support/stories.js";

export function contentSuite(world) {
  it("so markup stays text, and a terminal's escape or a change of direction is spelled out", async () => {
    const { page, requests, expected } = await world.open(`#/transaction/${world.messages.marked}`);
    const staysText = async (text, markup, escape) => {
      for (const part of [`${markup}\\u{202e}`, `${escape}c`])
        assert.ok((await text.textContent()).includes(part), part);
      assert.equal(await page.locator("main img, main :text-is('bold')").count(), 0);
      const content = await page.content();
      assert.ok(!content.includes(RIGHT_TO_LEFT_OVERRIDE) && !content.includes(TERMINAL_ESCAPE));
    };
    await staysText(card(page, "Metadata").locator("pre"), JSON.stringify(MARKUP).slice(1, -1), "\\u001b");
    await search(page, world.messages.losing);
    await staysText(page.locator("blockquote"), MARKUP, "\\u{1b}");
    assert.deepEqual(
      requests.filter((url) => url.includes("planted")),
      [],
    );

    expected.push(/TrustedHTML/);
    await assert.rejects(
      page.evaluate(() => (document.body.innerHTML = "<p>")),
      /TrustedHTML/,
    );
  });

  it("so what is proposed for redaction is not fetched until asked for, by any way in", async () => {
    const { contested, losing } = world.messages;
    const { page, requests } = await world.open();
    const answers = [];
    page.on("response", (response) => answers.push(response.text().catch(() => "")));
    const show = page.getByRole("button", { name: "Show content" });
    await redrawn(page, world.devnet);
    for (const [text, section] of [
      [losing, "Metadata to erase"],
      [contested.slice(0, 12), "Metadata"],
    ]) {
      await search(page, text);
      await card(page, section).locator(show).waitFor();
    }
    await redrawn(page, world.devnet);
    assert.deepEqual(
      requests.filter((url) => /\/(metadata|cbor)$/.test(url)),
      [],
    );
    assert.ok(!(await Promise.all(answers)).some((text) => text.includes(CONTESTED_TEXT)));

    await show.click();
    await page.getByText(CONTESTED_TEXT).waitFor();
    await redrawn(page, world.devnet);
    assert.equal(await page.getByText(CONTESTED_TEXT).isVisible(), true);

    await search(page, losing);
    await card(page, "Metadata to erase").locator(show).waitFor();
    assert.equal(await page.getByText(CONTESTED_TEXT).count(), 0);
  });

  it("so a copy of it is listed, and is not fetched either", async () => {
    const payment = ["pay", "pool1-owner", "2ada", "--wallet", "pool2-owner"];
    const copy = await world.devnet.send("wallet", ...payment, "--message", CONTESTED_TEXT);
    const { page, requests } = await world.open(`#/proposal/${world.messages.losing}`);
    await card(page, "Metadata to erase").locator(`a[href$="${copy}"]`).click();
    await page.getByText("redacts content that this metadata may repeat").waitFor();
    await card(page, "Metadata").getByRole("button", { name: "Show content" }).waitFor();
    assert.ok(!requests.some((url) => url.endsWith("/metadata")));
  });

  it("so amounts past 2^53 are exact", async () => {
    const { page } = await world.open();
    const shown = await page.evaluate(async () => {
      const { ada, roughAda, share } = await import("/assets/format.js");
      const most = "18446744073709551615";
      return [
        ada(most),
        ada("1"),
        ada("2500000"),
        roughAda(most),
        share("9007199254740993", "36028797018963972"),
      ].join(" | ");
    });
    assert.equal(
      shown.replaceAll("\u00a0", " "),
      "18,446,744,073,709.551615 ada | 0.000001 ada | 2.5 ada | 18.4T ada | 25",
    );
  });
}
