import assert from "node:assert/strict";
import { test } from "node:test";
import { becomes, button, connection, control, done, field, issues, status, visit } from "./browser.js";
import { serve } from "./servers.js";

const submits = (page) => page.sent.filter(({ op }) => op === "submit").length;

test("values, cleared fields, rows and touched flags outlive a killed server, twice", async (t) => {
  const { url, kill, restart, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  await control(page, "password").fill(" s3cret ");
  await control(page, "city").fill("");
  await control(page, "age").fill("old");
  for (const [id, name] of ["Ann", "Bob", "Cy"].entries()) {
    await button(page, "Add Guest").click();
    await control(page, `guests.@${id}.name`).fill(name);
  }
  await button(field(page, "guests.@0"), "Remove").click();
  await field(page, "guests.@0").waitFor({ state: "detached" });
  await button(field(page, "guests.@2"), "Move up").click();
  await button(field(page, "guests.@1"), "Add Tag").click();
  await control(page, "guests.@1.tags.@0").fill("vegan");

  for (const username of ["grace", "ada"]) {
    await kill();
    await page.getByText("You are offline").waitFor();
    await control(page, "username").fill(username);
    await restart();
    await connection(page, "online");
    assert.equal(await page.getByText("You are offline").isVisible(), false);
    await status(page, "username", "valid");
    assert.deepEqual(await issues(page, "age"), ["Enter a whole number"]);
    assert.equal(await control(page, "city").inputValue(), "");
  }
  await control(page, "age").fill("");
  await button(page, "Submit").click();
  await done(page);
  const guests = [{ name: "Cy" }, { name: "Bob", tags: ["vegan"] }];
  assert.deepEqual(submissions(), [{ username: "ada", password: " s3cret ", guests }]);
});

test("edits whose answers were lost are applied exactly once", async (t) => {
  const { url, network, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  network.replies.hold();
  await control(page, "username").fill("ada");
  await button(page, "Add Guest").click();
  await becomes(() => page.sent.some(({ op }) => op === "insert"), true);
  network.cut();
  await connection(page, "offline");
  network.mend();
  await field(page, "guests").getByLabel("Name").fill("Ann");
  await button(page, "Submit").click();
  await done(page);
  assert.deepEqual(submissions(), [{ username: "ada", city: "Oslo", guests: [{ name: "Ann" }] }]);
});

test("a submit whose answer was lost is shown as unknown, and is not repeated", async (t) => {
  const { url, network, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  await control(page, "username").fill("ada");
  network.replies.hold();
  await button(page, "Submit").click();
  await becomes(() => submissions().length, 1);
  network.cut();
  const notice = page.getByText("it is not known whether the form was received");
  await notice.waitFor();
  network.mend();
  await connection(page, "online");
  await control(page, "age").fill("x");
  await status(page, "age", "invalid");
  assert.deepEqual([submits(page), submissions().length, await notice.isVisible()], [1, 1, true]);
});

test("a submit while offline is not sent, then or later", async (t) => {
  const { url, network, submissions } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  network.cut();
  await connection(page, "offline");
  await control(page, "username").fill("ada");
  await button(page, "Submit").click();
  await page.getByText("Nothing was sent").waitFor();
  network.mend();
  await status(page, "username", "valid");
  assert.deepEqual([submits(page), submissions()], [0, []]);
});

test("the wait between tries to reconnect grows, up to ten seconds", async (t) => {
  const { url, network } = await serve(t);
  const page = await visit(t, `${url}/profile`);
  await page.evaluate(() => {
    const later = setTimeout;
    globalThis.waits = [];
    Math.random = () => 1;
    // The longer wait is the one for an answer.
    globalThis.setTimeout = (run, wait) => later(run, wait <= 10_000 && globalThis.waits.push(wait) ? 0 : wait);
  });
  network.cut();
  const expected = [250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000];
  await becomes(() => page.evaluate(() => globalThis.waits.slice(0, 8)), expected);
});

test("a server that is told to end first answers the submit under way", async (t) => {
  const { url, service, kill, submissions } = await serve(t);
  const [page, idle] = [await visit(t, `${url}/profile`), await visit(t, `${url}/profile`)];
  service.answers.hold();
  await control(page, "username").fill("ada");
  await button(page, "Submit").click();
  // Requests apply in order, so this answer shows that the server has read the submit.
  await control(page, "motto").fill("far too long a motto");
  await becomes(() => issues(page, "motto"), ["Short ones are best"]);
  const exited = kill("SIGTERM");
  await connection(idle, "offline");
  service.answers.release();
  await done(page);
  assert.deepEqual([await exited, submissions().length], [[0, null], 1]);
});
