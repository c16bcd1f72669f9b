import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, becomes, button, control, done, field, focused, issues, status, visit } from "./browser.js";
import { serve } from "./servers.js";

const description = (page, name) =>
  control(page, name).evaluate((input) => {
    const ids = input.getAttribute("aria-describedby").split(" ");
    return ids.map((id) => document.getElementById(id).textContent).filter(Boolean);
  });

for (const [colorScheme, width] of [["light", 1280], ["dark", 320]]) {
  test(`axe finds nothing, with errors or without: ${colorScheme}, ${width} pixels wide`, async (t) => {
    const { url, network } = await serve(t, "--debug");
    let page;
    for (const form of ["kinds", "wizard", "profile"]) {
      page = await visit(t, `${url}/${form}`, { colorScheme, viewport: { width, height: 800 } });
      await assertAccessible(page);
      if (form === "profile") {
        await control(page, "motto").fill("far too long a motto");
        await button(page, "Add Guest").click();
        await button(page, "Add Tag").click();
      }
      await page.locator(".mannerly-primary").click();
      await page.locator("[data-summary]").waitFor();
      await assertAccessible(page);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "no sideways scrolling");
    }
    network.cut();
    await page.locator("[data-notice=offline]").waitFor();
    await assertAccessible(page);
  });
}

test("an error first shows when its field is left, and clears as soon as it is mended", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/profile`);
  await page.getByLabel("Age").fill("-1");
  await status(page, "age", "invalid");
  assert.deepEqual(await issues(page, "age"), []);
  assert.equal(await control(page, "age").getAttribute("aria-invalid"), null);

  await page.keyboard.press("Tab");
  await becomes(() => description(page, "age"), ["Must be at least 0"]);
  assert.equal(await control(page, "age").getAttribute("aria-invalid"), "true");
  assert.deepEqual(await issues(page, "username"), []);

  await control(page, "age").fill("1");
  await becomes(() => issues(page, "age"), []);
  assert.equal(await control(page, "age").getAttribute("aria-invalid"), null);
  assert.equal(await focused(page), "age");
});

test("a slow check shows that it is pending, and then its verdict, while the field has the focus", async (t) => {
  const { url, service } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  const sign = field(page, "username").getByText("Checking…");
  service.answers.hold();
  await control(page, "username").fill("admin");
  await sign.waitFor();
  await control(page, "username").fill("ad");
  await status(page, "username", "invalid");
  assert.deepEqual(await issues(page, "username"), [], "an immediate error still waits for the blur");

  await control(page, "username").fill("admin");
  await sign.waitFor();
  service.answers.release();
  await becomes(() => description(page, "username"), ["Three letters or more", "That name is taken"]);
  assert.equal(await sign.isVisible(), false);
  await becomes(() => page.locator("[data-announcer]").textContent(), "Username: That name is taken");

  await page.keyboard.type("s");
  await status(page, "username", "valid");
  await page.keyboard.press("Backspace");
  await becomes(() => issues(page, "username"), ["That name is taken"]);
});

test("a check that could not be made says so, and can be retried", async (t) => {
  const { url, service } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  service.isDown = true;
  await control(page, "username").fill("ada");
  await becomes(() => issues(page, "username"), ["This could not be checked. Try again"]);
  assert.equal(await control(page, "username").getAttribute("aria-invalid"), null);
  await assertAccessible(page);
  service.isDown = false;
  await button(page, "Check again").click();
  await status(page, "username", "valid");
  assert.equal(await focused(page), "username");
});

for (const code of ["unavailable", "required"]) {
  test(`a service's own code ${code} is a verdict like any other`, async (t) => {
    const { url, service } = await serve(t);
    const page = await visit(t, `${url}/profile`);
    service.code = code;
    await control(page, "username").fill("admin");
    await becomes(() => issues(page, "username"), ["That name is taken"]);
    assert.equal(await control(page, "username").getAttribute("aria-invalid"), "true");
    assert.equal(await page.locator("[data-issues=username] p").getAttribute("data-severity"), "error");
    assert.equal(await button(page, "Check again").count(), 0);
  });
}

test("a refused submit focuses a summary whose links lead to the fields", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/profile`);
  await control(page, "company").check();
  await control(page, "motto").fill("far too long a motto");
  await button(page, "Add Guest").click();
  await control(page, "guests.@0.name").waitFor();
  await button(page, "Submit").click();
  await becomes(() => focused(page), "mannerly-summary");
  const links = page.locator("[data-summary] a");
  const required = ["Username", "VAT number", "Guest 1, Name"].map((name) => `${name}: This field is required`);
  assert.deepEqual(await links.allTextContents(), required);
  assert.deepEqual(await issues(page, "motto"), ["Short ones are best"]);
  assert.equal(await control(page, "motto").getAttribute("aria-invalid"), null);

  for (const [at, name] of ["username", "vat", "guests.@0.name"].entries()) {
    await links.nth(at).click();
    assert.equal(await focused(page), name);
    assert.equal(await control(page, name).getAttribute("aria-required"), "true");
  }
  await page.keyboard.type("Ann");
  await becomes(() => links.allTextContents(), required.slice(0, 2));
  await control(page, "username").fill("ada");
  await control(page, "company").uncheck();
  await page.locator("[data-summary]").waitFor({ state: "hidden" });
  await button(page, "Submit").click();
  await done(page);
  assert.equal(await focused(page), "mannerly-done");
  await assertAccessible(page);
});

test("keys reach no live region, even as they make and mend an error", async (t) => {
  const page = await visit(t, `${(await serve(t)).url}/profile`);
  const announcer = page.locator("[data-announcer]");
  assert.equal(await page.locator("[aria-live=assertive], [role=alert], output").count(), 0);
  await page.evaluate(() => {
    globalThis.heard = [];
    for (const region of document.querySelectorAll("[aria-live], [role=status]")) {
      const everything = { subtree: true, childList: true, characterData: true, attributes: true };
      new MutationObserver(() => globalThis.heard.push(region.textContent)).observe(region, everything);
    }
  });
  await control(page, "age").fill("x");
  await page.keyboard.press("Tab");
  await becomes(() => announcer.textContent(), "Age: Enter a whole number");
  for (const [text, wanted] of [["1", "valid"], ["-1", "invalid"], ["2", "valid"], ["y", "invalid"]]) {
    await control(page, "age").fill(text);
    await status(page, "age", wanted);
  }
  await control(page, "username").focus();
  await page.keyboard.press("Tab");
  const expected = ["Age: Enter a whole number", "Username: This field is required"];
  await becomes(() => page.evaluate(() => globalThis.heard), expected);
});
