import { appendFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Keeps an answer for schemas.js, if $REPARO_ANSWERS names a folder.
 * @param {object} answer
 */
export function note(answer) {
  const folder = process.env.REPARO_ANSWERS;
  if (folder) appendFileSync(join(folder, "sdks.jsonl"), `${JSON.stringify(answer)}\n`);
}
