// Where the examples find Ogmios and Kupo: at the devnet's first pool.

import { devnet } from "./devnet.js";

export const pools = /** @type {(typeof devnet.nodes[0] & {ogmios: string, kupo: string})[]} */ (
  devnet.nodes
);
export const { ogmios: ogmiosUrl, kupo: kupoUrl } = pools[0];
export const ogmiosSocketUrl = ogmiosUrl.replace("http", "ws");
