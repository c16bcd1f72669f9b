/** @import { Store } from "./store.js" */
/** @import { Issue, Upload, UploadOptions } from "./types.js" */

/** After this long with no byte sent and no answer, an upload counts as failed. */
const STALL_MS = 90_000;

/** The statuses for which the same file would be refused again. */
const FINAL_STATUSES = [400, 413, 415];

/** Sends files by HTTP, beside the socket: one at a time for each field, so that they keep their order. */
export class Uploads {
  #url;
  #store;
  #events;
  /** @type {WeakMap<Upload, { file: File, options: UploadOptions, request?: XMLHttpRequest }>} */
  #jobs = new WeakMap();
  /** @type {(() => void)[]} */
  #waiting = [];
  /** @type {WeakSet<Issue>} The issues that have stopped a submit. */
  #reported = new WeakSet();

  /**
   * @param {string | URL} socket The route for files stands beside it.
   * @param {Store} store
   * @param {{ changed: () => void, arrived: (path: string, value: unknown) => void }} events
   */
  constructor(socket, store, events) {
    this.#url = new URL(socket, globalThis.location?.href);
    this.#url.protocol = this.#url.protocol.replace("ws", "http");
    this.#url.pathname = this.#url.pathname.replace(/[^/]*$/, "files");
    this.#store = store;
    this.#events = events;
  }

  get isBusy() {
    return this.#store.activeUploads().some(({ upload }) => !upload.issue);
  }

  /**
   * @param {string} path
   * @param {File[]} files
   * @param {UploadOptions} options
   */
  add(path, files, options) {
    for (const earlier of this.#store.uploadsOf(path)) {
      if (!options.multiple || (earlier.issue && !earlier.canRetry)) earlier.cancel();
    }
    const added = (options.multiple ? files : files.slice(0, 1)).map((file) => this.#upload(path, file, options));
    this.#update(path, [...this.#store.uploadsOf(path), ...added]);
  }

  /** Waits until none is on its way. Gives the issues that must stop a submit: a final one does so once. */
  async failures() {
    while (this.isBusy) await new Promise((resolve) => this.#waiting.push(() => resolve(undefined)));
    return this.#store.activeUploads().flatMap(({ path, upload: { issue, canRetry } }) => {
      if (!issue || (!canRetry && this.#reported.has(issue))) return [];
      this.#reported.add(issue);
      return [{ ...issue, path, field: path }];
    });
  }

  cancelAll() {
    for (const path of this.#store.states.keys()) for (const upload of this.#store.uploadsOf(path)) upload.cancel();
  }

  /**
   * @param {string} path
   * @param {File} file
   * @param {UploadOptions} options
   */
  #upload(path, file, options) {
    /** @type {Upload} */
    const upload = {
      name: file.name,
      size: file.size,
      sent: 0,
      cancel: () => this.#remove(path, upload),
      retry: () => {
        if (upload.issue) Object.assign(upload, { issue: undefined, canRetry: false, sent: 0 });
        this.#update(path);
      },
    };
    this.#jobs.set(upload, { file, options });
    // A browser may not show the answer to a request whose body the server has cut short.
    if (file.size > (options.maxBytes ?? Infinity)) {
      upload.issue = issueOf(upload, options.messages?.tooLarge ?? "The file is too large");
    }
    return upload;
  }

  /**
   * Publishes the field's uploads, and starts the next.
   * @param {string} path
   */
  #update(path, uploads = this.#store.uploadsOf(path)) {
    this.#store.setUploads(path, uploads);
    const open = uploads.filter(({ issue }) => !issue);
    if (open.length > 0 && open.every((upload) => !this.#jobs.get(upload)?.request)) this.#send(path, open[0]);
    this.#events.changed();
    for (const wake of this.#waiting.splice(0)) wake();
  }

  /**
   * @param {string} path
   * @param {Upload} upload
   */
  #remove(path, upload) {
    const request = this.#jobs.get(upload)?.request;
    this.#jobs.delete(upload);
    request?.abort();
    this.#update(path, this.#store.uploadsOf(path).filter((other) => other !== upload));
  }

  /**
   * Unlike `fetch`, an XMLHttpRequest tells how far it has come.
   * @param {string} path
   * @param {Upload} upload
   */
  #send(path, upload) {
    const job = this.#jobs.get(upload);
    if (!job) return;
    const url = new URL(this.#url);
    url.searchParams.append("path", path);
    url.searchParams.append("name", upload.name);
    const request = (job.request = new XMLHttpRequest());
    let stall = setTimeout(() => request.abort(), STALL_MS);
    request.upload.addEventListener("progress", ({ loaded }) => {
      clearTimeout(stall);
      stall = setTimeout(() => request.abort(), STALL_MS);
      upload.sent = loaded;
      this.#update(path);
    });
    request.addEventListener("loadend", () => {
      clearTimeout(stall);
      if (!this.#jobs.has(upload)) return;
      if (request.status === 201 && request.response) return this.#arrive(path, upload, request.response);
      const message = request.response?.message ?? job.options.messages?.failed ?? "The file could not be uploaded";
      Object.assign(upload, { issue: issueOf(upload, message), canRetry: !FINAL_STATUSES.includes(request.status) });
      job.request = undefined;
      this.#update(path);
    });
    request.open("POST", url);
    request.responseType = "json";
    request.withCredentials = true;
    request.send(job.file);
  }

  /**
   * @param {string} path
   * @param {Upload} upload
   * @param {unknown} file
   */
  #arrive(path, upload, file) {
    const held = this.#store.view(path)?.input;
    const others = Array.isArray(held) ? held : [];
    this.#events.arrived(path, this.#jobs.get(upload)?.options.multiple ? [...others, file] : file);
    this.#remove(path, upload);
  }
}

/**
 * @param {Upload} upload
 * @param {string} message
 * @returns {Issue}
 */
function issueOf({ name }, message) {
  return { code: "file", message: `${name}: ${message}`, params: { name }, severity: "error" };
}
