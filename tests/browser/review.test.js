import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, control, visit } from "./browser.js";
import { serve } from "./servers.js";

for (const javaScriptEnabled of [true, false]) {
  test(`a review names groups and words dates, and a hidden widget's error is named: scripts ${javaScriptEnabled}`, async (t) => {
    const page = await visit(t, `${(await serve(t)).url}/reviewed`, { javaScriptEnabled });
    await control(page, "share").fill("50");
    await button(page, "Next").click();
    await page.locator("[data-summary]").getByText("Source: This field is required").waitFor();
    await control(page, "share").fill("5");
    await button(page, "Next").click();
    const firstRows = async () => (await page.locator("dt, dt + dd").allTextContents()).slice(0, 4);
    await becomes(firstRows, ["Billing, Day", "4 March 2026", "Guests, Entry 1, Name", "Ada"]);
  });
}

test("a slider stops only at multiples, and a table that would not fit is cards", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/reviewed`);
  await page.getByRole("slider").press("ArrowRight");
  assert.equal(await control(page, "share").inputValue(), "10");
  assert.ok((await control(page, "guests.@0.name").boundingBox()).width > 300);
  await assertAccessible(page);
});
