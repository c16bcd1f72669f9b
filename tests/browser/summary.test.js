import { test } from "node:test";
import { becomes, button, control, done, visit } from "./browser.js";
import { serve } from "./servers.js";

test("an error that an object's check puts on a field inside is listed until it is mended", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/whole`);
  const listed = () => page.locator("[data-summary] a").evaluateAll((links) => links.map((link) => link.dataset.path));
  for (const name of ["code", "home.zip"]) await control(page, name).fill("1");
  await button(page, "Submit").click();
  await becomes(listed, ["code", "home.zip"]);
  await control(page, "code").fill("123");
  await becomes(listed, ["home.zip"]);
  await control(page, "home.zip").fill("123");
  await becomes(listed, []);
  await button(page, "Submit").click();
  await done(page);
});
