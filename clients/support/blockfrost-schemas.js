// Blockfrost's published description.

import { readFileSync } from "node:fs";
import { Ajv } from "ajv";

const published = new URL("../node_modules/@blockfrost/openapi/json-schema.json", import.meta.url);
// Ajv refuses `nullable` on a schema with no type, which allows null anyway. It also wants null listed in
// an enum that is `nullable`.
export const schemas = JSON.parse(readFileSync(published, "utf8"), (_, node) => {
  if (node?.nullable && !node.type) delete node.nullable;
  if (node?.nullable) node.enum?.push(null);
  return node;
});
const ajv = new Ajv({ strict: false, validateFormats: false });

/**
 * Takes out the two departures that docs/api.md lists: a slot may be under a second, and a repair leaves marks.
 * @param {string} key
 * @param {unknown} value
 */
export function withoutDepartures(key, value) {
  if (["settles", "redacted_by", "superseded_by"].includes(key)) return undefined;
  return key === "slot_length" ? Math.ceil(Number(value)) : value;
}

/**
 * What is wrong with an answer, by the published schema.
 * @param {string} route As Blockfrost's description spells it.
 * @param {number} status
 * @param {string} body
 */
export function faultOf(route, status, body) {
  // All errors have one form, and no route lists every status that HTTP may give.
  const schema = status === 200 ? schemas[route].response[200] : schemas["/health"].response[400];
  return ajv.validate(schema, JSON.parse(body, withoutDepartures)) ? undefined : ajv.errorsText();
}

/**
 * Of two routes that fit a path, the one that first spells a part out.
 * @param {string} path
 */
export function routeOf(path) {
  const parts = (/** @type {string} */ text) => text.split("/").filter(Boolean);
  const asked = parts(path.split("?")[0]).slice(2);
  const fits = (/** @type {string[]} */ route) =>
    route.length === asked.length && route.every((part, at) => part[0] === "{" || part === asked[at]);
  // A brace sorts after every letter.
  return Object.keys(schemas)
    .sort()
    .find((route) => fits(parts(route)));
}
