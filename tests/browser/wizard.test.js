import assert from "node:assert/strict";
import { test } from "node:test";
import { becomes, button, connection, control, done, focused, visit } from "./browser.js";
import { serve } from "./servers.js";

const isOn = (page, title) => becomes(() => page.locator("[aria-current=step]").allTextContents(), [title]);
const steps = (page) => page.locator("[data-progress] > li:visible").allTextContents();

test("a step must pass before the next, and hidden steps are skipped", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/wizard`);
  assert.deepEqual(await steps(page), ["About you", "More"]);
  assert.equal(await control(page, "comment").isVisible(), false);
  await button(page, "Next").click();
  await becomes(() => page.locator("[data-summary] a").count(), 2);

  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await isOn(page, "More");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "More");
  assert.equal(await control(page, "comment").isVisible(), true);

  // The second click of a double click on Next, which finds Submit in its place.
  await button(page, "Submit").dispatchEvent("click", { detail: 2 });

  await button(page, "Back").click();
  await control(page, "pet").check();
  await becomes(() => steps(page), ["About you", "Your pet", "More"]);
  await control(page, "name").press("Enter");
  await isOn(page, "Your pet");
  assert.deepEqual(submissions(), []);
});

test("the step outlives a killed server, and a refused submit goes to the step at fault", async (t) => {
  const { url, kill, restart, submissions } = await serve(t);
  const page = await visit(t, `${url}/wizard`);
  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await control(page, "comment").fill("Ada");
  await kill();
  await connection(page, "offline");
  await restart();
  await connection(page, "online");
  await isOn(page, "More");

  await button(page, "Submit").click();
  await isOn(page, "About you");
  assert.equal(await focused(page), "mannerly-summary");
  await control(page, "name").fill("Grace");
  await button(page, "Next").click();
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ name: "Grace", password: "hunter2", comment: "Ada" }]);
});

test("without scripts the steps work too, and the last asks for the password again", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/wizard`, { javaScriptEnabled: false });
  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await control(page, "pet").check();
  await button(page, "Next").click();
  await isOn(page, "Your pet");
  await button(page, "Next").click();
  await page.getByRole("link", { name: "Species: This field is required" }).waitFor();
  await button(page, "Back").click();
  await isOn(page, "About you");
  await control(page, "pet").uncheck();
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await isOn(page, "More");

  await control(page, "comment").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Submit").click();
  await isOn(page, "About you");
  await control(page, "name").fill("Grace");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await isOn(page, "More");
  await control(page, "password").fill("hunter2");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ name: "Grace", password: "hunter2", comment: "Ada" }]);
});
