// What surrounds every page: the node's name and health, and search.

import { h } from "../dom.js";
import { count } from "../format.js";
import { lock, operator } from "../operator.js";
import { state } from "../state.js";
import { badge, empty, heading, href, icon, notice } from "./parts.js";

/**
 * @param {string} route
 * @param {Child} page
 */
export const frame = (route, page) => [
  h(
    "header.top",
    null,
    h(
      "a.brand",
      { href: "#/" },
      h("img", { src: "assets/icon.svg", alt: "", width: 26, height: 26 }),
      h("b", null, "Reparo"),
      h("span.name", null, state.status.name),
    ),
    searchForm(),
    h(
      "div.tools",
      null,
      operator.token &&
        h(
          "button.quiet",
          { type: "button", onclick: lock },
          icon("unlock"),
          h("span", null, "Lock", h("span.wordy", null, " voting")),
        ),
      h("span.health", { role: "status" }, health()),
    ),
  ),
  h("div.alerts", { role: "alert" }, alerts()),
  h("main", { key: `page ${route}`, tabindex: -1, class: !state.reachable && "stale" }, page),
  state.loaded && footer(),
];

/** @param {string} problem */
export const problemPage = (problem) => ({
  title: "Nothing to show",
  draw: () => [heading("Error", "Nothing to show"), h("div.card", null, empty(problem))],
});

function searchForm() {
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    const text = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("q")).trim();
    if (!text) return;
    // The page that answers takes the focus, unless the box has it again by then.
    document.getElementById("search")?.blur();
    location.hash = href("search", text.toWellFormed());
  }
  const input = h("input", {
    id: "search",
    name: "q",
    type: "search",
    placeholder: "Block, transaction, address or proposal",
    "aria-label": "Search",
    autocomplete: "off",
    spellcheck: "false",
  });
  return h(
    "form.search",
    { role: "search", onsubmit },
    icon("search"),
    input,
    h("kbd", { "aria-hidden": "true" }, "/"),
  );
}

/** A node with no peers counts itself in sync, which is true only if no other pool makes blocks. */
const isAlone = () =>
  state.status.peers === 0 && state.pools.some((pool) => pool.id !== state.status.pool_id);

function health() {
  if (!state.reachable) return badge("Unreachable", "no", "no");
  if (!state.loaded) return badge("Connecting", "plain", "clock");
  if (!state.status.synced) return badge("Out of sync", "warn", "warning");
  return isAlone() ? badge("No peers", "warn", "warning") : badge("In sync", "yes", "yes");
}

function alerts() {
  if (!state.reachable) {
    return notice(
      "no",
      "warning",
      "The node does not answer, so this may be out of date. The page keeps trying.",
    );
  }
  if (!state.loaded) return null;
  const { synced, on_credit_from: onCredit, deep_forks: forks } = state.status;
  const cause =
    onCredit !== null
      ? `Block ${onCredit} came redacted, and the approval of that is still to come.`
      : "It is catching up.";
  return [
    !synced &&
      notice("warn", "warning", `The node is out of sync, so tallies and balances may be behind. ${cause}`),
    synced &&
      isAlone() &&
      notice(
        "warn",
        "warning",
        "The node has no peers, so it does not see the other pools’ blocks or votes.",
      ),
    forks.map(({ peer, shared_blocks: shared }) =>
      notice(
        "no",
        "warning",
        h("bdi", null, peer),
        ` shares only the first ${count(shared, "block")} with this node, a fork too deep to mend by itself. `,
        "Stop the side that should give way and run ",
        h("code", null, `reparo chain truncate --keep ${shared}`),
        " on it.",
      ),
    ),
  ];
}

const footer = () =>
  h(
    "footer",
    null,
    h("span", null, `Reparo ${state.chain.version}`),
    h("span", null, `Network magic ${state.chain.network_magic}`),
    h("a", { href: "reparo/v1/openapi.json" }, "OpenAPI"),
    h("a", { href: "metrics" }, "Metrics"),
  );
