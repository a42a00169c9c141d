// A devnet of real processes on free loopback ports, in a scratch folder. Its clock stands still unless a test
// moves it, so no poll closes under a slow machine.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { until } from "./wait.js";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const SUPPORT = fileURLToPath(new URL(".", import.meta.url));
const BINARY = resolve(process.env.REPARO_BIN ?? join(ROOT, "target/debug/reparo"));

export class Devnet {
  /** From genesis, or from where the simulation of a scenario ends. */
  static async up({ scenario, flags = ["--profile", "fast"] } = {}) {
    if (!existsSync(BINARY)) throw new Error(`${BINARY} is missing; run \`cargo build\`, or set REPARO_BIN`);
    const home = mkdtempSync(join(tmpdir(), "reparo-browser-"));
    if (scenario)
      await promisify(execFile)(BINARY, ["simulate", scenario, "--devnet", "devnet"], { cwd: home });
    const command = ["devnet", "up", "--port", "0", ...(scenario ? [] : flags)];
    const launcher = spawn(BINARY, command, { cwd: home, stdio: ["ignore", "ignore", "inherit"] });
    process.once("exit", () => launcher.kill());
    await until("the devnet to answer", () => {
      if (launcher.exitCode !== null) throw new Error("the devnet's launcher ended");
      return existsSync(join(home, "devnet/devnet.json"));
    });
    const devnet = new Devnet(home, launcher);
    await devnet.steer("pause");
    return devnet;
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

  /** Sends a command of `reparo devnet` through the API. */
  async steer(command, body = {}) {
    const response = await fetch(`${this.url}/reparo/v1/devnet/${command}`, {
      method: "POST",
      headers: { "content-type": "application/json", authorization: `Bearer ${this.pools[0].token}` },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${command}: ${answer.message}`);
    return answer;
  }

  /** By default, to the next block. */
  advance(by = "1slot") {
    return this.steer("advance", { by });
  }

  /** To the first block at or after a slot of the next epoch. */
  async toNextEpoch(slot = 0) {
    const [{ clock }, { epoch_slots: slots }] = await Promise.all([this.get("status"), this.get("chain")]);
    return this.advance(`${slots - (clock.slot % slots) + slot}slots`);
  }

  /** Runs a command that sends a transaction, and resolves to its id while it waits in the mempool. */
  async submit(...args) {
    const receipt = JSON.parse(await this.run(...args, "--no-wait", "--json"));
    return receipt.id ?? receipt.tx.id;
  }

  /** The same, once a block holds it. */
  async send(...args) {
    const id = await this.submit(...args);
    await this.advance();
    return id;
  }

  /** The block that holds a transaction. */
  async blockOf(id) {
    return this.get(`blocks/${(await this.get(`txs/${id}`)).block.height}`);
  }

  /** Proposes a repair, and has each pool in order cast one of `votes`. Resolves to its id. */
  async propose(votes, ...args) {
    const id = await this.send("repair", "propose", ...args);
    await this.vote(id, votes);
    return id;
  }

  vote(id, votes) {
    return Promise.all(votes.map((vote, at) => this.run("vote", id, vote, "--node", this.pools[at].name)));
  }

  /** Runs the node of a folder that `pool init` made, until the test ends. Resolves to its URL. */
  async start(t, name) {
    const config = ["--config", `${name}/config.toml`];
    const node = spawn(BINARY, ["run", ...config], { cwd: this.home, stdio: "ignore" });
    t.after(() => node.exitCode === null && Promise.all([once(node, "exit"), node.kill()]));
    const link = await until(`${name} to answer`, () => this.run("dashboard", ...config).catch(() => null));
    return new URL(link.trim());
  }

  async blockfrost(path) {
    return (await fetch(`${this.url}/api/v0/${path}`)).json();
  }

  /** The answer under `/reparo/v1`, or null if there is no such thing yet. */
  async get(path, pool = this.pools[0]) {
    const response = await fetch(`${pool.api}/reparo/v1/${path}`);
    const body = await response.json();
    if (!response.ok && response.status !== 404) throw new Error(`${path}: ${body.message}`);
    return response.ok ? body : null;
  }

  /** Advances until the proposal meets the condition, and resolves to it. */
  proposal(id, what, condition, by = "1slot") {
    return until(`a proposal to be ${what}`, async () => {
      const proposal = await this.get(`proposals/${id}`);
      return condition(proposal) ? proposal : void (await this.advance(by));
    });
  }

  async down() {
    if (this.launcher.exitCode === null)
      await Promise.all([once(this.launcher, "exit"), this.launcher.kill()]);
    rmSync(this.home, { recursive: true });
  }
}
