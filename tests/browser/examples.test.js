import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, control, field, issues, status, visit } from "./browser.js";
import { run } from "./servers.js";

const offered = (page, name) => control(page, name).locator("option:not([value=''])").allTextContents();

test("sign-up: a name that is taken after its check is refused by the unique index, on its field", async (t) => {
  const { url } = await run(t, "examples/signup_app", ["127.0.0.1:0"]);
  const [first, second] = [await visit(t, url), await visit(t, url)];
  await control(first, "username").fill("Admin");
  await becomes(() => issues(first, "username"), ["That name is taken"]);
  for (const page of [first, second]) {
    const typed = { username: "ada", email: "ada@example.com", password: "correct horse", confirm: "correct horse" };
    for (const [name, text] of Object.entries(typed)) await control(page, name).fill(text);
    await control(page, "terms").check();
    await status(page, "username", "valid");
  }
  await first.getByLabel("My team").check();
  await control(first, "team.title").fill("Engines");
  await button(first, "Add Teammate").click();
  await control(first, "team.invites.@0.email").fill("charles@example.com");
  await assertAccessible(first);
  await button(first, "Submit").click();
  await first.getByText("Welcome, ada.").waitFor();

  await button(second, "Submit").click();
  await second.getByRole("link", { name: "Username: That name is taken" }).waitFor();
  assert.deepEqual(await issues(second, "username"), ["That name is taken"]);
  await assertAccessible(second);
  await control(second, "username").fill("grace");
  await button(second, "Submit").click();
  await second.getByText("Welcome, grace.").waitFor();
});

test("checkout: a total with tax, a date from today, and options that follow the country", async (t) => {
  const page = await visit(t, (await run(t, "examples/checkout", ["127.0.0.1:0"])).url);
  await control(page, "lines.@0.product").selectOption("Filter papers");
  await control(page, "lines.@0.quantity").fill("3");
  await button(page, "Add Item").click();
  await control(page, "lines.@1.product").selectOption("Mug");
  await becomes(() => control(page, "total").inputValue(), "22.91");
  await button(field(page, "lines.@1"), "Remove").click();
  await becomes(() => control(page, "total").inputValue(), "11.07");
  await button(page, "Undo").click();
  await becomes(() => control(page, "total").inputValue(), "22.91");
  assert.equal(await control(page, "tax").inputValue(), "3.66");

  // The form's own day is used, so the test holds at midnight too.
  const offeredDay = await control(page, "day").inputValue();
  const earlier = (days) => new Date(Date.parse(offeredDay) - days * 86_400_000).toISOString().slice(0, 10);
  await control(page, "day").fill(earlier(2));
  await control(page, "day").blur();
  await becomes(() => issues(page, "day"), ["Shipping takes two days"]);
  await control(page, "day").fill(earlier(1));
  await becomes(() => issues(page, "day"), []);
  await control(page, "day").fill(offeredDay);
  await assertAccessible(page);
  await button(page, "Next").click();

  await page.getByLabel("Japan").check();
  await becomes(() => offered(page, "address.region"), ["Hokkaido", "Kanagawa"]);
  assert.deepEqual(await issues(page, "address.region"), []);
  await control(page, "address.region").selectOption("Hokkaido");
  await page.getByLabel("Canada").check();
  await becomes(() => issues(page, "address.region"), ["Choose one of the allowed values"]);
  assert.deepEqual(await offered(page, "address.region"), ["Ontario", "Quebec", "Hokkaido"]);
  assert.equal(await control(page, "address.region").inputValue(), "Hokkaido");
  await assertAccessible(page);
  await control(page, "address.region").selectOption("Quebec");
  await control(page, "address.city").selectOption("Montreal");
  await control(page, "address.street").fill("1 Rue Haute");
  await button(page, "Next").click();

  await control(page, "name").fill("Ada");
  await control(page, "email").fill("ada@example.com");
  await assertAccessible(page);
  await button(page, "Submit").click();
  await page.getByText("Your order of €22.91 is placed.").waitFor();
});
