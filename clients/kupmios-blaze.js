// Blaze through Ogmios and Kupo: pay, mint, a Plutus script.

import { Unwrapped } from "@blaze-cardano/ogmios";
import { Kupmios } from "@blaze-cardano/sdk";
import { tryBlaze } from "./support/blaze.js";
import { kupoUrl, ogmiosSocketUrl } from "./support/bridges.js";

const ogmios = await Unwrapped.Ogmios.new(ogmiosSocketUrl);
// The two packages declare the class apart.
await tryBlaze("blaze, kupmios", new Kupmios(kupoUrl, /** @type {any} */ (ogmios)));

// The WebSocket would keep the process alive, and `kill` never returns.
process.exit();
