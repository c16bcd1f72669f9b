import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, control, done, issues, reload, visit } from "./browser.js";
import { serve } from "./servers.js";

const expired = (page) => page.getByText("Your draft has expired");

test("a reload resumes values and rows but no password, until the form is submitted", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  const saved = await reload(page);
  await control(page, "password").fill("hunter2");
  await control(page, "city").fill("");
  await control(page, "age").fill("old");
  await button(page, "Add Guest").click();
  await control(page, "guests.@0.name").fill("Ann");
  await control(page, "username").fill("ada");
  await becomes(() => page.sent.some(({ value }) => value === "ada"), true);
  await saved();

  await reload(page);
  const names = ["username", "password", "city", "age", "guests.@0.name"];
  const shown = names.map((name) => control(page, name).inputValue());
  assert.deepEqual(await Promise.all(shown), ["ada", "", "", "old", "Ann"]);
  assert.deepEqual(await issues(page, "age"), ["Enter a whole number"]);
  await control(page, "age").fill("");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", guests: [{ name: "Ann" }] }]);

  await reload(page);
  assert.equal(await control(page, "username").inputValue(), "");
  assert.equal(await expired(page).isVisible(), false);
});

test("a reload resumes the step, and a submit goes back for the password", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/wizard`);
  const saved = await reload(page);
  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await control(page, "nickname").fill("Countess");
  await becomes(() => page.sent.some(({ value }) => value === "Countess"), true);
  await saved();
  await reload(page);
  assert.equal(await page.locator("[aria-current=step]").textContent(), "More");
  assert.equal(await control(page, "nickname").inputValue(), "Countess");
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage])), /hunter2|Ada/);

  await button(page, "Submit").click();
  await page.getByRole("link", { name: "Password: This field is required" }).click();
  await page.keyboard.type("hunter3");
  await button(page, "Next").click();
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ name: "Ada", password: "hunter3", nickname: "Countess" }]);
});

test("a draft that is gone starts afresh, with a notice", async (t) => {
  const { url, kill, restart } = await serve(t);
  const page = await visit(t, `${url}/wizard`);
  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await control(page, "nickname").waitFor();
  await page.goto("about:blank");
  await kill();
  await restart();
  await page.goto(`${url}/wizard`);
  await expired(page).waitFor();
  assert.equal(await page.locator("[aria-current=step]").textContent(), "About you");
  assert.equal(await control(page, "name").inputValue(), "");
  await assertAccessible(page);
});

test("with Redis down the page says that it is not saved, keeps its token and submits", async (t) => {
  const { url, submissions } = await serve(t, "--redis", `unix://${import.meta.dirname}/no-such.sock`);
  const page = await visit(t, `${url}/profile`);
  await reload(page);
  await control(page, "username").fill("ada");
  await page.getByText("not saved as a draft").waitFor();
  assert.equal(await expired(page).isVisible(), false);
  await button(page, "Submit").click();
  await done(page);
  assert.equal(submissions().length, 1);
});

test("a wizard whose draft is out of reach starts at its first step, and says why", async (t) => {
  const { url } = await serve(t, "--redis", `unix://${import.meta.dirname}/no-such.sock`);
  const page = await visit(t, `${url}/wizard`);
  await control(page, "name").fill("Ada");
  await control(page, "password").fill("hunter2");
  await button(page, "Next").click();
  await control(page, "nickname").waitFor();
  await reload(page);
  await page.getByText("could not be loaded just now").waitFor();
  assert.equal(await page.locator("[aria-current=step]").textContent(), "About you");
});
