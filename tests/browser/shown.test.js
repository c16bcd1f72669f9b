// What is submitted is what the page shows.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, connection, control, done, field, reload, visit } from "./browser.js";
import { serve } from "./servers.js";

async function submit(page) {
  await button(page, "Submit").click();
  await done(page);
}

for (const javaScriptEnabled of [true, false]) {
  test(`a box and a list that look untouched again are no answer, scripts ${javaScriptEnabled}`, async (t) => {
    const { url, submissions } = await serve(t);
    const page = await visit(t, `${url}/optional`, { javaScriptEnabled });
    await control(page, "address.gift").check();
    await button(page, "Add Floor").click();
    await control(page, "address.gift").uncheck();
    await button(field(page, "address.floors.@0"), "Remove").click();
    await field(page, "address.floors.@0").waitFor({ state: "detached" });
    await control(page, "news").uncheck();
    for (const [id, answer] of ["No", "Yes"].entries()) {
      await button(page, "Add Day").click();
      await field(page, `days.@${id}`).getByLabel(answer, { exact: true }).check();
    }
    await submit(page);
    assert.deepEqual(submissions(), [{ news: false, days: [false, true] }]);
  });
}

test("a row that undo brings back has no password", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/optional`);
  await button(page, "Add Login").click();
  await control(page, "logins.@0.user").fill("ada");
  await control(page, "logins.@0.secret").fill("old");
  await button(field(page, "logins.@0"), "Remove").click();
  await field(page, "logins.@0").waitFor({ state: "detached" });
  await button(page, "Undo").click();
  await becomes(() => control(page, "logins.@0.user").inputValue(), "ada");
  assert.equal(await control(page, "logins.@0.secret").inputValue(), "");
  await submit(page);
  assert.deepEqual(submissions()[0].logins, [{ user: "ada" }]);
});

test("half a date from a draft, which its picker cannot show, does not block the form", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/optional`);
  const saved = await reload(page);
  await control(page, "born").focus();
  await page.keyboard.type("12");
  await control(page, "address.street").focus();
  const issue = page.getByText("Enter a date such as");
  await issue.first().waitFor();
  await saved();
  await reload(page);
  await issue.first().waitFor();
  await submit(page);
  assert.deepEqual(submissions(), [{ news: true }]);
});

test("a page whose form has lost a field says so, keeps its text and does not submit", async (t) => {
  const { url, kill, restart, rewrite, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  await control(page, "username").fill("ada");
  await control(page, "motto").fill("Onward");
  await kill();
  await connection(page, "offline");
  rewrite("profile.yaml", "Three letters or more", "At least three letters");
  await restart();
  await connection(page, "online");

  await kill();
  rewrite("profile.yaml", "motto:", "slogan:");
  await restart();
  await page.getByText("Copy what you need").waitFor();
  assert.equal(await page.getByText("You are offline").isVisible(), false);
  await control(page, "username").press("Enter");
  assert.equal(await button(page, "Submit").isDisabled(), true);
  assert.equal(await control(page, "motto").inputValue(), "Onward");
  await assertAccessible(page);
  assert.deepEqual([submissions(), page.sent.filter(({ op }) => op === "submit")], [[], []]);
});
