// Holds every answer of Blockfrost, Ogmios and Kupo that was noted in $REPARO_ANSWERS to their published schemas.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Ajv } from "ajv";
import YAML from "yaml";
import { faultOf, routeOf } from "./support/blockfrost-schemas.js";

/** @typedef {{server: string, method?: string, path?: string, status?: number, type?: string, body: string}} Answer */

const vectors = process.env.REPARO_VECTORS ?? fileURLToPath(new URL("../../shared/vectors", import.meta.url));
if (!existsSync(vectors)) {
  assert.ok(!process.env.CI, `no test vectors at ${vectors}; set REPARO_VECTORS`);
  console.log("skipped schemas: no test vectors; set REPARO_VECTORS to run it");
  process.exit();
}

/**
 * Mends what makes a schema refuse its own examples.
 * @param {string} path
 */
function load(path) {
  const text = readFileSync(join(vectors, path), "utf8");
  return JSON.parse(
    path.endsWith(".json") ? text : JSON.stringify(YAML.parse(text, { merge: true })),
    (key, node) => {
      if (key === "propertyNames") return undefined;
      if (key === "type" && node === null) return "null";
      if (key === "pattern" && typeof node === "string") {
        // Those of /health fit no real hash or version beyond their first word. Kupo's lack an escape.
        return node.startsWith("/") ? node.match(/\^\w*/)?.[0] : node.replace("(*|", "(\\*|");
      }
      // The forms of one of Kupo's addresses differ only in their encoding, which Ajv does not read.
      const encodings = node?.oneOf?.every((/** @type {any} */ form) => form.contentEncoding);
      return encodings ? { anyOf: node.oneOf } : node;
    },
  );
}

const [ogmios, cardano, health] = ["ogmios.json", "cardano.json", "openapi.yaml"].map((name) =>
  load(`ogmios/v6.14/${name}`),
);
const kupo = load("kupo/v2.12.0.yaml");
// It requires a field that it forbids.
ogmios.properties.RpcError.properties.error.required = ["code", "message"];
// It too requires a field that it forbids. Ogmios sends Byron's own parameters, and Python's client takes no others.
const byron = cardano.definitions["Genesis<Byron>"];
byron.required = Object.keys(byron.properties);
byron.properties.updatableParameters.$ref = "cardano.json#/definitions/BootstrapProtocolParameters";

const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false, inlineRefs: false });
ajv.addSchema([ogmios, cardano, { $id: "health", components: health.components }, { $id: "kupo", ...kupo }]);

/** @param {string[]} steps */
const pointer = (steps) => steps.map((step) => encodeURIComponent(step.replaceAll("/", "~1"))).join("/");

/** @type {Map<string, string>} The schema of each method's response. */
const responses = new Map(
  Object.keys(ogmios.properties)
    .filter((name) => `${name}Response` in ogmios.properties)
    .map((name) => [ogmios.properties[name].properties.method.enum[0], `${name}Response`]),
);

/**
 * The name under which an answer is counted, and the schema that its body must meet.
 * @param {Answer} answer
 * @param {any} body
 * @returns {[string, string]}
 */
function schemaOf({ server, method = "", path = "", status, type = "" }, body) {
  if (server === "ogmios") {
    if (path === "/health") return ["ogmios /health", "health#/components/schemas/Health"];
    // Errors of JSON-RPC itself have one schema, whatever the method.
    if (body.error?.code < 0 && !body.error.data) {
      delete body.method;
      return ["ogmios errors", "ogmios.json#/properties/RpcError"];
    }
    return [`ogmios ${body.method}`, `ogmios.json#/properties/${responses.get(body.method)}`];
  }
  const [, first, rest] = path.split("?")[0].split("/");
  const route = Object.keys(kupo.paths).find((each) =>
    rest ? each.startsWith(`/${first}/`) : each === `/${first}`,
  );
  if (Number(status) >= 400) return ["kupo errors", "kupo#/components/schemas/BadRequest"];
  const steps = [
    "paths",
    route ?? "",
    method.toLowerCase(),
    "responses",
    `${status}`,
    "content",
    type,
    "schema",
  ];
  return [`kupo ${method} ${route}`, `kupo#/${pointer(steps)}`];
}

/**
 * @param {Answer} answer
 * @returns {[string, string | undefined]} Its name, and what is wrong with it.
 */
function check(answer) {
  if (answer.server === "blockfrost") {
    const [route = "", status] = [routeOf(answer.path ?? ""), Number(answer.status)];
    return [`blockfrost ${status === 200 ? route : "errors"}`, faultOf(route, status, answer.body)];
  }
  const body = answer.type?.startsWith("text/") ? answer.body : JSON.parse(answer.body);
  const [name, schema] = schemaOf(answer, body);
  return [name, ajv.validate(schema, body) ? undefined : ajv.errorsText()];
}

const folder = process.env.REPARO_ANSWERS ?? assert.fail("set REPARO_ANSWERS");
const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), "utf8").split("\n"));
/** @type {Answer[]} */
const answers = [...new Set(lines)].filter(Boolean).map((line) => JSON.parse(line));
const [seen, faults] = [new Set(), new Map()];
for (const answer of answers) {
  const [name, fault] = check(answer);
  if (fault) faults.set(name, `${name}: ${fault.slice(0, 1000)}\n${answer.body.slice(0, 2000)}`);
  seen.add(name);
}
assert.ok(faults.size === 0, [...faults.values()].join("\n\n"));

// The check can fail: a real answer with a field renamed does.
for (const [server, field] of [
  ["blockfrost", '"min_fee_a"'],
  ["ogmios", '"minFeeCoefficient"'],
  ["kupo", '"coins"'],
]) {
  const real = answers.find((answer) => answer.server === server && answer.body.includes(field));
  assert.ok(
    real && check({ ...real, body: real.body.replace(field, '"renamed"') })[1],
    `${server} is not checked`,
  );
}

// The system tests ask for everything. The SDKs alone do not.
if (readdirSync(folder).length > 1) {
  const routes = Object.keys(kupo.paths).map((route) => `kupo GET ${route}`);
  const all = [...[...responses.keys()].map((method) => `ogmios ${method}`), "ogmios /health", ...routes];
  assert.deepEqual(
    all.filter((name) => !seen.has(name)),
    [],
    "never asked",
  );
}
console.log(`ok schemas: ${answers.length} answers of ${seen.size} kinds are as published`);
