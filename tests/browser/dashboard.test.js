// The suites share a browser, and most share a devnet. Each starts from one of its snapshots, and can run alone.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, before, describe } from "node:test";

import { actionsSuite } from "./suites/actions.js";
import { briefingSuite } from "./suites/briefing.js";
import { contentSuite } from "./suites/content.js";
import { eventsSuite } from "./suites/events.js";
import { explorerSuite } from "./suites/explorer.js";
import { layoutSuite } from "./suites/layout.js";
import { liveSuite, outageSuite } from "./suites/live.js";
import { openApiSuite } from "./suites/openapi.js";
import { recoverySuite } from "./suites/recovery.js";
import { enactedSuite, proposedSuite } from "./suites/repairs.js";
import { searchSuite } from "./suites/search.js";
import { votingSuite } from "./suites/voting.js";
import { launch, visit } from "./support/browser.js";
import { Devnet, SUPPORT } from "./support/devnet.js";
import { stageMessages, stageTheft } from "./support/stories.js";

const tabs = [];

const world = {
  revert: (name) => world.devnet.steer("revert", { name }),

  /**
   * Opens pool1's dashboard. When the test ends, the tab must have asked no other origin for anything, and have
   * complained only of what the test has put in `tab.expected`.
   */
  async open(fragment = "", options = {}, { url: origin } = world.devnet) {
    tabs.push({ ...(await visit(world.browser, `${origin}/${fragment}`, options)), origin, expected: [] });
    return tabs.at(-1);
  },
};

describe("the dashboard", () => {
  before(async () => {
    await Promise.all([
      Devnet.up({ flags: ["--profile", "fast", "--import", join(SUPPORT, "outputs.json")] }).then(
        (devnet) => (world.devnet = devnet),
      ),
      launch().then((browser) => (world.browser = browser)),
    ]);
    const { devnet } = world;
    await devnet.toNextEpoch();
    await devnet.steer("snapshot", { name: "clean" });
    world.theft = await stageTheft(devnet, ["yes", "yes", "yes"]);
    world.messages = await stageMessages(devnet);
    await devnet.steer("snapshot", { name: "proposed" });
    await devnet.proposal(world.messages.winning, "stable", ({ stable }) => stable, "60slots");
    await devnet.steer("snapshot", { name: "enacted" });
  });

  afterEach(async () => {
    for (const { page, requests, complaints, origin, expected } of tabs.splice(0)) {
      await page.context().close();
      assert.deepEqual(
        requests.filter((url) => new URL(url).origin !== origin),
        [],
      );
      assert.deepEqual(
        complaints.filter((text) => !expected.some((pattern) => pattern.test(text))),
        [],
      );
    }
  });

  after(() => Promise.all([world.browser?.close(), world.devnet?.down()]));

  const from = (snapshot, suite) => () => {
    before(() => world.revert(snapshot));
    suite(world);
  };
  describe("votes", from("clean", votingSuite));
  describe("misleads no voter", () => briefingSuite(world));
  describe("announces", from("clean", eventsSuite));
  describe("shows a proposal", from("proposed", proposedSuite));
  describe("fits", from("proposed", layoutSuite));
  describe("follows the chain", from("proposed", liveSuite));
  describe("keeps content in its place", from("proposed", contentSuite));
  describe("searches", from("proposed", searchSuite));
  describe("shows what was repaired", from("enacted", enactedSuite));
  describe("shows a governance action", from("clean", actionsSuite));
  describe("shows a recovery", () => recoverySuite(world));
  describe("explores", () => explorerSuite(world));
  describe("has a true OpenAPI description", from("enacted", openApiSuite));
  describe("tells of trouble", from("clean", outageSuite));
});
