// Asks Blockfrost's API, and holds each answer to the published schema of its route.

import assert from "node:assert/strict";
import { faultOf, schemas, withoutDepartures } from "./blockfrost-schemas.js";
import { blockfrostUrl, request } from "./devnet.js";

/** @type {Map<string, boolean>} Each route asked, and whether it ever answered with more than nothing. */
export const asked = new Map();

/**
 * @param {string} route As Blockfrost's description spells it, with any query after it.
 * @param {...unknown} parts
 * @returns {Promise<any>}
 */
export async function get(route, ...parts) {
  const path = route.replace(/{\w+}/g, () => String(parts.shift()));
  const answer = await request(blockfrostUrl + path);
  const [name] = route.split("?");
  const [schema, body] = [schemas[name].response[200], JSON.stringify(answer)];
  assert.ifError(faultOf(name, 200, body)?.concat(` at ${path}`));
  const checked = JSON.parse(body, withoutDepartures);
  const [rows, fields] = Array.isArray(checked)
    ? [checked, schema.items.properties]
    : [[checked], schema.properties];
  for (const row of fields ? rows : []) {
    // Clients read optional fields too, so all but `error` must be there, and no other.
    const names = (/** @type {object} */ object) =>
      Object.keys(object)
        .filter((key) => key !== "error")
        .sort();
    assert.deepEqual(names(row), names(fields), path);
  }
  asked.set(name, asked.get(name) || Object.keys(answer).length > 0);
  return answer;
}

/**
 * Every page of a list.
 * @param {string} route
 * @param {...unknown} parts
 */
export async function getList(route, ...parts) {
  const rows = [];
  for (let page = 1; rows.length === 100 * (page - 1); page++)
    rows.push(...(await get(`${route}?page=${page}`, ...parts)));
  return rows;
}

/**
 * As `get`, but null for a 404.
 * @param {string} route
 * @param {...unknown} parts
 */
export const find = (route, ...parts) =>
  get(route, ...parts).catch((error) =>
    error.message.includes('"status_code":404') ? null : Promise.reject(error),
  );
