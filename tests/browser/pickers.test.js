import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, connection, control, done, field, issues, reload, status, visit } from "./browser.js";
import { serve } from "./servers.js";

const LETTER = "rows.@0.letter";
const text = (name, content) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
const box = (page, name) => page.getByRole("combobox", { name });
const found = (page) => page.locator(".mannerly-listbox [role=option]").allTextContents();
const listed = (page, name) => field(page, name).locator("li > [data-name]").allTextContents();

async function pickOwner(page) {
  await box(page, "Owner").fill("<41234>");
  await page.getByRole("option", { name: "Person <41234>" }).click();
}

/** Keeps the page's uploads from starting, until the function that it gives is called. */
async function holdUploads(page) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(/\/files\?/, (route) => released.then(() => route.continue()).catch(() => {}));
  return release;
}

test("a combobox searches 50,000 people by keyboard, and shows the label of its pick after a reload", async (t) => {
  const { url, submissions } = await serve(t);
  const page = await visit(t, `${url}/pickers`);
  const saved = await reload(page);
  await becomes(() => listed(page, "watchers"), ["Person <7>"]);
  await box(page, "Owner").fill("Person");
  await becomes(async () => (await found(page)).length, 50);
  await assertAccessible(page);
  await box(page, "Owner").fill("<4999");
  await becomes(async () => (await found(page)).length, 11);
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await box(page, "Owner").inputValue(), "Person <49990>");
  await status(page, "owner", "valid");

  await box(page, "Owner").fill("nobody");
  await field(page, "owner").getByText("No results").waitFor();
  for (const key of ["Escape", "Escape", "Tab"]) await page.keyboard.press(key);
  assert.equal(await box(page, "Owner").inputValue(), "Person <49990>");

  await box(page, "Watchers").fill("<12>");
  await page.getByRole("option", { name: "Person <12>" }).click();
  await button(page, "Remove Person <7>").click();
  await control(page, "sizes").selectOption(["3", "1"]);
  await saved();
  await reload(page);
  await becomes(() => box(page, "Owner").inputValue(), "Person <49990>");
  await becomes(() => listed(page, "watchers"), ["Person <12>"]);
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions()[0], { owner: "p49990", watchers: ["p12"], sizes: [1, 3], rows: [{}] });
});

test("a label that is typed and left at once is picked before a submit, and other text is an error", async (t) => {
  const { url, service, submissions } = await serve(t);
  const page = await visit(t, `${url}/pickers`);
  await pickOwner(page);
  await box(page, "Owner").fill("nobody");
  await button(page, "Submit").click();
  await page.locator("[data-summary] a").getByText("Owner").waitFor();
  assert.equal(await box(page, "Owner").inputValue(), "nobody");

  service.answers.hold();
  await box(page, "Owner").fill("Person <5>");
  await button(page, "Submit").click();
  service.answers.release();
  await done(page);
  assert.equal(submissions()[0].owner, "p5");
});

test("a refused file stops one submit, so that nobody is thanked without knowing", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/pickers`);
  await pickOwner(page);
  await control(page, LETTER).setInputFiles(text("long.txt", "x".repeat(101)));
  await button(page, "Submit").click();
  await page.locator("[data-summary]").getByText("long.txt").waitFor();
  await button(page, "Submit").click();
  await done(page);
});

test("the answer to an older search is never shown, and a failed one says so", async (t) => {
  const { url, service } = await serve(t);
  const page = await visit(t, `${url}/pickers`);
  await status(page, "watchers", "valid");
  service.answers.hold();
  for (const query of ["<1>", "<2>"]) {
    await box(page, "Owner").fill(query);
    await becomes(() => service.queries.at(-1), query);
  }
  service.answers.release();
  await becomes(() => found(page), ["Person <2>"]);
  service.isDown = true;
  await box(page, "Owner").fill("<3>");
  await field(page, "owner").getByText("The search did not work. Try again").waitFor();
});

test("without scripts a button searches, and a file is kept when the form comes back", async (t) => {
  const { url, submissions, stored } = await serve(t);
  const page = await visit(t, `${url}/pickers`, { javaScriptEnabled: false });
  await control(page, "rows.@0.who").fill("Ada");
  await control(page, LETTER).setInputFiles(text("long.txt", "x".repeat(101)));
  await button(page, "Submit").click();
  await becomes(() => issues(page, LETTER), ["long.txt: The file must be no larger than 100 B"]);
  await control(page, LETTER).setInputFiles(text("../a.txt", "Dear all"));
  await button(page, "Submit").click();
  await becomes(() => listed(page, LETTER), ["a.txt"]);
  assert.deepEqual(await issues(page, "owner"), ["This field is required"]);

  await control(page, "#query.owner").fill("<41234>");
  await button(field(page, "owner"), "Search").click();
  await control(page, "owner").selectOption("Person <41234>");
  await button(page, "Submit").click();
  await done(page);
  const { owner, watchers, rows } = submissions()[0];
  assert.deepEqual([owner, watchers, rows[0].who, rows[0].letter.name], ["p41234", ["p7"], "Ada", "a.txt"]);
  assert.deepEqual(stored(), ["Dear all"]);
});

test("a new row has its own note and options, and an answer in a note stays text", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/pickers`);
  const tags = (row) => field(page, `rows.@${row}.tags`).locator("label").allTextContents();
  await control(page, "rows.@0.who").fill("[x](/y) <img src=z> *a*");
  await button(page, "Add").click();
  await control(page, "rows.@1.who").fill("Cy");
  await becomes(() => tags(1), ["a", "b", "c"]);
  assert.deepEqual(await tags(0), ["a", "b"]);
  assert.deepEqual(await page.locator(".mannerly-note strong").allTextContents(), ["[x](/y) <img src=z> *a*", "Cy"]);
  assert.equal(await page.locator(".mannerly-note :is(a, img, em)").count(), 0);
});

test("a field is pending while its file goes up, and a submit waits for it", async (t) => {
  const { url, submissions, stored } = await serve(t);
  const page = await visit(t, `${url}/pickers`);
  await pickOwner(page);
  const release = await holdUploads(page);
  await control(page, LETTER).setInputFiles(text("first.txt", "No"));
  await page.getByRole("progressbar", { name: "Uploading first.txt" }).waitFor();
  await status(page, LETTER, "pending");
  await assertAccessible(page);
  await button(page, "Cancel first.txt").click();
  await status(page, LETTER, "valid");

  await control(page, LETTER).setInputFiles(text("second.txt", "Yes"));
  await button(page, "Submit").click();
  assert.equal(page.sent.some(({ op }) => op === "submit"), false);
  release();
  await done(page);
  assert.equal(submissions()[0].rows[0].letter.name, "second.txt");
  assert.deepEqual(stored(), ["Yes"]);
});

test("a refused file says why, one that broke off can be sent again, and it outlives its server", async (t) => {
  const { url, network, kill, restart, submissions, stored } = await serve(t);
  const page = await visit(t, `${url}/pickers`);
  await pickOwner(page);
  await control(page, LETTER).setInputFiles(text("long.txt", "x".repeat(101)));
  await becomes(() => issues(page, LETTER), ["long.txt: The file must be no larger than 100 B"]);
  await control(page, LETTER).setInputFiles(text("fake.txt", "%PDF-1.7"));
  await becomes(() => issues(page, LETTER), ["fake.txt: The file must be of one of these types: TXT"]);
  assert.deepEqual(stored(), []);

  network.cut();
  await control(page, LETTER).setInputFiles(text("a.txt", "Dear all"));
  await becomes(() => issues(page, LETTER), ["a.txt: The file could not be uploaded. Try again"]);
  await assertAccessible(page);
  network.mend();
  await connection(page, "online");
  await button(page, "Submit").click();
  await page.locator("[data-summary]").getByText("could not be uploaded").waitFor();
  await button(page, "Try again a.txt").click();
  await status(page, LETTER, "valid");

  await kill();
  await connection(page, "offline");
  await restart();
  await connection(page, "online");
  assert.deepEqual(await listed(page, LETTER), ["a.txt"]);
  await button(page, "Submit").click();
  await done(page);
  assert.equal(submissions()[0].rows[0].letter.size, 8);
  assert.deepEqual(stored(), ["Dear all"]);
});
