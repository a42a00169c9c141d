// Picks the page that the URL's fragment names, loads it again with each new block, and draws it.

import { Refusal, explain } from "./api.js";
import { patch } from "./dom.js";
import { accountPage, addressPage } from "./explorer/address.js";
import { assetPage, assetsPage, policyPage } from "./explorer/asset.js";
import { blockPage } from "./explorer/block.js";
import { epochPage } from "./explorer/epoch.js";
import { rewindAll } from "./explorer/listing.js";
import { mempoolPage } from "./explorer/mempool.js";
import { poolPage, poolsPage } from "./explorer/pool.js";
import { scriptPage, scriptsPage } from "./explorer/script.js";
import { searchPage } from "./explorer/search.js";
import { transactionPage } from "./explorer/transaction.js";
import { visible } from "./format.js";
import { takeTokenFromUrl } from "./operator.js";
import { on, refresh, state } from "./state.js";
import { actionPage, actionsPage } from "./views/actions.js";
import { awaitingVote, frame, problemPage } from "./views/frame.js";
import { hideAll } from "./views/metadata.js";
import { overviewPage, proposalsPage } from "./views/overview.js";
import { proposalPage } from "./views/proposal.js";

/** @import { Page, Drawing } from "./views/parts.js" */

const POLL_MILLIS = 750;
/** @type {Map<string, Page>} */
const PAGES = new Map([
  ["", overviewPage],
  ["proposals", proposalsPage],
  ["proposal", proposalPage],
  ["actions", actionsPage],
  ["action", actionPage],
  ["block", blockPage],
  ["transaction", transactionPage],
  ["address", addressPage],
  ["account", accountPage],
  ["pools", poolsPage],
  ["pool", poolPage],
  ["assets", assetsPage],
  ["asset", assetPage],
  ["policy", policyPage],
  ["scripts", scriptsPage],
  ["script", scriptPage],
  ["epoch", epochPage],
  ["mempool", mempoolPage],
  ["search", searchPage],
]);

/** @type {{ route: string, drawing: Drawing | null }} */
let shown = { route: "", drawing: null };
/** Only the latest load may show, however the answers are ordered. */
let latestLoad = 0;

function draw() {
  const { route, drawing } = shown;
  const due = awaitingVote().length;
  const names = [drawing?.title, state.status.name, "Reparo"].filter(Boolean).join(" · ");
  const title = due ? `(${due}) ${names}` : names;
  if (document.title !== visible(title)) document.title = visible(title);
  patch(/** @type {Element} */ (document.getElementById("app")), frame(route, drawing?.draw()));
}

/** @param {string} route */
async function open(route) {
  const [, name = "", ...rest] = route.split("/");
  try {
    const page = PAGES.get(name);
    if (!page) throw new URIError();
    return await page(decodeURIComponent(rest.join("/")));
  } catch (error) {
    if (error instanceof URIError) return problemPage("The dashboard has no such page.");
    if (error instanceof Refusal && error.status !== 503) return problemPage(explain(error));
    throw error;
  }
}

async function load() {
  const [ticket, route] = [++latestLoad, location.hash];
  const drawing = await open(route);
  // A search with one match has moved on to it.
  if (ticket !== latestLoad || route !== location.hash) return;
  const arrived = shown.drawing !== null && shown.route !== route;
  shown = { route, drawing };
  draw();
  if (arrived) {
    scrollTo(0, 0);
    // A slow page must not take the keyboard from someone who is already typing the next search.
    if (document.activeElement?.id !== "search")
      document.querySelector("main")?.focus({ preventScroll: true });
  }
}

/** @param {() => Promise<unknown>} step */
async function attempt(step) {
  try {
    await step();
  } catch (error) {
    // A fault of the page's own must not pass for an outage in silence.
    if (state.reachable && !(error instanceof Refusal)) console.warn(error);
    state.reachable = false;
  }
  draw();
}

async function poll() {
  try {
    if (!document.hidden || !state.loaded) await attempt(async () => (await refresh()) && load());
  } finally {
    setTimeout(poll, POLL_MILLIS);
  }
}

const loadNow = () => state.loaded && attempt(load);

on("redraw", draw);
on("reload", loadNow);
addEventListener("hashchange", () => {
  takeTokenFromUrl();
  hideAll();
  rewindAll();
  loadNow();
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  document.getElementById("search")?.focus();
});

takeTokenFromUrl();
draw();
poll();
