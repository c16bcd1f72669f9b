// The client module alone, as a front end of one's own uses it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { becomes, control, issues, visit } from "./browser.js";
import { serve } from "./servers.js";

/** A page on the server's origin with only `client.js` in use, and a connected `client`. */
async function headless(t, options = {}, form = "profile") {
  const server = await serve(t);
  const page = await visit(t, `${server.url}/wizard`);
  await page.evaluate(async ([given, name]) => {
    document.body.replaceChildren();
    globalThis.mannerly = await import("/profile/client.js");
    globalThis.errors = [];
    const onError = ({ code }) => globalThis.errors.push(code);
    globalThis.client = globalThis.mannerly.connect(`/${name}/ws`, { ...given, onError });
  }, [options, form]);
  return { ...server, page };
}

const reaches = (page, state) => page.waitForFunction((wanted) => globalThis.client.form.connection === wanted, state);

test("set, subscribe and submit need no elements", async (t) => {
  const { page, submissions } = await headless(t);
  const result = await page.evaluate(async () => {
    const { client, mannerly, errors } = globalThis;
    const seen = [];
    client.subscribe("age", (age) => age && !age.awaiting && seen.push(age.status));
    client.set("nowhere", 1);
    client.insert("guests");
    client.set("age", -1);
    const refused = await client.submit();
    client.set("age", 7);
    client.set("username", "ada");
    client.set("guests.0.name", "Ann");
    const [first, second] = [client.submit(), client.submit()];
    return {
      exports: Object.keys(mannerly),
      refused: refused.issues.map(({ field, code }) => [field, code]),
      isShared: first === second,
      outcome: (await first).outcome,
      seen: seen.filter((status, at) => status !== seen[at - 1]).slice(-2),
      errors,
    };
  });
  assert.deepEqual(result, {
    exports: ["bind", "connect"],
    refused: [["username", "required"], ["age", "at_least"], ["guests.@0.name", "required"]],
    isShared: true,
    outcome: "accepted",
    seen: ["invalid", "valid"],
    errors: ["unknown_path"],
  });
  assert.deepEqual(submissions(), [{ username: "ada", city: "Oslo", age: 7, guests: [{ name: "Ann" }] }]);
});

test("bind ties plain HTML to the form by name", async (t) => {
  const { page, submissions } = await headless(t, { converters: "text" });
  await page.evaluate(() => {
    document.body.innerHTML = `<form><input name=username><div data-issues=username></div><input name=city>
      <input type=checkbox name=company><p data-field=vat><input name=vat></p><button>Go</button></form>`;
    const onSubmitted = ({ outcome }) => (document.title = outcome);
    globalThis.mannerly.bind(document.querySelector("form"), globalThis.client, { onSubmitted });
  });
  await becomes(() => control(page, "city").inputValue(), "Oslo");
  assert.equal(await control(page, "vat").isVisible(), false);
  await page.getByText("Go").click();
  await becomes(() => page.title(), "refused");
  assert.deepEqual(await issues(page, "username"), ["This field is required"]);
  await control(page, "company").check();
  await control(page, "vat").fill("NO123");
  await control(page, "username").fill("ada");
  await page.keyboard.press("Enter");
  await becomes(() => page.title(), "accepted");
  assert.deepEqual(submissions(), [{ username: "ada", city: "Oslo", company: true, vat: "NO123" }]);
});

test("silence after a request counts as a lost connection", async (t) => {
  const { page, network } = await headless(t, { timeout: 1500 });
  await reaches(page, "online");
  network.replies.hold();
  await page.evaluate(() => globalThis.client.set("age", 7));
  await reaches(page, "offline");
  network.replies.release();
  await page.waitForFunction(() => globalThis.client.field("age").value === 7);
});

test("a form too large for one message is recovered in pieces", async (t) => {
  const { page, network, submissions } = await headless(t, { messageBytes: 300 });
  const long = "x".repeat(200);
  await page.evaluate((text) => {
    const { client } = globalThis;
    client.insert("guests");
    for (const path of ["username", "password", "guests.@0.name"]) client.set(path, text);
    client.set("city", undefined);
  }, long);
  await page.waitForFunction(() => globalThis.client.field("city")?.edited);
  network.cut();
  await reaches(page, "offline");
  network.mend();
  await reaches(page, "online");
  assert.equal(await page.evaluate(async () => (await globalThis.client.submit()).outcome), "accepted");
  assert.deepEqual(submissions(), [{ username: long, password: long, guests: [{ name: long }] }]);
});

test("a list that was emptied, and one that was cleared, are the same after a reconnect", async (t) => {
  const { page, kill, restart, submissions } = await headless(t);
  await reaches(page, "online");
  await page.evaluate(() => {
    const { client } = globalThis;
    client.set("username", "ada");
    client.set("guests", [{ name: "Ann", tags: ["a"] }, { name: "Bob", tags: ["b"] }]);
    client.remove("guests.0.tags", 0);
    client.set("guests.1.tags", undefined);
    client.set("age", 7);
  });
  await page.waitForFunction(() => globalThis.client.field("age").value === 7);
  await kill();
  await reaches(page, "offline");
  await restart();
  await reaches(page, "online");
  await page.evaluate(() => globalThis.client.submit());
  assert.deepEqual(submissions()[0].guests, [{ name: "Ann", tags: [] }, { name: "Bob" }]);
});

test("a required object that was set whole is the same after a reconnect, password and all", async (t) => {
  const { page, kill, restart, submissions } = await headless(t, {}, "contact");
  await reaches(page, "online");
  for (const contact of [{ phone: "" }, { pin: "1234" }]) {
    await page.evaluate((value) => globalThis.client.set("contact", value), contact);
    await page.waitForFunction((phone) => globalThis.client.field("contact.phone").value === phone, contact.phone);
    await kill();
    await reaches(page, "offline");
    await restart();
    await reaches(page, "online");
    await page.evaluate(() => globalThis.client.submit());
    assert.deepEqual(submissions().at(-1), { contact });
  }
});

test("a required object that was unset whole is still missing after a reconnect", async (t) => {
  const { page, kill, restart } = await headless(t, {}, "prefilled");
  await reaches(page, "online");
  await page.evaluate(() => globalThis.client.set("contact", undefined));
  await page.waitForFunction(() => globalThis.client.field("contact").status === "invalid");
  await kill();
  await reaches(page, "offline");
  await restart();
  await reaches(page, "online");
  const { issues } = await page.evaluate(() => globalThis.client.submit());
  assert.deepEqual(issues.map(({ path, code }) => [path, code]), [["contact", "required"]]);
});
