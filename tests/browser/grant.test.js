import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, control, done, field, issues, reload, visit } from "./browser.js";
import { serve } from "./servers.js";

const PLAN = { name: "plan.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.7\nA garden.") };

const ANSWERS = [
  ["Name of your group", "<b>Diggers</b>"],
  ["What kind of group is it?", "Charity"],
  ["Charity number", "1234567"],
  ["Nearest town", "Pontypŵl"],
  ["Contact, Full name", "Ada"],
  ["Contact, Email address", "ada@example.com"],
  ["Contact, Phone", "Not provided"],
  ["Contact, Tell me about later rounds", "Yes"],
  ["What will <b>Diggers</b> do?", "Plant a garden"],
  ["What is it about?", "Nature\nYoung people"],
  ["Which matters most?", "Nature"],
  ["How much will it help? Children", "A lot"],
  ["How much will it help? Older people", "Not provided"],
  ["How ready are you to start?", "4"],
  ["Cost 1, Item", "Trees"],
  ["Cost 1, Amount", "£6000"],
  ["Cost 2, Item", "Spades"],
  ["Cost 2, Amount", "£250.50"],
  ["How much can you raise yourselves?", "10 %"],
  ["You are asking for", "£5,625.45"],
  ["Project plan", "plan.pdf"],
  ["Photos of the place", "Not provided"],
  ["I accept the terms of the grant", "Yes"],
];

const heading = (page, name) => page.getByRole("heading", { name, exact: true, level: 2 }).waitFor();
const themes = (page) => control(page, "themes").evaluateAll((boxes) => boxes.map(({ value }) => value));

/** Fills in the form up to its review. Without scripts, it presses the button that brings the page up to date. */
async function fillIn(page, { hasScripts, onEachStep = async () => {} }) {
  const refresh = async () => hasScripts || page.locator("noscript > button").click();
  const next = async (title) => {
    await onEachStep();
    await button(page, "Next").click();
    await heading(page, title);
  };
  await control(page, "group").fill("<b>Diggers</b>");
  await page.getByLabel("Charity", { exact: true }).check();
  await refresh();
  await control(page, "charity_number").fill("1234567");
  if (hasScripts) {
    await page.getByRole("combobox", { name: "Nearest town" }).fill("pontypw");
    await page.getByRole("option", { name: "Pontypŵl" }).click();
  } else await control(page, "town").selectOption("Pontypŵl");
  await control(page, "name").fill("Ada");
  await control(page, "email").fill("ada@example.com");
  await page.getByRole("switch").check();
  await next("The project");

  await page.getByLabel("What will <b>Diggers</b> do?").fill("Plant a garden");
  for (const theme of ["Young people", "Nature"]) await field(page, "themes").getByLabel(theme).check();
  await refresh();
  await becomes(() => field(page, "main_theme").locator("label:visible").allTextContents(), ["Nature", "Young people"]);
  await field(page, "main_theme").getByLabel("Nature").check();
  await page.getByRole("radio", { name: "Children A lot" }).check();
  await field(page, "readiness").getByLabel("4", { exact: true }).check();
  await next("Budget and plan");

  await control(page, "plan").setInputFiles(PLAN);
  await button(page, "Add Cost").click();
  for (const [row, [item, amount]] of [["Trees", "6000"], ["Spades", "250.50"]].entries()) {
    await control(page, `costs.@${row}.item`).fill(item);
    await control(page, `costs.@${row}.amount`).fill(amount);
  }
  await control(page, "own_share").fill("10");
  await refresh();
  await becomes(() => control(page, "request").inputValue(), "5,625.45");
  await field(page, "panel").locator("strong").getByText("£5,625.45").waitFor();
  await control(page, "terms").check();
  await next("Check your answers");
  await onEachStep();
}

async function reviewed(page) {
  const [names, texts] = await Promise.all(["dt", "dt + dd"].map((part) => page.locator(part).allTextContents()));
  return names.map((name, at) => [name, texts[at].split("\n").toSorted().join("\n")]);
}

for (const hasScripts of [true, false]) {
  test(`the grant is filled in, reviewed, changed and submitted ${hasScripts ? "with" : "without"} scripts`, async (t) => {
    const { url, submissions, stored } = await serve(t);
    const page = await visit(t, `${url}/grant`, { javaScriptEnabled: hasScripts });
    await fillIn(page, { hasScripts });
    await becomes(() => reviewed(page), ANSWERS);

    await page.getByRole(hasScripts ? "link" : "button", { name: "Change Contact, Full name" }).click();
    await heading(page, "Your group");
    await control(page, "name").fill("Grace");
    await button(page, "Next").click();
    await heading(page, "Check your answers");
    assert.deepEqual(submissions(), []);
    await button(page, "Submit").click();
    await done(page);

    const { plan, ...value } = submissions()[0];
    assert.deepEqual(value, {
      group: "<b>Diggers</b>",
      kind: "charity",
      charity_number: "1234567",
      town: "Pontypŵl",
      name: "Grace",
      email: "ada@example.com",
      updates: true,
      summary: "Plant a garden",
      themes: ["nature", "youth"],
      main_theme: "nature",
      benefit: { children: "A lot" },
      readiness: 4,
      costs: [{ item: "Trees", amount: "6000" }, { item: "Spades", amount: "250.50" }],
      own_share: 10,
      request: "5625.45",
      terms: true,
      round: "spring",
    });
    assert.deepEqual({ ...plan, id: "" }, { id: "", name: "plan.pdf", size: PLAN.buffer.length, type: PLAN.mimeType });
    assert.deepEqual(stored(), [String(PLAN.buffer)]);
  });
}

for (const [width, colorScheme] of [[360, "dark"], [1000, "light"]]) {
  test(`each step of the grant is accessible, and fits ${width} px in the ${colorScheme} scheme`, async (t) => {
    const page = await visit(t, `${(await serve(t)).url}/grant`, { viewport: { width, height: 800 }, colorScheme });
    const onEachStep = async () => {
      await assertAccessible(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    };
    await button(page, "Next").click();
    await page.locator("[data-summary] a").first().waitFor();
    await onEachStep();
    await fillIn(page, { hasScripts: true, onEachStep });
  });
}

test("a reload keeps the picks, their order on the page, the file and the review", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/grant`);
  const order = await themes(page);
  assert.equal(order.at(-1), "none");
  const saved = await reload(page);
  await fillIn(page, { hasScripts: true });
  await saved();
  await reload(page);
  assert.deepEqual(await themes(page), order);
  await becomes(() => reviewed(page), ANSWERS);
});

test("none of these unticks the others, a dropped pick stays, and a count follows the typing", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/grant`);
  await fillIn(page, { hasScripts: true });
  await page.getByRole("link", { name: "Change What is it about?" }).click();
  const box = (name) => field(page, "themes").getByLabel(name);
  const ticked = () => field(page, "themes").locator(":checked + span").allTextContents();

  await box("Sport").check();
  await box("Nature").uncheck();
  await becomes(async () => (await issues(page, "main_theme")).length, 1);
  assert.equal(await field(page, "main_theme").getByLabel("Nature").isChecked(), true);
  await box("None of these").check();
  await becomes(ticked, ["None of these"]);
  await field(page, "main_theme").waitFor({ state: "hidden" });
  await box("Sport").check();
  await becomes(ticked, ["Sport"]);

  const count = field(page, "summary").locator(".mannerly-count");
  assert.equal(await count.textContent(), "You have 286 characters remaining");
  await control(page, "summary").fill("👩‍👩‍👧".repeat(301));
  assert.equal(await count.textContent(), "You have 1 character too many");
});

test("the slider and its box move together, by keyboard", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/grant`);
  await fillIn(page, { hasScripts: true });
  await page.getByRole("link", { name: "Change How much can you raise yourselves?" }).click();
  await page.getByRole("slider").press("ArrowRight");
  assert.equal(await control(page, "own_share").inputValue(), "15");
  await becomes(() => control(page, "request").inputValue(), "5,312.93");
  await control(page, "own_share").fill("50");
  assert.equal(await page.getByRole("slider").inputValue(), "50");
  await field(page, "panel").waitFor({ state: "hidden" });
});
