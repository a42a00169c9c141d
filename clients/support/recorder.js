// Stands between the SDKs and the first pool's Ogmios and Kupo, and notes each answer for schemas.js.
// It prints its two URLs on one line, and runs until it is stopped.

import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import * as ws from "ws";
import { note, pools } from "./bridges.js";

/** @param {"ogmios" | "kupo"} server */
async function record(server) {
  const { hostname: host, port } = new URL(pools[0][server]);
  const proxy = createServer((asked, reply) => {
    const { method, url: path, headers } = asked;
    const onward = request({ host, port, method, path, headers }, async (answer) => {
      const [status, body] = [answer.statusCode ?? 0, Buffer.concat(await answer.toArray())];
      note({ server, method, path, status, type: answer.headers["content-type"], body: body.toString() });
      reply.writeHead(status, answer.headers).end(body);
    });
    asked.pipe(onward);
  });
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
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (proxy.address()).port}`;
}

console.log(await record("ogmios"), await record("kupo"));
