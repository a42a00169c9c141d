// The suites share a devnet and a browser. They run in order, while the staged repairs take their course.

import assert from "node:assert/strict";
import { after, afterEach, before, describe } from "node:test";

import { actionsSuite, enactedActionSuite } from "./suites/actions.js";
import { contentSuite } from "./suites/content.js";
import { layoutSuite } from "./suites/layout.js";
import { liveSuite, outageSuite } from "./suites/live.js";
import { openApiSuite } from "./suites/openapi.js";
import { recoverySuite } from "./suites/recovery.js";
import { enactedSuite, proposedSuite } from "./suites/repairs.js";
import { searchSuite } from "./suites/search.js";
import { simulatedSuite } from "./suites/simulated.js";
import { votingSuite } from "./suites/voting.js";
import { launch, visit } from "./support/browser.js";
import { Devnet } from "./support/devnet.js";
import { stageMessages, stageTheft } from "./support/stories.js";

const tabs = [];

const world = {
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
      Devnet.up().then((devnet) => (world.devnet = devnet)),
      launch().then((browser) => (world.browser = browser)),
    ]);
    [world.theft, world.messages] = await Promise.all([
      stageTheft(world.devnet, ["yes", "yes", "yes"]),
      stageMessages(world.devnet),
    ]);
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

  describe("votes", () => votingSuite(world));
  describe("shows a proposal", () => proposedSuite(world));
  describe("shows a governance action", () => actionsSuite(world));
  describe("fits", () => layoutSuite(world));
  describe("follows the chain", () => liveSuite(world));
  describe("keeps content in its place", () => contentSuite(world));
  describe("searches", () => searchSuite(world));
  describe("shows what was repaired", () => enactedSuite(world));
  describe("continues a simulation", () => simulatedSuite(world));
  describe("shows an enacted action", () => enactedActionSuite(world));
  describe("shows a recovery", () => recoverySuite(world));
  describe("has a true OpenAPI description", () => openApiSuite(world));
  describe("tells of trouble", () => outageSuite(world));
});
