import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertShows, PHONE, Visit, WITH_CHROMIUM } from "./support/browser.ts";
import { DIST } from "./support/checkout.ts";

test("an invitation's page says what to run, and sends its secret nowhere", WITH_CHROMIUM, async (t) => {
  const url = pathToFileURL(join(DIST, "app.html")).href;
  const visit = await Visit.start(t, { offline: true, viewport: PHONE });
  await visit.open(`${url}#invitation=hfi_secret`);

  await assertShows(visit, "holdfast login 'LINK'", "has not used it up");
  assert.deepEqual(visit.requests, [`GET ${url}`]);
  assert.equal(await visit.page.locator("script, form, [href], [src]").count(), 0);
  await visit.requireAccessible();
  const policy = await visit.page.getAttribute("meta[http-equiv=Content-Security-Policy]", "content");
  assert.match(policy ?? "", /^default-src 'none'/);
  assert.doesNotMatch(policy ?? "", /script-src|connect-src/);
});
