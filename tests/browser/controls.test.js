import assert from "node:assert/strict";
import { test } from "node:test";
import { becomes, button, control, done, field, issues, visit } from "./browser.js";
import { serve } from "./servers.js";

const MARKUP = `"><script>alert(1)</script>`;
const SUBMITTED = {
  line: MARKUP,
  lines: "one\n\ntwo",
  secret: "hunter2",
  tick: true,
  answer: false,
  whole: 1234,
  number: 1.5,
  price: "1234.50",
  day: "2026-12-31",
  time: "14:30",
  instant: "2026-07-01T14:30:00+02:00",
  size: 1.5,
  colour: "green",
  anything: [1, "a"],
  counts: { a: 1 },
  plan: "basic",
  "odd.key +1": "odd",
  action: "go",
  address: { street: "Ring" },
};

async function fillIn(page) {
  const typed = {
    line: MARKUP,
    lines: "one\n\ntwo",
    secret: "hunter2",
    whole: "1.234",
    number: "1,5",
    price: "1.234,50",
    day: "2026-12-31",
    time: "14:30",
    instant: "2026-07-01T14:30",
    anything: `[1, "a"]`,
    counts: `{"a": 1}`,
    locked: "mine",
    "odd\\.key \\+1": "odd",
    action: "go",
  };
  for (const [name, text] of Object.entries(typed)) await control(page, name).fill(text);
  await control(page, "size").selectOption("1,5");
  for (const label of ["Tick", "Ja", "Nein", "green"]) await page.getByLabel(label).check();
}

test("each type's control gives its value, in the browser's language and time zone", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/kinds`, { locale: "de-DE", timezoneId: "Europe/Berlin" });
  await fillIn(page);
  await control(page, "address.street").fill("Ring");
  await field(page, "locked").getByText("Not while ticked").waitFor();
  assert.equal(await control(page, "locked").isDisabled(), true);
  assert.equal(await control(page, "plan").isEditable(), false);
  assert.equal(await control(page, "price").inputValue(), "1234,50");
  assert.equal(await control(page, "instant").inputValue(), "2026-07-01T14:30");
  const sizes = await control(page, "size").locator("option").allTextContents();
  assert.deepEqual(sizes, ["Auswählen …", "0,5", "1,5", "Large"]);
  assert.equal(await page.locator("img").count(), 0);
  await button(page, "Absenden").click();
  await done(page);
  assert.deepEqual(submissions(), [SUBMITTED]);
});

test("without scripts the same form works by POST, and keeps all but the password", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/kinds`, { locale: "de-DE", javaScriptEnabled: false });
  await fillIn(page);
  await control(page, "#offset.instant").selectOption("+02:00");
  await control(page, "address.floor").fill("x");
  await button(page, "Absenden").click();
  await becomes(() => page.locator("[data-summary] a").count(), 2);
  assert.equal(await control(page, "secret").inputValue(), "");
  assert.equal(await control(page, "address.floor").inputValue(), "x");

  await button(page, "Formular aktualisieren").click();
  await page.locator("[data-summary]").waitFor({ state: "hidden" });
  assert.equal(await control(page, "locked").inputValue(), "mine");
  await control(page, "address.floor").fill("");
  await control(page, "address.street").fill("Ring");
  await control(page, "secret").fill("hunter2");
  await button(page, "Absenden").click();
  await done(page);
  assert.deepEqual(submissions(), [SUBMITTED]);
});

test("without scripts rows are added, moved and removed, and Enter submits", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`, { javaScriptEnabled: false });
  for (const [id, name] of ["Ann", "Bob", "Cy"].entries()) {
    await button(page, "Add Guest").click();
    await control(page, `guests.@${id}.name`).fill(name);
  }
  await button(field(page, "guests.@2"), "Move up").click();
  await field(page, "guests.@2").getByText("Guest 2").waitFor();
  await button(field(page, "guests.@0"), "Remove").click();
  await field(page, "guests.@2").getByText("Guest 1").waitFor();
  await control(page, "username").fill("admin");
  await control(page, "username").press("Enter");
  await page.getByRole("link", { name: "Username: That name is taken" }).waitFor();
  await control(page, "username").fill("ada");
  await control(page, "username").press("Enter");
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", city: "Oslo", guests: [{ name: "Cy" }, { name: "Bob" }] }]);
});

test("a page whose socket is blocked works by POST, and goes live with what that gave", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  let isBlocked = true;
  await page.routeWebSocket(/ws$/, (socket) => (isBlocked ? socket.close() : socket.connectToServer()));
  await page.reload();
  await control(page, "username").fill("ada");
  await control(page, "city").fill("");
  await button(page, "Add Guest").click();
  await control(page, "guests.@0.name").fill("Ann");
  isBlocked = false;
  await button(page, "Undo").waitFor();
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", guests: [{ name: "Ann" }] }]);
});

test("a date that is half filled in is an error, and not a blank", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/kinds`);
  await control(page, "day").pressSequentially("12");
  await control(page, "line").focus();
  await becomes(() => issues(page, "day"), ["Enter a date such as 2026-12-31"]);
  assert.equal(await control(page, "day").evaluate((input) => input.validity.badInput), true);
  await control(page, "day").fill("2026-12-31");
  await becomes(() => issues(page, "day"), []);
});

test("the explain panel follows the focus, and reaches hidden fields", async (t) => {
  const page = await visit(t, `${(await serve(t, "--debug")).url}/profile`);
  const panel = page.getByRole("region", { name: "Explain" });
  await control(page, "username").fill("admin");
  await panel.getByText(`username = "admin"`).waitFor();
  await panel.getByText(/remote.*, \d+ ms/).waitFor();
  await control(page, "password").fill("hunter2");
  await panel.getByText("password = (withheld)").waitFor();
  await panel.getByLabel("Field").selectOption("vat");
  await panel.getByText("does not hold").waitFor();
});
