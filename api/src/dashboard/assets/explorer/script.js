// A script: its code, what it guards, what it mints, and each time that it ran.

import { blockfrost, orNull, reparo } from "../api.js";
import { fromHex } from "../bech32.js";
import { h } from "../dom.js";
import { ada, count, number } from "../format.js";
import { valueOf } from "../views/effect.js";
import { badge, card, duo, empty, heading, href, idLink, rows, table } from "../views/parts.js";
import { unspentCard } from "./address.js";
import { PURPOSES } from "./deeds.js";
import { listCard, listing, toValue, transactionsCard } from "./listing.js";

/** @import { Page } from "../views/parts.js" */
/** @import { Listing } from "./listing.js" */

/** @type {Page} */
export async function scriptsPage() {
  /** @type {Listing<{ script_hash: string }>} */
  const scripts = await listing("scripts");
  const link = (/** @type {typeof scripts.rows[0]} */ { script_hash: hash }) => [
    h("a.id", { href: href("script", hash) }, hash),
  ];
  return {
    title: "Scripts",
    draw: () => [
      heading("Newest first", "All scripts"),
      listCard("Scripts", scripts, (all) => rows(all.map(link))),
    ],
  };
}

/** @type {Page} */
export async function scriptPage(hash) {
  const path = `scripts/${encodeURIComponent(hash)}`;
  // Coins can be paid to a script before any transaction shows its code.
  /** @type {Script | null} */
  const script = await orNull(blockfrost(path));
  const [guarded, isNative] = [`addresses/${fromHex("script", hash)}`, script?.type === "timelock"];
  /** @type {[Address, Listing<ListedOutput>, Listing<Touch>, Match[], { json?: unknown, cbor?: string } | null, Listing<Redeemer> | null]} */
  const [held, unspent, history, namesakes, code, runs] = await Promise.all([
    blockfrost(guarded),
    listing(`${guarded}/utxos`),
    listing(`${guarded}/transactions`),
    reparo(`search?q=${encodeURIComponent(hash)}`),
    script && blockfrost(`${path}/${isNative ? "json" : "cbor"}`),
    script && !isNative ? listing(`${path}/redeemers`) : null,
  ]);
  const run = (
    /** @type {Redeemer} */ { tx_hash: tx = "", purpose, tx_index: index, fee = "0", ...units },
  ) => [
    [idLink("transaction", tx), h("small", null, `${PURPOSES[purpose]} ${index}`)],
    [
      ada(fee),
      h("small", null, `${number(BigInt(units.unit_mem))} memory`),
      h("small", null, `${number(BigInt(units.unit_steps))} steps`),
    ],
  ];
  const badges = [
    script && badge(isNative ? "Native script" : script.type.replace("plutus", "Plutus "), "accent"),
    namesakes.some(({ kind }) => kind === "policy") &&
      h("a", { href: href("policy", hash) }, "The assets that it mints"),
  ];
  const draw = () => [
    heading("Script", h("span.id", null, hash), script && h("div.badges", null, badges)),
    duo(
      card(
        { title: "Guards", aside: "At all its addresses" },
        h("div.balance", null, valueOf(toValue(held.amount))),
      ),
      card(
        { title: "Code", aside: script?.serialised_size && count(script.serialised_size, "byte") },
        code
          ? h("div.metadata", null, h("pre", null, code.cbor ?? JSON.stringify(code.json, null, 2)))
          : empty("No transaction has shown it yet."),
      ),
    ),
    runs && listCard("Runs", runs, (all) => table("Runs", ["Transaction", "Cost"], all.map(run))),
    history.rows.length + unspent.rows.length > 0 || history.turns
      ? duo(unspentCard(unspent, []), transactionsCard(history))
      : null,
  ];
  return { title: "Script", draw };
}
