// Where the examples find Ogmios and Kupo: $OGMIOS_URL and $KUPO_URL, or else the devnet's first pool.

import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { devnet } from "./devnet.js";

export const pools = /** @type {(typeof devnet.nodes[0] & {ogmios: string, kupo: string})[]} */ (
  devnet.nodes
);
export const ogmiosUrl = process.env.OGMIOS_URL ?? pools[0].ogmios;
export const ogmiosSocketUrl = ogmiosUrl.replace("http", "ws");
export const kupoUrl = process.env.KUPO_URL ?? pools[0].kupo;

/**
 * Keeps an answer for schemas.js, if $REPARO_ANSWERS names a folder.
 * @param {object} answer
 */
export function note(answer) {
  const folder = process.env.REPARO_ANSWERS;
  if (folder) appendFileSync(join(folder, "sdks.jsonl"), `${JSON.stringify(answer)}\n`);
}
