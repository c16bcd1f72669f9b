/** @import { Choice, ClientRequest, Field, FormState, Issue, Options, Submitted, UploadOptions } from "./types.js" */
import { Session } from "./session.js";
import { Uploads } from "./uploads.js";

/**
 * Opens a form's socket, and keeps it open until `close`. Edits may be made at once, and while offline.
 * @param {string | URL} url The socket's address, which may be relative to the page.
 * @param {Options} [options]
 */
export function connect(url, options = {}) {
  return new Client(url, options);
}

/** A live form. A path names a row by id (`guests.@7.name`) or by index (`guests.0.name`). */
export class Client {
  #session;
  #uploads;
  /** @type {Set<(changed: Set<string>) => void>} */
  #watchers = new Set();
  /** @type {{ op: string, step?: string, answer: Promise<Submitted> } | undefined} */
  #submitting;
  #hasUndone = false;

  /**
   * @param {string | URL} url
   * @param {Options} options
   */
  constructor(url, options) {
    const notify = () => {
      const changed = this.#session.store.takeChanged();
      for (const watcher of this.#watchers) {
        try {
          watcher(changed);
        } catch (error) {
          reportError(error);
        }
      }
    };
    this.#session = new Session(url, options, notify);
    this.#uploads = new Uploads(url, this.#session.store, { changed: notify, arrived: this.set.bind(this) });
  }

  /** The state of the whole form and of its connection. */
  get form() {
    return this.#session.form;
  }

  /**
   * A field's state, which is the same object until it changes.
   * @param {string} path
   */
  field(path) {
    const { store } = this.#session;
    return store.view(store.resolve(path));
  }

  /** The path of every field and row. */
  paths() {
    return [...this.#session.store.states.keys()];
  }

  /**
   * Calls `listener` with a field's state now and after each change; with undefined while there is no such field.
   * @param {string} path
   * @param {(field: Field | undefined) => void} listener
   * @returns {() => void} Ends the subscription.
   */
  subscribe(path, listener) {
    return this.#follow(() => this.field(path), listener);
  }

  /**
   * Calls `listener` with the form's state now and after each change.
   * @param {(form: FormState) => void} listener
   */
  subscribeForm(listener) {
    return this.#follow(() => this.form, listener);
  }

  /**
   * Calls `watcher` after anything has happened, with the paths of the fields that changed.
   * @param {(changed: Set<string>) => void} watcher
   */
  watch(watcher) {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /**
   * @param {string} path
   * @param {unknown} value Undefined clears the field.
   */
  set(path, value) {
    this.#send(value === undefined ? "unset" : "set", path, { value });
  }

  /**
   * Says that the person has left the field.
   * @param {string} path
   */
  touch(path) {
    this.#send("touch", path);
  }

  /**
   * @param {string} path A list.
   * @param {number} [index] By default the end.
   * @param {unknown} [value]
   */
  insert(path, index = this.field(path)?.rows?.length ?? 0, value = undefined) {
    this.#send("insert", path, { index, value });
  }

  /**
   * @param {string} path A list.
   * @param {number} row A row's id.
   * @param {{ revert?: boolean }} [options] With `revert`, a list that started absent or null is so again once it has
   *   no rows.
   */
  remove(path, row, { revert } = {}) {
    this.#send("remove", path, { row, revert });
  }

  /**
   * @param {string} path A list.
   * @param {number} row A row's id.
   * @param {number} to The index where it ends up.
   */
  move(path, row, to) {
    this.#send("move", path, { row, to });
  }

  /**
   * Uploads files, and sets the field as each arrives. Meanwhile it is pending, has `uploads`, and a submit waits.
   * @param {string} path
   * @param {Iterable<File>} files
   * @param {UploadOptions} [options]
   */
  upload(path, files, options = {}) {
    this.#uploads.add(this.#session.store.resolve(path), [...files], options);
  }

  /**
   * At most 50 of a field's options.
   * @param {string} path
   * @param {string} query
   * @returns {Promise<Choice[]>} Rejects if the search fails, and with the `code` `cancelled` after a newer one.
   */
  async search(path, query) {
    return (await this.#askFor("options", { op: "search", path, query })).options;
  }

  /**
   * The tree of fields, with their texts, widgets and fixed options.
   * @returns {Promise<any>} The `description` message. Rejects if the connection is lost.
   */
  describe() {
    return this.#askFor("description", { op: "describe" });
  }

  /** Returns to the initial values. */
  reset() {
    this.#uploads.cancelAll();
    this.#session.send({ op: "reset" });
  }

  /** Runs every failed check again. */
  retry() {
    this.#session.send({ op: "retry" });
  }

  undo() {
    this.#hasUndone = true;
    this.#session.send({ op: "undo" });
  }

  redo() {
    this.#session.send({ op: "redo" });
  }

  /** @param {string} locale */
  setLocale(locale) {
    this.#session.send({ op: "locale", locale });
  }

  /**
   * Submits the form, or checks one step, after every edit made so far. While one runs, the same call gives the
   * same promise. It is never repeated, and never rejects.
   * @param {string} [step]
   * @returns {Promise<Submitted>}
   */
  submit(step) {
    return this.#inTurn("submit", step);
  }

  /** Does all that a submit does, short of handing the value over. */
  check() {
    return this.#inTurn("check", undefined);
  }

  /**
   * Each rule and condition on a field, if the host allows it.
   * @param {string} path
   * @returns {Promise<any>} The `explanation` message. Rejects if it is refused or the connection is lost.
   */
  explain(path) {
    return this.#askFor("explanation", { op: "explain", path });
  }

  close() {
    this.#session.close();
    this.#uploads.cancelAll();
  }

  /**
   * @param {string} type
   * @param {ClientRequest} request
   */
  async #askFor(type, request) {
    const answer = await this.#session.ask(request);
    if (answer.type === type) return answer;
    throw Object.assign(new Error(answer.message ?? "the form is offline"), { code: answer.code ?? "offline" });
  }

  /**
   * @param {string} op
   * @param {string | undefined} step
   * @returns {Promise<Submitted>}
   */
  #inTurn(op, step) {
    const running = this.#submitting;
    if (running?.op === op && running.step === step) return running.answer;
    if (running) return running.answer.then(() => this.#inTurn(op, step));
    const answer = this.#submit(op, step).finally(() => (this.#submitting = undefined));
    this.#submitting = { op, step, answer };
    return answer;
  }

  /**
   * @param {string} op
   * @param {string | undefined} step
   * @returns {Promise<Submitted>}
   */
  async #submit(op, step) {
    const { store } = this.#session;
    // With no upload the request goes at once, before any later edit.
    const refusals = [...(store.activeUploads().length > 0 ? await this.#uploads.failures() : []), ...store.refusals()];
    if (refusals.length > 0) return { outcome: "refused", issues: refusals };
    // Undo and redo change a password without telling how, so the one in its input is what counts.
    if (this.#hasUndone) for (const password of store.passwords()) this.set(password.path, password.value);
    const { type, ok, value, redirect, code, message, issues = [] } = await this.#session.ask({ op, step });
    if (type === "unsent" || type === "lost") return { outcome: type === "lost" ? "unknown" : "offline", issues };
    if (type === "error") issues.push({ code, message, params: {}, severity: "error", path: "" });
    const located = issues.map((/** @type {Issue} */ issue) => ({ ...issue, field: store.fieldAt(issue.path ?? "") }));
    return { outcome: ok ? "accepted" : "refused", issues: located, value, redirect };
  }

  /**
   * @param {string} op
   * @param {string} path
   * @param {object} [rest]
   */
  #send(op, path, rest) {
    const session = this.#session;
    session.send({ op, path: session.isRearranging ? path : session.store.resolve(path), ...rest });
  }

  /**
   * @template T
   * @param {() => T} read
   * @param {(state: T) => void} listener
   */
  #follow(read, listener) {
    let last = read();
    const stop = this.watch(() => {
      const state = read();
      if (state !== last) listener((last = state));
    });
    listener(last);
    return stop;
  }
}
