// Runs examples against the devnet in $REPARO_DIR. Each argument names some, with commas, to run side by side.
// It stands between them and the first pool, and notes each answer of Blockfrost, Ogmios and Kupo for schemas.js.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import * as ws from "ws";
import { note } from "./answers.js";

/**
 * Gives the URL to use instead.
 * @param {string} server
 * @param {string} url
 */
async function record(server, url) {
  const { hostname: host, port } = new URL(url);
  const proxy = createServer((asked, reply) => {
    const { method, url: path, headers } = asked;
    const onward = request({ host, port, method, path, headers }, async (answer) => {
      const [status, body] = [answer.statusCode ?? 0, Buffer.concat(await answer.toArray())];
      if (!path?.startsWith("/reparo/"))
        note({ server, method, path, status, type: answer.headers["content-type"], body: body.toString() });
      reply.writeHead(status, answer.headers).end(body);
    });
    asked.pipe(onward);
  });
  // An example that is busy for a while must not find its connection closed.
  proxy.keepAliveTimeout = 0;
  // A WebSocket's bytes pass unchanged, so that each SDK's own library meets the node's.
  proxy.on("upgrade", (asked, client) => {
    const node = connect(Number(port), host);
    const headers = Object.entries(asked.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    node.write(`GET ${asked.url} HTTP/1.1\r\n${headers.join("")}\r\n`);
    const frames = new /** @type {any} */ (ws).Receiver();
    frames.on("message", (/** @type {Buffer} */ body) => note({ server, body: body.toString() }));
    // The node says nothing after its handshake until it is asked.
    node.once("data", () => node.on("data", (bytes) => frames.writable && frames.write(bytes)));
    client.pipe(node).pipe(client);
    client.on("error", () => node.destroy());
    node.on("error", () => client.destroy());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (proxy.address());
  return `http://127.0.0.1:${address.port}`;
}

// The examples get a folder that is the devnet's, but for those three URLs.
const real = process.env.REPARO_DIR ?? "devnet";
const entries = readdirSync(real).filter((name) => name !== "devnet.json");
const devnet = JSON.parse(readFileSync(join(real, "devnet.json"), "utf8"));
for (const [field, server] of Object.entries({ api: "blockfrost", ogmios: "ogmios", kupo: "kupo" }))
  devnet.nodes[0][field] = await record(server, devnet.nodes[0][field]);
const folder = join(real, "recorded", "devnet");
mkdirSync(folder, { recursive: true });
for (const name of entries) symlinkSync(join(real, name), join(folder, name));
writeFileSync(join(folder, "devnet.json"), JSON.stringify(devnet));

/** @param {string} example */
async function passes(example) {
  const runner = example.endsWith(".py") ? ".venv/bin/python" : process.execPath;
  const env = { ...process.env, REPARO_DEVNET: folder };
  const [status] = await once(spawn(runner, [example], { env, stdio: "inherit" }), "exit");
  if (status !== 0) console.log(`not ok ${example}`);
  return status === 0;
}

const outcomes = [];
for (const together of process.argv.slice(2))
  outcomes.push(...(await Promise.all(together.split(",").map(passes))));
process.exit(outcomes.every(Boolean) ? 0 : 1);
