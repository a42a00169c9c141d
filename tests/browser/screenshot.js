// `node tests/browser/screenshot.js` makes docs/images/dashboard.png from a poll on a live devnet.

import { join } from "node:path";

import { launch, visit } from "./support/browser.js";
import { Devnet, ROOT } from "./support/devnet.js";
import { stageTheft } from "./support/stories.js";

const [devnet, browser] = await Promise.all([Devnet.up(), launch()]);
try {
  await stageTheft(devnet, ["yes", "no", "yes"]);
  await devnet.toNextEpoch(70);
  const viewer = devnet.pools[2];
  const { page } = await visit(browser, `${viewer.api}/#token=${viewer.token}`, { deviceScaleFactor: 1.5 });
  await page.getByRole("link", { name: "Replacement" }).click();
  await page.mouse.move(0, 0);
  await devnet.steer("resume");
  await page.getByText("Healthy").waitFor();
  // The picture's edge would cut through this card.
  await page.getByRole("region", { name: "Weight in the poll" }).evaluate(({ style }) => (style.opacity = 0));
  const { y, height } = await page.getByRole("region", { name: "Cascade" }).boundingBox();
  const clip = { x: 0, y: 0, width: page.viewportSize().width, height: y + height + 14 };
  await page.screenshot({ path: join(ROOT, "docs/images/dashboard.png"), fullPage: true, clip });
} finally {
  await Promise.all([browser.close(), devnet.down()]);
}
