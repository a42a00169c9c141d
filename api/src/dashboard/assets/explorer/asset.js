// Native assets and their policies.

import { blockfrost, reparo } from "../api.js";
import { h } from "../dom.js";
import { assetName, number, percent, share, signed } from "../format.js";
import { concealed } from "../views/metadata.js";
import {
  addressLink,
  assetLink,
  card,
  duo,
  facts,
  heading,
  href,
  idLink,
  quantityOf,
  rows,
  stats,
  table,
} from "../views/parts.js";
import { assetId, listCard, listing, transactionsCard } from "./listing.js";
import { isContested, mentionNotice } from "./mentions.js";

/** @import { Page } from "../views/parts.js" */
/** @import { Listing } from "./listing.js" */
/** @typedef {{ asset: string, quantity: string }} Supply */

/** @param {Listing<Supply>} assets */
const assetsCard = (assets) =>
  listCard("Assets", assets, (all) =>
    rows(all.map(({ asset, quantity }) => [assetLink(assetId(asset)), quantityOf(quantity)])),
  );

/** @type {Page} */
export async function assetsPage() {
  /** @type {Listing<Supply>} */
  const assets = await listing("assets");
  return { title: "Assets", draw: () => [heading("Newest first", "All assets"), assetsCard(assets)] };
}

/** @type {Page} */
export async function policyPage(policy) {
  /** @type {Listing<Supply>} */
  const assets = await listing(`assets/policy/${encodeURIComponent(policy)}`);
  const rule = h(
    "p.muted",
    null,
    "Only ",
    h("a", { href: href("script", policy) }, "its script"),
    " can mint or burn these.",
  );
  return {
    title: "Policy",
    draw: () => [heading("Minting policy", h("span.id", null, policy), rule), assetsCard(assets)],
  };
}

/**
 * The transaction whose metadata describes the asset, under CIP-25.
 * @param {string} path
 */
async function lastMint(path) {
  for (let page = 1; ; page += 1) {
    /** @type {Mint[]} */
    const changes = await blockfrost(`${path}/history?order=desc&page=${page}`);
    const found = changes.find(({ action }) => action === "minted");
    if (found || !changes.length) return found?.tx_hash;
  }
}

/** @type {Page} */
export async function assetPage(unit) {
  const path = `assets/${encodeURIComponent(unit)}`;
  const [policy, name] = assetId(unit).split(".");
  const mint = await lastMint(path);
  /** @type {[Mention[], Listing<{ address: string, quantity: string }>, Listing<Mint>, Listing<Touch>]} */
  const [mentions, holders, mints, history] = await Promise.all([
    mint ? reparo(`mentions/${mint}`) : [],
    listing(`${path}/addresses`, "asc"),
    listing(`${path}/history`),
    listing(`${path}/transactions`),
  ]);
  // The summary comes with that metadata, which a proposal may ask to erase.
  /** @type {Asset | null} */
  const asset = isContested(mentions) ? null : await blockfrost(path);

  const holder = (/** @type {typeof holders.rows[0]} */ { address, quantity }) => [
    addressLink(address),
    [number(BigInt(quantity)), asset && h("small", null, percent(share(quantity, asset.quantity)))],
  ];
  const change = (/** @type {Mint} */ { tx_hash: tx, amount }) => [idLink("transaction", tx), signed(amount)];
  const title = assetName(name);
  const draw = () => [
    heading("Asset", h("bdi", null, title)),
    card(
      { title: "Summary" },
      asset &&
        stats({
          Supply: number(BigInt(asset.quantity)),
          "Mints and burns": number(asset.mint_or_burn_count),
        }),
      facts([
        ["Policy", h("a.id", { href: href("policy", policy) }, policy)],
        name !== "" && ["Name", h("span.id", null, name)],
        asset && ["Fingerprint", h("span.id", null, asset.fingerprint)],
        asset && ["First mint", idLink("transaction", asset.initial_mint_tx_hash)],
      ]),
    ),
    asset
      ? descriptionCard(asset)
      : card(
          { title: "Description" },
          mentions.filter((mention) => isContested([mention])).map(mentionNotice),
          mint && concealed(mint),
        ),
    duo(
      listCard("Holders", holders, (all) => table("Holders", ["Address", "Quantity"], all.map(holder))),
      listCard("Mints and burns", mints, (all) =>
        table("Mints and burns", ["Transaction", "Change"], all.map(change)),
      ),
    ),
    transactionsCard(history),
  ];
  return { title, draw };
}

/** @param {Asset} asset */
const descriptionCard = ({ onchain_metadata: fields, onchain_metadata_standard: standard }) =>
  fields !== null &&
  card(
    { title: "Description", aside: ["The minter’s words", standard && `, as ${standard}`] },
    h("div.metadata", null, h("pre", null, JSON.stringify(fields, null, 2))),
  );
