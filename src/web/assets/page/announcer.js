import { one } from "./dom.js";

const PAUSE_MS = 600;

/** Speaks to a screen reader, politely, and only in a pause of the typing. */
export class Announcer {
  #region;
  /** @type {Map<string, string>} */
  #waiting = new Map();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#region = one(root, "[data-announcer]");
    root.addEventListener("input", () => this.#postpone());
  }

  /**
   * @param {string} topic What it is about. Newer news of a topic replaces the older, and no text withdraws it.
   * @param {string} text
   */
  say(topic, text) {
    if (text) this.#waiting.set(topic, text);
    else this.#waiting.delete(topic);
    this.#postpone();
  }

  hush() {
    this.#waiting.clear();
  }

  #postpone() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (this.#waiting.size > 0) this.#region.replaceChildren([...this.#waiting.values()].join(". "));
      this.#waiting.clear();
    }, PAUSE_MS);
  }
}
