// What surrounds every page: the node's name and health, search, the sections, and what needs the operator.

import { h } from "../dom.js";
import { count, sentence } from "../format.js";
import { lock, operator } from "../operator.js";
import { state } from "../state.js";
import { badge, empty, heading, href, icon, notice } from "./parts.js";

/** Each with its first page, and the other pages that belong to it. */
const SECTIONS = [
  ["Overview", ""],
  ["Repairs", "proposals/1", "proposal"],
  ["Governance", "actions/1", "action"],
  ["Epoch", "epoch/latest"],
  ["Pools", "pools", "pool"],
  ["Assets", "assets", "asset", "policy"],
  ["Scripts", "scripts", "script"],
  ["Mempool", "mempool"],
];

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
  sections(route.split("/")[1] ?? ""),
  h("div.alerts", { role: "alert" }, alerts(), voteReminder(route)),
  h("main", { key: `page ${route}`, tabindex: -1, class: !state.reachable && "stale" }, page),
  state.loaded && footer(),
];

/** @param {string} problem */
export const problemPage = (problem) => ({
  title: "Nothing to show",
  draw: () => [heading("Error", "Nothing to show"), h("div.card", null, empty(problem))],
});

/** @param {string} page */
function sections(page) {
  const link = (/** @type {string[]} */ [name, first, ...others]) =>
    h(
      "a",
      { href: `#/${first}`, "aria-current": [first.split("/")[0], ...others].includes(page) && "page" },
      name,
    );
  return h("nav.sections", { "aria-label": "Sections" }, SECTIONS.map(link));
}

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
    placeholder: "Search by id, address, name, height or epoch",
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

function health() {
  if (!state.reachable) return badge("Unreachable", "no", "no");
  if (!state.loaded) return badge("Connecting", "plain", "clock");
  const { health, paused } = state.status;
  const { length } = health.problems;
  if (length > 0) return badge(count(length, "problem"), health.healthy ? "warn" : "no", "warning");
  return paused ? badge("Paused", "plain", "clock") : badge("Healthy", "yes", "yes");
}

function alerts() {
  if (!state.reachable) {
    return notice(
      "no",
      "warning",
      "The node does not answer, so this may be out of date. The page keeps trying.",
    );
  }
  const problem = (/** @type {Problem} */ { code, grave, text, remedy }) =>
    h(
      "div",
      { "data-problem": code },
      notice(grave ? "no" : "warn", "warning", h("b", null, sentence(text)), " ", withCode(sentence(remedy))),
    );
  return state.loaded && state.status.health.problems.map(problem);
}

/**
 * The node puts commands between backticks.
 * @param {string} text
 */
const withCode = (text) => text.split("`").map((part, at) => (at % 2 ? h("code", null, part) : part));

export const awaitingVote = () => state.status.proposals?.filter((proposal) => proposal.vote_unset) ?? [];

/**
 * The front page and a proposal's own show the buttons already.
 * @param {string} route
 */
function voteReminder(route) {
  const due = awaitingVote().filter(({ id }) => route !== href("proposal", id));
  return (
    state.reachable &&
    route.length > "#/".length &&
    due.length > 0 &&
    notice(
      "accent",
      "ballot",
      "This pool has not chosen its vote on ",
      h(
        "a",
        { href: due.length > 1 ? "#/" : href("proposal", due[0].id) },
        count(due.length, route.startsWith("#/proposal/") ? "other proposal" : "proposal"),
      ),
      ".",
    )
  );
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
