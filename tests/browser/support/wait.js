import { setTimeout as pause } from "node:timers/promises";

/** Generous, as a busy machine is no fault of the product's. */
export const PATIENCE_MILLIS = 90_000;

/** Resolves to the first truthy value that `probe` gives. */
export async function until(what, probe) {
  const deadline = Date.now() + PATIENCE_MILLIS;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await pause(20);
  }
}
