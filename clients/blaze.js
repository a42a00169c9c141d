// Blaze through Blockfrost's API: pay, mint, a Plutus script.

import { Blockfrost } from "@blaze-cardano/sdk";
import { tryBlaze } from "./support/blaze.js";
import { blockfrostUrl } from "./support/devnet.js";

const provider = new Blockfrost({ network: "cardano-preview", projectId: "devnet" });
provider.url = `${blockfrostUrl}/`;
await tryBlaze("blaze", provider);
