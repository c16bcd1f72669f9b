const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;

/** A WebSocket that comes back, with jittered backoff, until it is closed. */
export class Link {
  #url;
  #timeout;
  #events;
  /** @type {WebSocket | undefined} */
  #socket;
  #failures = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #retry;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #silence;
  #listening = new AbortController();

  /**
   * @param {string | URL} url
   * @param {number} timeout
   * @param {{ opened: () => void, received: (text: string) => void, lost: () => void }} events
   */
  constructor(url, timeout, events) {
    this.#url = new URL(url, globalThis.location?.href);
    this.#url.protocol = this.#url.protocol.replace("http", "ws");
    this.#timeout = timeout;
    this.#events = events;
    const { signal } = this.#listening;
    globalThis.addEventListener?.("online", () => this.#socket ?? this.#dial(), { signal });
    this.#dial();
  }

  /** @param {string} text */
  send(text) {
    this.#socket?.send(text);
    this.expectAnswer();
  }

  /** A browser can take minutes to notice a dead peer, so silence after a request counts as a loss. */
  expectAnswer() {
    this.#silence ??= setTimeout(() => this.drop(), this.#timeout);
  }

  /** Starts the backoff afresh. */
  succeeded() {
    this.#failures = 0;
  }

  /** Gives this socket up, and tries another. */
  drop() {
    this.#hangUp();
    const longest = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++);
    this.#retry = setTimeout(() => this.#dial(), longest * (0.5 + Math.random() / 2));
    this.#events.lost();
  }

  close() {
    this.#hangUp();
    this.#listening.abort();
  }

  #dial() {
    this.#hangUp();
    const socket = (this.#socket = new WebSocket(this.#url));
    socket.addEventListener("open", () => socket === this.#socket && this.#events.opened());
    socket.addEventListener("close", () => socket === this.#socket && this.drop());
    socket.addEventListener("message", ({ data }) => {
      if (socket !== this.#socket) return;
      this.#stopExpecting();
      this.#events.received(data);
    });
    this.expectAnswer();
  }

  #hangUp() {
    clearTimeout(this.#retry);
    this.#stopExpecting();
    const socket = this.#socket;
    this.#socket = undefined;
    socket?.close();
  }

  #stopExpecting() {
    clearTimeout(this.#silence);
    this.#silence = undefined;
  }
}
