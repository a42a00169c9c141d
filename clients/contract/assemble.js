// Assembles each .uplc file into its .plutus file, or with --check fails if one is out of date.
//
// Both are Plutus V3 validators, whose context is [tx, redeemer, Spending(output, Just(datum))].
// Keep each application in the source to one argument, as this parser silently drops any others.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { UPLCProgram, compileUPLC, parseUPLCText } from "@harmoniclabs/uplc";
import { applyDoubleCborEncoding } from "@lucid-evolution/lucid";

const SCRIPTS = {
  hashlock: "Spendable by whoever knows the SHA-256 preimage of the datum",
  vesting: "With the datum (beneficiary, deadline), spendable from then on with that first required signer",
};

for (const [name, description] of Object.entries(SCRIPTS)) {
  const source = readFileSync(new URL(`${name}.uplc`, import.meta.url), "utf8");
  const flat = compileUPLC(new UPLCProgram([1, 1, 0], parseUPLCText(source))).toBuffer().buffer;
  const cborHex = applyDoubleCborEncoding(Buffer.from(flat).toString("hex"));
  const file = new URL(`${name}.plutus`, import.meta.url);
  const text = `${JSON.stringify({ type: "PlutusScriptV3", description, cborHex }, null, 2)}\n`;
  if (process.argv.includes("--check")) {
    assert.equal(readFileSync(file, "utf8"), text, "run `node contract/assemble.js`");
  } else {
    writeFileSync(file, text);
  }
}
