import assert from "node:assert/strict";
import { test } from "node:test";
import { becomes, button, control, done, field, issues, status, visit } from "./browser.js";
import { serve } from "./servers.js";

async function profile(t, options) {
  const server = await serve(t);
  return { ...server, page: await visit(t, `${server.url}/profile`, options) };
}

const setsOf = (page, path) =>
  page.sent.filter((sent) => sent.op === "set" && sent.path === path).map((sent) => sent.value);

test("a focused input is never rewritten, and its cleaned text appears on blur", async (t) => {
  const { page } = await profile(t);
  await control(page, "username").pressSequentially("  ada   l ");
  await status(page, "username", "valid");
  assert.equal(await control(page, "username").inputValue(), "  ada   l ");
  await page.keyboard.press("Tab");
  await becomes(() => control(page, "username").inputValue(), "ada l");
});

test("an older reply never replaces newer typing, even after the field is left", async (t) => {
  const { page, network } = await profile(t);
  network.replies.hold();
  await control(page, "age").fill(" -1");
  await becomes(() => network.replies.waiting, 1);
  await control(page, "age").fill(" 42 ");
  await control(page, "city").focus();
  network.replies.releaseOne();
  await status(page, "age", "invalid");
  assert.equal(await control(page, "age").inputValue(), " 42 ");
  network.replies.release();
  await becomes(() => control(page, "age").inputValue(), "42");
});

test("a word that is being composed is neither sent nor disturbed", async (t) => {
  const { page, network, submissions } = await profile(t);
  const ime = await page.context().newCDPSession(page);
  network.replies.hold();
  await control(page, "username").fill(" abc");
  await ime.send("Input.imeSetComposition", { text: "にほ", selectionStart: 2, selectionEnd: 2 });
  network.replies.release();
  await status(page, "username", "valid");
  assert.equal(await control(page, "username").inputValue(), " abcにほ");
  await ime.send("Input.insertText", { text: "日本" });
  await becomes(() => setsOf(page, "username"), [" abc", " abc日本"]);
  await button(page, "Submit").click();
  await done(page);
  assert.equal(submissions()[0].username, "abc日本");
});

test("paste and autofill count as edits, with an event or without", async (t) => {
  const { page, submissions } = await profile(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.evaluate(() => navigator.clipboard.writeText("pasted"));
  await control(page, "username").press("ControlOrMeta+v");
  await status(page, "username", "valid");
  await control(page, "age").evaluate((input) => {
    input.value = "-3";
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
  await status(page, "age", "invalid");
  await control(page, "age").fill("3");
  await control(page, "password").evaluate((input) => (input.value = "from a manager"));
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "pasted", city: "Oslo", age: 3, password: "from a manager" }]);
});

test("what was typed before the socket opened is kept", async (t) => {
  const { page, submissions } = await profile(t);
  const { promise: typed, resolve } = withResolvers();
  await page.route("**/page.js", (route) => typed.then(() => route.continue()));
  await page.reload({ waitUntil: "commit" });
  await control(page, "username").fill("early");
  await control(page, "city").fill("");
  resolve();
  await status(page, "username", "valid");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "early" }]);
});

test("edits just before a double click on submit are in its one submission", async (t) => {
  const { page, network, submissions } = await profile(t);
  network.replies.hold();
  await control(page, "username").pressSequentially("grace");
  await button(page, "Submit").dblclick();
  await control(page, "username").press("Enter");
  await becomes(() => submissions().length, 1);
  network.replies.release();
  await done(page);
  assert.equal(page.sent.filter(({ op }) => op === "submit").length, 1);
  assert.deepEqual(submissions(), [{ username: "grace", city: "Oslo" }]);
});

test("an error that blur reveals does not move submit from under a slow click", async (t) => {
  const { page } = await profile(t);
  await control(page, "username").fill("a");
  await button(page, "Submit").hover({ position: { x: 20, y: 4 } });
  await page.mouse.down();
  await control(page, "age").evaluate((input) => {
    input.value = "x";
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  await status(page, "age", "invalid");
  await page.mouse.up();
  await page.locator("[data-summary]").waitFor();
});

test("text past the limit on a message holds back the submit until it is shortened", async (t) => {
  const { page, submissions } = await profile(t);
  await control(page, "username").fill("ada");
  await control(page, "password").evaluate((input) => (input.value = "x".repeat(1 << 20)));
  await button(page, "Submit").click();
  await becomes(() => issues(page, "password"), ["This is past the limit of 1048576 bytes"]);
  await page.locator("[data-summary]").waitFor();
  await control(page, "password").fill("short");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", city: "Oslo", password: "short" }]);
});

test("rows keep the focus and their text as they are added, moved and removed", async (t) => {
  const { page, network, submissions } = await profile(t);
  await control(page, "username").fill("ada");
  for (const [id, name] of ["Ann", "Bob", "Cy"].entries()) {
    await button(page, "Add Guest").click();
    await page.locator(`[name="guests.@${id}.name"]:focus`).waitFor();
    await page.keyboard.type(name);
  }
  await button(field(page, "guests.@2"), "Add Tag").click();
  await control(page, "guests.@2.tags.@0").fill("vegan");

  network.replies.hold();
  await button(field(page, "guests.@1"), "Move up").click();
  await button(field(page, "guests.@0"), "Remove").click();
  await control(page, "guests.@1.name").press("End");
  await page.keyboard.type("b");
  network.replies.release();
  await field(page, "guests.@0").waitFor({ state: "detached" });
  await page.keyboard.type("y");

  const down = button(field(page, "guests.@1"), "Move down");
  await down.press("Enter");
  await becomes(() => field(page, "guests.@1").locator("legend").first().innerText(), "Guest 2");
  assert.ok(await down.evaluate((pressed) => pressed === document.activeElement));
  await button(field(page, "guests.@2.tags.@0"), "Remove").press("Enter");
  await becomes(() => page.evaluate(() => document.activeElement.textContent), "Add Tag");
  await button(page, "Undo").click();
  await becomes(() => control(page, "guests.@2.tags.@0").inputValue(), "vegan");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions()[0].guests, [{ name: "Cy", tags: ["vegan"] }, { name: "Bobby" }]);
});

test("undo and redo rewrite the inputs, and a password is submitted only as it is shown", async (t) => {
  const { page, submissions } = await profile(t);
  await control(page, "username").fill("ada");
  await control(page, "city").fill("Rome");
  await control(page, "password").fill("hunter2");
  for (const [name, value] of [["password", ""], ["city", "Oslo"]]) {
    await button(page, "Undo").click();
    await becomes(() => control(page, name).inputValue(), value);
  }
  await button(page, "Redo").click();
  await becomes(() => control(page, "city").inputValue(), "Rome");
  await button(page, "Redo").click();
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", city: "Rome" }]);
});

function withResolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}
