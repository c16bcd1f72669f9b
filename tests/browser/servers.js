// The processes and sockets that a test runs against, all on loopback ports of their own.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import http from "node:http";
import net from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const HERE = path.dirname(fileURLToPath(import.meta.url));
const GRANT = path.resolve(HERE, "../../examples/forms/grant.yaml");
const BUILT = path.resolve(HERE, "../..", process.env.CARGO_TARGET_DIR ?? "target", "debug");

/** Runs a built program until the test ends, and gives the port in the first URL that it prints. */
export async function run(t, program, args) {
  const file = path.join(BUILT, program);
  if (!existsSync(file)) throw new Error(`${file} is missing: run cargo build --all-features --bins --examples`);
  const child = spawn(file, args, { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const kill = async (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  t.after(() => kill());
  const line = await Promise.race([once(createInterface(child.stdout), "line"), exited.then(() => [""])]);
  const url = /http:\S+/.exec(line[0]);
  if (!url) throw new Error(`${program} printed no URL`);
  return { url: url[0], port: Number(new URL(url[0]).port), kill };
}

async function listen(t, server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/** A gate that a test can close to keep things waiting. */
function gate() {
  let waiting;
  return {
    hold: () => void (waiting ??= []),
    get waiting() {
      return waiting?.length ?? 0;
    },
    pass: (go) => (waiting ? waiting.push(go) : go()),
    releaseOne: () => waiting.shift()(),
    release() {
      const all = waiting ?? [];
      waiting = undefined;
      for (const go of all) go();
    },
  };
}

const PEOPLE = Array.from({ length: 50_000 }, (_, at) => ({ value: `p${at}`, label: `Person <${at}>` }));

/** Checks a name, of which `admin` is taken, with `code` if a test sets one. Also searches the people. */
async function startService(t) {
  const service = { answers: gate(), isDown: false, code: undefined, queries: [] };
  const answer = ({ values, query, resolve }) => {
    if (resolve) return { options: PEOPLE.filter(({ value }) => resolve.includes(value)) };
    if (query !== undefined) return { options: PEOPLE.filter(({ label }) => label.includes(query)).slice(0, 80) };
    return { valid: values[0] !== "admin", code: service.code };
  };
  const server = http.createServer(async (request, response) => {
    const asked = await json(request).catch(() => ({ values: [] }));
    if (asked.query !== undefined) service.queries.push(asked.query);
    service.answers.pass(() => {
      response.writeHead(service.isDown ? 500 : 200, { "content-type": "application/json" });
      response.end(JSON.stringify(answer(asked)));
    });
  });
  return Object.assign(service, { url: `http://127.0.0.1:${await listen(t, server)}` });
}

/** The network between browser and server, which can delay replies and cut connections. */
async function startNetwork(t, target) {
  const open = new Set();
  const network = { replies: gate(), isDown: false };
  const server = net.createServer((browser) => {
    if (network.isDown) return void browser.destroy();
    const upstream = net.connect(target(), "127.0.0.1");
    open.add(browser);
    browser.pipe(upstream);
    upstream.on("data", (bytes) => network.replies.pass(() => browser.write(bytes)));
    upstream.on("close", () => browser.end());
    browser.on("close", () => open.delete(browser) && upstream.destroy());
    for (const socket of [browser, upstream]) socket.setNoDelay().on("error", () => {});
  });
  network.cut = () => {
    network.isDown = true;
    for (const socket of open) socket.destroy();
  };
  network.mend = () => {
    network.replies.release();
    network.isDown = false;
  };
  return Object.assign(network, { url: `http://127.0.0.1:${await listen(t, server)}` });
}

/** `mannerly serve` on the forms in ./forms and the grant example, behind a network that the test controls. */
export async function serve(t, ...flags) {
  const folder = mkdtempSync(path.join(tmpdir(), "mannerly-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const service = await startService(t);
  const forms = readdirSync(path.join(HERE, "forms")).map((name) => {
    const definition = readFileSync(path.join(HERE, "forms", name), "utf8");
    writeFileSync(path.join(folder, name), definition.replaceAll("SERVICE", service.url));
    return path.join(folder, name);
  });
  const out = path.join(folder, "out.jsonl");
  const uploads = path.join(folder, "uploads");
  const args = ["serve", ...forms, GRANT, "--listen", "127.0.0.1:0", "--out", out, "--files", uploads, ...flags];
  const start = () => run(t, "mannerly", args);
  let server = await start();
  const network = await startNetwork(t, () => server.port);
  return {
    url: network.url,
    service,
    network,
    kill: (signal) => server.kill(signal),
    restart: async () => void (server = await start()),
    rewrite(name, from, to) {
      const file = path.join(folder, name);
      writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
    },
    stored() {
      const files = path.join(uploads, "v1/files");
      return existsSync(files) ? readdirSync(files).map((name) => readFileSync(path.join(files, name), "utf8")) : [];
    },
    submissions: () => readFileSync(out, "utf8").split("\n").filter(Boolean).map((line) => JSON.parse(line)),
  };
}
