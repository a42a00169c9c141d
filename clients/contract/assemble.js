// Assembles hashlock.uplc into hashlock.plutus, or with --check fails if that file is out of date.
//
// The script is a Plutus V3 validator. It takes the redeemer and the datum out of its context,
// [tx, redeemer, Spending(output, Just(datum))], and succeeds if the datum is the SHA-256 of the redeemer.
// Keep each application in the source to one argument, as this parser silently drops any others.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { UPLCProgram, compileUPLC, parseUPLCText } from "@harmoniclabs/uplc";
import { applyDoubleCborEncoding } from "@lucid-evolution/lucid";

const source = readFileSync(new URL("hashlock.uplc", import.meta.url), "utf8");
const flat = compileUPLC(new UPLCProgram([1, 1, 0], parseUPLCText(source))).toBuffer().buffer;
const envelope = {
  type: "PlutusScriptV3",
  description: "Spendable by whoever knows the SHA-256 preimage of the datum",
  cborHex: applyDoubleCborEncoding(Buffer.from(flat).toString("hex")),
};

const [file, text] = [new URL("hashlock.plutus", import.meta.url), `${JSON.stringify(envelope, null, 2)}\n`];
if (process.argv.includes("--check")) {
  assert.equal(readFileSync(file, "utf8"), text, "run `node contract/assemble.js`");
} else {
  writeFileSync(file, text);
}
