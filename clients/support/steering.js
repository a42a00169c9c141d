// Steers the devnet, as its operator.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { api, blockfrostUrl, devnet, request, step } from "./devnet.js";

export const folder = process.env.REPARO_DEVNET ?? "devnet";
export const SLOTS_A_MINUTE = 60_000 / devnet.slot_config.slotLength;

/**
 * @param {"advance" | "pause" | "resume" | "snapshot" | "revert"} command
 * @param {object} [body]
 */
export function steer(command, body = {}) {
  const token = readFileSync(join(folder, devnet.nodes[0].data, "operator.token"), "utf8").trim();
  return request(`${api}/reparo/v1/devnet/${command}`, { method: "POST", body, token });
}

/**
 * The step in which an SDK learns the chain's time, which the computer's clock no longer shows.
 * @param {string} name
 * @param {() => Promise<string>} send Sends a transaction that is valid from now, for a minute.
 */
export const stepAfterAJump = (name, send) =>
  step(`${name}: bound a transaction's validity after a jump`, async () => {
    const { slot } = await steer("advance", { by: "1h", empty: true });
    const { invalid_before, invalid_hereafter } = await request(`${blockfrostUrl}/txs/${await send()}`);
    assert.ok(Math.abs(invalid_before - slot) < SLOTS_A_MINUTE);
    assert.equal(invalid_hereafter - invalid_before, SLOTS_A_MINUTE);
  });
