/** @import { ClientRequest, Field, FieldState, Issue, ServerMessage, Upload } from "./types.js" */
import { childrenByParent, segmentsOf, withRowIds } from "./paths.js";

/** The server's last word on each field, with what only the client knows laid over it. */
export class Store {
  /** @type {Map<string, FieldState>} */
  states = new Map();
  /** @type {Map<string, number[]>} */
  rows = new Map();
  /** @type {Map<string, unknown>} Passwords, which the server never sends back. */
  #secrets = new Map();
  /** @type {Set<string>} The fields that have held one. */
  #passwords = new Set();
  /** @type {Map<string, ClientRequest>} The newest edit of each field that is not acknowledged. */
  #edits = new Map();
  /** @type {Map<string, { value: unknown, issue: Issue }>} Edits that the server would not take. */
  #refused = new Map();
  /** @type {Map<string, Set<string>>} The codes that have come from each field's slow checks. */
  #slowCodes = new Map();
  /** @type {Map<string, Upload[]>} */
  #uploads = new Map();
  /** @type {Map<string, Field>} */
  #views = new Map();
  /** @type {Set<string>} */
  #changed = new Set();

  #isLean;

  /** @param {boolean} isLean Whether an update has a field's options only when they have changed. */
  constructor(isLean) {
    this.#isLean = isLean;
  }

  /** @param {string} path */
  resolve(path) {
    return this.states.has(path) ? path : withRowIds(path, this.rows);
  }

  /**
   * The innermost field on the way to a path, or the root.
   * @param {string} path
   */
  fieldAt(path) {
    const segments = segmentsOf(this.resolve(path));
    while (segments.length > 0 && !this.states.has(segments.join("."))) segments.pop();
    return segments.join(".");
  }

  /**
   * What the server holds as entered.
   * @param {string} path
   */
  entered(path) {
    const state = this.states.get(path);
    if (state && "entered" in state) return state.entered;
    return state && "value" in state ? state.value : this.#secrets.get(path);
  }

  /**
   * The same object until the field changes.
   * @param {string} path
   * @returns {Field | undefined}
   */
  view(path) {
    const state = this.states.get(path);
    if (!state || this.#views.has(path)) return this.#views.get(path);
    const refused = this.#refused.get(path);
    const local = this.#edits.get(path) ?? refused;
    const isDue = (/** @type {Issue} */ issue) =>
      state.touched || issue.unavailable || this.#slowCodes.get(path)?.has(issue.code);
    /** @type {Field} */
    const view = {
      ...state,
      input: local ? local.value : this.entered(path),
      awaiting: local !== undefined,
      shown: state.issues.filter(isDue),
      rows: this.rows.get(path),
    };
    if (refused) Object.assign(view, { status: "invalid", issues: [refused.issue], shown: [refused.issue] });
    const uploads = this.#uploads.get(path);
    if (uploads) Object.assign(view, withUploads(view, uploads));
    this.#views.set(path, view);
    return view;
  }

  /** @param {ClientRequest} request */
  edit(request) {
    if (!isEdit(request)) return;
    this.#edits.set(request.path, request);
    this.#refused.delete(request.path);
    this.#invalidate(request.path);
  }

  /**
   * @param {ClientRequest} request
   * @param {{ code: string, message: string }} error
   */
  refuse(request, { code, message }) {
    if (!isEdit(request) || this.#edits.get(request.path) !== request) return;
    this.#edits.delete(request.path);
    // The person still sees this text, so it must hold back a submit of the older value.
    if (code === "limit") {
      const issue = /** @type {Issue} */ ({ code, message, params: {}, severity: "error" });
      this.#refused.set(request.path, { value: request.value, issue });
    }
    this.#invalidate(request.path);
  }

  /** @param {string} path */
  uploadsOf(path) {
    return this.#uploads.get(path) ?? [];
  }

  /** The uploads of the fields that would be in a submission, each with its field. */
  activeUploads() {
    const active = [...this.#uploads].filter(([path]) => this.states.get(path)?.visibility === "normal");
    return active.flatMap(([path, uploads]) => uploads.map((upload) => ({ path, upload })));
  }

  /**
   * @param {string} path
   * @param {Upload[]} uploads
   */
  setUploads(path, uploads) {
    if (uploads.length > 0) this.#uploads.set(path, uploads);
    else this.#uploads.delete(path);
    this.#invalidate(path);
  }

  /** Each password that was typed, as the person last saw it. */
  passwords() {
    const present = [...this.#passwords].filter((path) => this.states.has(path));
    return present.map((path) => ({ path, value: this.view(path)?.input }));
  }

  /** The issues of refused edits that would be in a submission. */
  refusals() {
    const active = [...this.#refused].filter(([path]) => this.states.get(path)?.visibility === "normal");
    return active.map(([path, { issue }]) => ({ ...issue, path, field: path }));
  }

  /**
   * @param {ServerMessage} message
   * @param {ClientRequest[]} taken The requests that it acknowledges for the first time.
   */
  apply(message, taken) {
    if (message.type === "state") {
      for (const path of this.states.keys()) if (!Object.hasOwn(message.fields ?? {}, path)) this.#forget(path);
      this.rows.clear();
    }
    for (const [path, state] of Object.entries(message.fields ?? {})) {
      if (state) this.#update(path, message.type === "update" ? this.#withOptions(path, state) : state);
      else this.#forget(path);
    }
    for (const [path, ids] of Object.entries(message.rows ?? {})) {
      if (ids) this.rows.set(path, ids);
      else this.rows.delete(path);
      this.#invalidate(path);
    }
    taken.forEach((request, at) => this.#acknowledge(request, taken.slice(at + 1)));
  }

  /** The paths that changed since the last call. */
  takeChanged() {
    const changed = this.#changed;
    this.#changed = new Set();
    return changed;
  }

  /**
   * @param {string} path
   * @param {FieldState} state
   * @returns {FieldState}
   */
  #withOptions(path, state) {
    if (!this.#isLean) return state;
    const { options = this.states.get(path)?.options, ...rest } = state;
    return options ? { ...rest, options } : rest;
  }

  /**
   * @param {string} path
   * @param {FieldState} state
   */
  #update(path, state) {
    const before = this.states.get(path);
    if (before?.status === "pending" && !this.#edits.has(path)) {
      const codes = state.issues.filter((issue) => !isMissing(issue)).map((issue) => issue.code);
      this.#slowCodes.set(path, new Set([...(this.#slowCodes.get(path) ?? []), ...codes]));
    }
    // An undo may have taken a password back.
    if (before?.dirty && !state.dirty) this.#secrets.delete(path);
    this.states.set(path, state);
    this.#invalidate(path);
  }

  /**
   * @param {ClientRequest} request
   * @param {ClientRequest[]} later
   */
  #acknowledge(request, later) {
    if (request.op === "reset") {
      for (const known of [this.#secrets, this.#passwords, this.#refused, this.#slowCodes]) {
        for (const path of known.keys()) this.#invalidate(path);
        known.clear();
      }
    }
    if (!isEdit(request)) return;
    if (this.#edits.get(request.path) === request) this.#edits.delete(request.path);
    this.#invalidate(request.path);
    // After an undo, a field without a value need not be a password.
    if (!later.some(({ op }) => op === "undo")) this.#keepSecrets(this.resolve(request.path), request.value);
  }

  /**
   * @param {string} path
   * @param {unknown} value
   */
  #keepSecrets(path, value) {
    const state = this.states.get(path);
    // Null on a container has cleared the passwords inside it, and `{}` says only that an object is there.
    const isMistyped = state && "entered" in state && !["null", "{}"].includes(JSON.stringify(state.entered));
    if (!state || "value" in state || isMistyped) return;
    this.#secrets.delete(path);
    if (typeof value === "string" && value.length > 0 && !this.rows.has(path)) {
      this.#secrets.set(path, value);
      this.#passwords.add(path);
    } else if (value !== "" && !this.#passwords.has(path)) {
      const inside = /** @type {Record<string, unknown> | undefined} */ (value);
      const ids = this.rows.get(path);
      const members = () => childrenByParent(this.states.keys()).get(path) ?? [];
      const children = ids?.map((id, key) => ({ path: `${path}.@${id}`, key })) ?? members();
      for (const child of children) this.#keepSecrets(child.path, inside?.[child.key]);
    }
    this.#invalidate(path);
  }

  /** @param {string} path */
  #forget(path) {
    // It stays among the passwords, since an undo may bring its row back with an empty input.
    for (const known of [this.states, this.#secrets, this.#refused, this.#slowCodes]) known.delete(path);
    this.#invalidate(path);
  }

  /** @param {string} path */
  #invalidate(path) {
    this.#views.delete(path);
    this.#changed.add(path);
  }
}

/**
 * What uploads change about a field. While one is on its way, the field lacks nothing yet.
 * @param {Field} field
 * @param {Upload[]} uploads
 * @returns {Partial<Field>}
 */
function withUploads(field, uploads) {
  if (field.visibility !== "normal") return { uploads };
  const failures = uploads.flatMap(({ issue }) => issue ?? []);
  const beside = (/** @type {Issue[]} */ issues) => [...failures, ...issues.filter((issue) => !isMissing(issue))];
  const isUnderWay = failures.length < uploads.length;
  const status = uploads.some(({ canRetry }) => canRetry) ? "invalid" : isUnderWay ? "pending" : field.status;
  return { uploads, status, issues: beside(field.issues), shown: beside(field.shown) };
}

/**
 * Whether the issue is that of a required field left blank. A service may use the same code, but for a value.
 * @param {Issue} issue
 */
function isMissing({ code, params }) {
  return code === "required" && !("actual" in params);
}

/**
 * @param {ClientRequest} request
 * @returns {request is ClientRequest & { path: string }}
 */
export function isEdit(request) {
  return request.op === "set" || request.op === "unset";
}
