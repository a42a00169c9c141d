import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { before, it } from "node:test";

import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";

import { ROOT } from "../support/devnet.js";
import { askOfGovernance } from "./actions.js";

const METHODS = ["get", "put", "post", "delete", "patch"];
const UNKNOWN = "0".repeat(64);

const shapeOf = (path) => path.replace(/\{[^}]*\}/g, "{}");

export function openApiSuite(world) {
  let description, ajv;
  const checks = new Map();

  const send = (method, path, { body, token } = {}) =>
    fetch(`${world.devnet.url}/reparo/v1${path}`, {
      method: method.toUpperCase(),
      headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify(body),
    });
  const operations = () =>
    Object.entries(description.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => ({ path, method, ...operation })),
    );
  const templateOf = (path) =>
    Object.keys(description.paths).find((template) =>
      new RegExp(`^${template.replace(/\{[^}]*\}/g, "[^/]+")}$`).test(path),
    );

  function validate(holder, value, label) {
    const { content } = holder.$ref
      ? description.components.responses[holder.$ref.split("/").at(-1)]
      : holder;
    const { schema } = content["application/json"];
    if (!checks.has(schema)) checks.set(schema, ajv.compile(inAjv(schema)));
    const check = checks.get(schema);
    assert.ok(check(value), `${label}: ${ajv.errorsText(check.errors)} in ${JSON.stringify(value)}`);
  }

  before(async () => {
    description = await world.devnet.get("openapi.json");
    ajv = new Ajv({
      strict: true,
      allErrors: true,
      inlineRefs: false,
      schemas: [{ $id: "reparo", $defs: inAjv(description.components.schemas) }],
    });
  });

  it("that is valid OpenAPI 3.1, with no object left open", async () => {
    const validator = new Validator();
    assert.deepEqual(await validator.validate(structuredClone(description)), { valid: true });
    assert.equal(validator.version, "3.1");
    JSON.stringify(description.components.schemas, (name, schema) => {
      if (schema?.properties) assert.equal(schema.additionalProperties, false, name);
      return schema;
    });
  });

  it("that has every route in the source, with all of its methods", async () => {
    const folder = join(ROOT, "api/src");
    const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".rs"));
    const served = new Set();
    for (const file of files) {
      for (const [, path] of readFileSync(join(folder, file), "utf8").matchAll(/\.route\(\s*"([^"]+)"/g)) {
        // No route takes this method, so the answer tells whether the path is one of those under /reparo/v1.
        if ((await send("patch", path.replace(/\{[^}]*\}/g, "0"))).status !== 405) continue;
        // One of Blockfrost's paths, such as /blocks/latest, may happen to fit a template of ours.
        served.add(shapeOf((file.startsWith("blockfrost") && templateOf(path)) || path));
      }
    }
    assert.deepEqual([...served].sort(), Object.keys(description.paths).map(shapeOf).sort());
    for (const [path, item] of Object.entries(description.paths)) {
      for (const method of METHODS.filter((method) => !item[method])) {
        assert.equal((await send(method, path.replace(/\{[^}]*\}/g, "0"))).status, 405, `${method} ${path}`);
      }
    }
  });

  it("that real answers fit, for every status that it lists", async () => {
    const seen = new Set();
    async function expect(status, request, options = {}) {
      const [method, path] = request.split(" ");
      const template = templateOf(path.split("?")[0]);
      const operation = description.paths[template][method];
      const response = await send(method, path, options);
      const answer = await response.json();
      assert.equal(response.status, status, `${request}: ${answer.message}`);
      assert.equal(response.headers.get("content-type"), "application/json");
      validate(operation.responses[status] ?? operation.responses.default, answer, request);
      if (status === 200 && operation.requestBody)
        validate(operation.requestBody, options.body, `the body of ${request}`);
      seen.add(`${operation.operationId} ${status}`);
      return answer;
    }
    for (const ask of [askOfNode, askOfChain, askOfRepairs, askOfWallets, askOfGovernance, askOfDevnet])
      await ask(expect, world);
    const listed = operations().flatMap(({ operationId, responses }) =>
      Object.keys(responses).map((status) => `${operationId} ${status}`),
    );
    assert.deepEqual(
      listed.filter((entry) => !entry.endsWith("default") && !seen.has(entry)),
      [],
    );
  });
}

/** The same schema, with its references into the one document that Ajv holds. */
const inAjv = (schema) =>
  JSON.parse(JSON.stringify(schema).replaceAll("#/components/schemas/", () => "reparo#/$defs/"));

async function askOfNode(expect, { devnet }) {
  const [{ token }] = devnet.pools;
  for (const path of ["/status", "/events", "/openapi.json"]) await expect(200, `get ${path}`);
  for (const request of ["get /operator", "get /schedule", "put /partition"]) await expect(401, request);
  await expect(200, "get /operator", { token });
  await expect(200, "get /schedule", { token });
  await expect(400, "get /schedule?epoch=soon", { token });
  await expect(404, "get /schedule?epoch=999", { token });
  await expect(200, "put /partition", { token, body: { refuse: [] } });
  await expect(422, "put /partition", { token, body: { peers: [] } });
}

async function askOfDevnet(expect, { devnet }) {
  const [{ token }] = devnet.pools;
  const name = "described";
  for (const [command, body] of [
    ["resume"],
    ["pause"],
    ["snapshot", { name }],
    ["advance", { by: "2slots" }],
    ["rollback", { blocks: 1 }],
    ["revert", { name }],
    ["follow"],
  ]) {
    await expect(401, `post /devnet/${command}`, { body });
    await expect(200, `post /devnet/${command}`, { token, body });
  }
}

async function askOfChain(expect, { devnet, theft, messages }) {
  const redacted = await devnet.blockOf(messages.erased);
  const { poll } = await devnet.get(`proposals/${theft.proposal}`);
  for (const path of [
    "/chain",
    "/pools",
    `/pools/${devnet.pools[0].pool_id}`,
    `/pools/${"0".repeat(56)}`,
    "/epochs",
    `/epochs/${poll.applies.epoch}`,
    "/blocks",
    "/blocks/0",
    `/blocks/${redacted.hash}`,
  ]) {
    await expect(200, `get ${path}`);
  }
  for (const text of ["1", theft.proposal, messages.marked, devnet.addresses.user1, "pool1"]) {
    assert.notDeepEqual(await expect(200, `get /search?q=${text}`), []);
  }
  for (const path of [
    "/epochs?count=0",
    "/epochs/x",
    "/pools/x",
    "/blocks?count=101",
    "/blocks/x",
    "/search?q=ab",
  ])
    await expect(400, `get ${path}`);
  for (const path of ["/epochs/999", `/blocks/${UNKNOWN}`]) await expect(404, `get ${path}`);
}

async function askOfRepairs(expect, { devnet, theft, messages }) {
  const [{ token }] = devnet.pools;
  const tx = await devnet.send("wallet", "pay", "user1", "5ada", "--wallet", "user3");
  const { plan } = await expect(200, "post /plans", { body: { replace: tx, hold: false, bounty: "1ada" } });
  await expect(200, "post /quotes", { body: { ...plan, return_address: devnet.addresses.user1 } });
  await expect(400, "post /plans", { body: {} });
  await expect(404, "post /plans", { body: { replace: UNKNOWN } });
  await expect(400, "post /quotes", { body: { version: 1 } });
  await expect(413, "post /quotes", { body: { version: 1, reason: "x".repeat(1 << 20) } });
  for (const path of ["/plans", "/quotes"]) await expect(422, `post ${path}`, { body: { colour: "red" } });

  const open = await devnet.propose([], "--target", `${tx}#0`, "--to", "user2");
  const vote = { token, body: { vote: "no" } };
  await expect(200, `put /votes/${open}`, vote);
  await expect(400, "put /votes/xyz", vote);
  await expect(401, `put /votes/${open}`, { body: vote.body });
  await expect(404, `put /votes/${UNKNOWN}`, vote);
  await expect(409, `put /votes/${theft.proposal}`, vote);
  await expect(422, `put /votes/${open}`, { token, body: { vote: "maybe" } });

  const subjects = [
    theft.transactions[0],
    theft.proposal,
    messages.erased,
    messages.contested,
    devnet.addresses["pool3-owner"],
  ];
  const mentions = await Promise.all(subjects.map((subject) => expect(200, `get /mentions/${subject}`)));
  assert.deepEqual(
    mentions.map((all) => all.map(({ role }) => role).join()),
    ["takes", "proposes", "erased", "redacts", "takes,gives"],
  );
  for (const path of ["/proposals", `/proposals/${open}`, `/traces/${theft.transactions[0]}`])
    await expect(200, `get ${path}`);
  for (const path of ["/proposals?page=0", "/proposals/xyz", "/mentions/xyz", "/traces/xyz"])
    await expect(400, `get ${path}`);
  for (const path of ["/proposals", "/traces"]) await expect(404, `get ${path}/${UNKNOWN}`);
}

async function askOfWallets(expect, { devnet, theft }) {
  const address = devnet.addresses.user2;
  const delegation = await devnet.send("wallet", "delegate", "pool2", "--wallet", "user3");
  for (const path of [
    `/funds/${address}`,
    `/funds/${devnet.addresses.user1}`,
    `/txs/${theft.proposal}`,
    `/txs/${delegation}/deeds`,
  ])
    await expect(200, `get ${path}`);
  for (const path of ["/funds/xyz", "/txs/xyz", "/txs/xyz/deeds"]) await expect(400, `get ${path}`);
  for (const path of ["", "/deeds"]) await expect(404, `get /txs/${UNKNOWN}${path}`);
  // The faucet waits for a block.
  await devnet.steer("resume");
  await expect(200, "post /faucet", { body: { address, amount: "2ada" } });
  await devnet.steer("pause");
  await expect(400, "post /faucet", { body: { address, amount: 1 } });
  await expect(422, "post /faucet", { body: {} });
}
