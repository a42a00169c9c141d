// A fast devnet of real processes on free loopback ports, in a scratch folder.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { until } from "./wait.js";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const BINARY = resolve(process.env.REPARO_BIN ?? join(ROOT, "target/debug/reparo"));

export class Devnet {
  /** A place's price changes with each proposal and each boundary, so proposals go one by one and avoid those. */
  #lastProposal = Promise.resolve();

  /** From genesis, or from where the simulation of a scenario ends. */
  static async up(scenario) {
    if (!existsSync(BINARY)) throw new Error(`${BINARY} is missing; run \`cargo build\`, or set REPARO_BIN`);
    const home = mkdtempSync(join(tmpdir(), "reparo-browser-"));
    if (scenario)
      await promisify(execFile)(BINARY, ["simulate", scenario, "--devnet", "devnet"], { cwd: home });
    const flags = ["devnet", "up", "--port", "0", ...(scenario ? [] : ["--profile", "fast"])];
    const launcher = spawn(BINARY, flags, { cwd: home, stdio: ["ignore", "ignore", "inherit"] });
    process.once("exit", () => launcher.kill());
    await until("the devnet to answer", () => {
      if (launcher.exitCode !== null) throw new Error("the devnet's launcher ended");
      return existsSync(join(home, "devnet/devnet.json"));
    });
    return new Devnet(home, launcher);
  }

  constructor(home, launcher) {
    const { nodes, wallets } = JSON.parse(readFileSync(join(home, "devnet/devnet.json"), "utf8"));
    const tokenOf = (node) => readFileSync(join(home, "devnet", node.data, "operator.token"), "utf8").trim();
    this.pools = nodes.map((node) => ({ ...node, token: tokenOf(node) }));
    this.addresses = Object.fromEntries(wallets.map(({ name, address }) => [name, address]));
    Object.assign(this, { home, launcher, url: nodes[0].api });
  }

  /** Runs a command in the devnet's folder, and resolves to what it prints. */
  async run(...args) {
    return (await promisify(execFile)(BINARY, args, { cwd: this.home })).stdout;
  }

  /** Runs a command that sends a transaction, and resolves to its id once a block holds it. */
  async send(...args) {
    return JSON.parse(await this.run(...args, "--json")).id;
  }

  /** Waits until no rollback can undo the transaction, and resolves to its block. */
  settled(id) {
    return until("a transaction to settle", async () => {
      const height = (await this.get(`txs/${id}`))?.block?.height;
      const block = height !== undefined && (await this.get(`blocks/${height}`));
      return block?.settled && block.txs.some((tx) => tx.id === id) && block;
    });
  }

  /** Proposes a repair, and has each pool in order cast one of `votes`. Resolves to its id, which has settled. */
  async propose(votes, ...args) {
    const send = async () => {
      const { epoch_slots: slots } = await this.get("chain");
      const isEarly = async () => (await this.get("status")).clock.slot % slots < slots * 0.85;
      await until("the next epoch", isEarly);
      return this.send("repair", "propose", ...args);
    };
    const id = await (this.#lastProposal = this.#lastProposal.then(send, send));
    await this.settled(id);
    await Promise.all(votes.map((vote, at) => this.run("vote", id, vote, "--node", this.pools[at].name)));
    return id;
  }

  /** The answer under `/reparo/v1`, or null if there is no such thing yet. */
  async get(path, pool = this.pools[0]) {
    const response = await fetch(`${pool.api}/reparo/v1/${path}`);
    const body = await response.json();
    if (!response.ok && response.status !== 404) throw new Error(`${path}: ${body.message}`);
    return response.ok ? body : null;
  }

  /** Waits until the proposal meets the condition, and resolves to it. */
  proposal(id, what, condition) {
    return until(`a proposal to be ${what}`, async () => {
      const proposal = await this.get(`proposals/${id}`);
      return proposal && condition(proposal) && proposal;
    });
  }

  async down() {
    if (this.launcher.exitCode === null)
      await Promise.all([once(this.launcher, "exit"), this.launcher.kill()]);
    rmSync(this.home, { recursive: true });
  }
}
