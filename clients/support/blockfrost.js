// Asks Blockfrost's API, and holds each answer to the published schema of its route.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { blockfrostUrl, request } from "./devnet.js";

const published = new URL("../node_modules/@blockfrost/openapi/json-schema.json", import.meta.url);
// Ajv refuses `nullable` on a schema with no type, which allows null anyway. It also wants null listed in
// an enum that is `nullable`.
export const schemas = JSON.parse(readFileSync(published, "utf8"), (_, node) => {
  if (node?.nullable && !node.type) delete node.nullable;
  if (node?.nullable) node.enum?.push(null);
  return node;
});
const ajv = new Ajv({ strict: false, validateFormats: false });
/** @type {Map<string, boolean>} Each route asked, and whether it ever answered with more than nothing. */
export const asked = new Map();

/**
 * Takes out the two departures that docs/api.md lists: a slot may be under a second, and a repair leaves marks.
 * @param {string} key
 * @param {unknown} value
 */
function withoutDepartures(key, value) {
  if (["settles", "redacted_by", "superseded_by"].includes(key)) return undefined;
  return key === "slot_length" ? Math.ceil(Number(value)) : value;
}

/**
 * @param {string} route As Blockfrost's description spells it, with any query after it.
 * @param {...unknown} parts
 * @returns {Promise<any>}
 */
export async function get(route, ...parts) {
  const path = route.replace(/{\w+}/g, () => String(parts.shift()));
  const answer = await request(blockfrostUrl + path);
  const [name] = route.split("?");
  const [schema, checked] = [
    schemas[name].response[200],
    JSON.parse(JSON.stringify(answer), withoutDepartures),
  ];
  assert.ok(ajv.validate(schema, checked), `${path}: ${ajv.errorsText()}`);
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
