// The operator's token, and the votes that it allows.
//
// The token lives in this tab's session storage and travels in a header that only this page adds. No cookie
// exists, so no other site can make the browser send it.

import { Refusal, explain, reparo } from "./api.js";
import { redraw, reload } from "./state.js";

const STORAGE_KEY = "reparo.token";
const WRONG_TOKEN = "That is not this node’s token.";

export const operator = {
  token: remember(),
  /** Why the last token was not taken. */
  problem: "",
  /**
   * What came of the last vote, by proposal.
   * @type {Map<string, { failed: boolean, text: string }>}
   */
  outcomes: new Map(),
};

/**
 * Stores or clears the token if given one, and returns what is stored. A browser may forbid storage.
 * @param {string | null} [token]
 */
function remember(token) {
  try {
    if (token) sessionStorage.setItem(STORAGE_KEY, token);
    if (token === null) sessionStorage.removeItem(STORAGE_KEY);
    return sessionStorage.getItem(STORAGE_KEY);
  } catch {
    return token ?? null;
  }
}

/** @param {string | null} token */
const proof = (token) => ({ Authorization: `Bearer ${token}` });

/** @param {unknown} error */
const isUnauthorised = (error) => error instanceof Refusal && error.status === 401;

/**
 * Keeps a token only if the node takes it, so a link with a wrong one cannot displace the right one.
 * @param {string} text
 */
export async function unlock(text) {
  const token = text.trim();
  try {
    if (!/^[ -~]+$/.test(token)) throw new Refusal(401, "a header cannot hold it");
    await reparo("operator", { headers: proof(token) });
    Object.assign(operator, { token: remember(token), problem: "" });
    operator.outcomes.clear();
  } catch (error) {
    operator.problem = isUnauthorised(error) ? WRONG_TOKEN : explain(error);
  }
  redraw();
}

export function lock() {
  Object.assign(operator, { token: remember(null), problem: "" });
  operator.outcomes.clear();
  redraw();
}

/** Takes the token out of `#token=…`, and so out of the address bar and this tab's history. */
export function takeTokenFromUrl() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token === null) return;
  history.replaceState(null, "", location.pathname);
  unlock(token);
}

/**
 * @param {string} id
 * @param {Vote} vote
 */
export async function cast(id, vote) {
  const headers = { ...proof(operator.token), "Content-Type": "application/json" };
  try {
    await reparo(`votes/${id}`, { method: "PUT", headers, body: JSON.stringify({ vote }) });
    operator.outcomes.set(id, { failed: false, text: "Vote saved." });
  } catch (error) {
    if (isUnauthorised(error)) lock();
    const cause = isUnauthorised(error) ? "The node no longer takes this token." : explain(error);
    operator.outcomes.set(id, { failed: true, text: `The vote was not confirmed. ${cause}` });
  }
  reload();
}
