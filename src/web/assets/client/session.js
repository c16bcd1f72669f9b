/** @import { ClientRequest, FormState, Options } from "./types.js" */
import { Link } from "./link.js";
import { recoveryOf } from "./recovery.js";
import { Store, isEdit } from "./store.js";
import { DEFAULT_MESSAGE_BYTES } from "./types.js";

/** What is sent again after a reconnect. A submit never is, and a new instance has nothing to undo. */
const REPEATED = new Set(["set", "unset", "touch", "insert", "remove", "move", "reset", "locale"]);

/**
 * One form across any number of sockets. The state as last acknowledged, followed by the requests that were not,
 * always rebuilds it.
 */
export class Session {
  store;
  /** @type {FormState} */
  form = { connection: "connecting", status: "pending", dirty: false, submitting: false };
  #options;
  #notify;
  #link;
  #lastId = 0;
  #hasOpened = false;
  /** @type {ClientRequest[]} Not acknowledged, in order. Those that were sent have an `id`. */
  #outbox = [];
  /** @type {Map<ClientRequest, (answer: any) => void>} */
  #askers = new Map();
  /** @type {{ id?: number, rows?: object, piecemeal?: ClientRequest[] } | undefined} The `open` that is under way. */
  #opening;

  /**
   * @param {string | URL} url
   * @param {Options} options
   * @param {() => void} notify Called after the store or the form has changed.
   */
  constructor(url, options, notify) {
    this.store = new Store(options.lean ?? false);
    this.#options = { ...options };
    this.#notify = notify;
    this.#link = new Link(url, options.timeout ?? 15_000, {
      opened: () => this.#open(),
      received: (text) => this.#receive(JSON.parse(text)),
      lost: () => this.#disconnect("offline"),
    });
  }

  /** Whether a list's order may be about to change, so that an index cannot be taken for an id. */
  get isRearranging() {
    return this.#outbox.some(({ op, value }) => !["set", "unset", "touch"].includes(op) || value instanceof Object);
  }

  /** @param {ClientRequest} request */
  send(request) {
    const { connection } = this.form;
    if (connection === "closed" || (connection === "offline" && !REPEATED.has(request.op))) return;
    const last = this.#outbox.at(-1);
    if (last && last.id === undefined && isEdit(last) && isEdit(request) && last.path === request.path) {
      this.#outbox.pop();
    }
    this.#outbox.push(request);
    this.store.edit(request);
    if (connection === "online") this.#transmit(request);
    this.#notify();
  }

  /**
   * Sends a request that has an answer. Without one, it gives the type `unsent` or `lost`.
   * @param {ClientRequest} request
   * @returns {Promise<any>}
   */
  ask(request) {
    if (["offline", "closed"].includes(this.form.connection)) return Promise.resolve({ type: "unsent" });
    return new Promise((resolve) => {
      this.#askers.set(request, resolve);
      this.send(request);
    });
  }

  close() {
    this.#link.close();
    this.#disconnect("closed");
  }

  #open() {
    const { whole, piecemeal } = this.#hasOpened
      ? recoveryOf(this.store, this.#outbox)
      : { whole: this.#options.start, piecemeal: [] };
    this.#opening = { rows: whole?.rows, piecemeal };
    if (!this.#sendOpen(whole)) this.#openPiecemeal();
  }

  #openPiecemeal() {
    const { rows, piecemeal } = this.#opening ?? {};
    if (!piecemeal) return this.#link.drop();
    this.#opening = {};
    this.#outbox.unshift(...piecemeal);
    for (const request of this.#outbox) this.store.edit(request);
    this.#sendOpen({ rows });
  }

  /** @param {object | undefined} recovery */
  #sendOpen(recovery) {
    const { locale, converters, lean, draft } = this.#options;
    const token = this.form.draft ?? (draft || undefined);
    const request = { op: "open", locale, converters, lean, draft: token, ...recovery };
    const id = this.#write(request);
    if (this.#opening) this.#opening.id = id;
    return id !== undefined;
  }

  /**
   * Gives the request's id, unless it is too large: the server would close the socket on it, again and again.
   * @param {ClientRequest} request
   */
  #write(request) {
    const text = JSON.stringify({ ...request, id: this.#lastId + 1 });
    if (new TextEncoder().encode(text).length > this.#messageBytes) return undefined;
    this.#link.send(text);
    return ++this.#lastId;
  }

  get #messageBytes() {
    return this.#options.messageBytes ?? DEFAULT_MESSAGE_BYTES;
  }

  /** @param {ClientRequest} request */
  #transmit(request) {
    request.id = this.#write(request);
    if (request.id !== undefined) return;
    this.#refuse(request, { code: "limit", message: `This is past the limit of ${this.#messageBytes} bytes` });
  }

  /**
   * @param {ClientRequest} request
   * @param {{ code: string, message: string }} error
   */
  #refuse(request, error) {
    this.#outbox = this.#outbox.filter((other) => other !== request);
    this.store.refuse(request, error);
  }

  /** @param {any} message */
  #receive(message) {
    const isOpening = this.#opening !== undefined && message.id === this.#opening.id;
    if (message.type === "error") {
      const refused = this.#outbox.find(({ id }) => id === message.id);
      if (refused) this.#refuse(refused, message);
      if (isOpening) this.#openPiecemeal();
    }
    const isTaken = (/** @type {ClientRequest} */ { id }) => id !== undefined && id <= message.ack;
    const taken = this.#outbox.filter(isTaken);
    this.#outbox = this.#outbox.filter((request) => !isTaken(request));
    for (const { op, locale } of taken) if (op === "locale") this.#options.locale = String(locale);
    this.store.apply(message, taken);

    const { connection, shape, draft, resumed } = this.form;
    if (message.form) this.form = { ...message.form, connection, shape, draft, resumed };
    if (isOpening && message.type === "state") this.#goOnline(message);
    if (this.#outbox.some(({ id }) => id !== undefined)) this.#link.expectAnswer();
    let isSearch = false;
    for (const [request, resolve] of this.#askers) {
      if (request.id === undefined || request.id !== message.id) continue;
      isSearch = request.op === "search";
      this.#askers.delete(request);
      resolve(message);
    }
    this.#notify();
    if (message.type === "error" && !isSearch) this.#options.onError?.({ code: message.code, message: message.message });
  }

  /** @param {{ shape: string, draft?: string, resumed?: boolean }} state */
  #goOnline({ shape, draft, resumed }) {
    this.#opening = undefined;
    this.#hasOpened = true;
    this.#link.succeeded();
    this.form = { ...this.form, connection: "online", shape, draft, resumed };
    for (const request of this.#outbox) this.#transmit(request);
  }

  /** @param {"offline" | "closed"} connection */
  #disconnect(connection) {
    for (const [request, resolve] of this.#askers) resolve({ type: request.id === undefined ? "unsent" : "lost" });
    this.#askers.clear();
    this.#opening = undefined;
    this.#outbox = this.#outbox.filter(({ op }) => REPEATED.has(op));
    for (const request of this.#outbox) request.id = undefined;
    this.form = { ...this.form, connection, submitting: false };
    this.#notify();
  }
}
