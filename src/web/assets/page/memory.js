/** @import { Place } from "./wizard.js" */

/** The draft's token and the step, kept for this tab alone. Where storage is refused, a reload starts afresh. */
export class Memory {
  #key;
  #stored = "";

  /** @param {string} socket */
  constructor(socket) {
    this.#key = `mannerly:${new URL(socket, location.href).href}`;
  }

  /** @returns {Place & { draft?: string }} */
  recall() {
    try {
      return JSON.parse(sessionStorage.getItem(this.#key) ?? "{}") ?? {};
    } catch {
      return {};
    }
  }

  /** @param {Place & { draft?: string }} place */
  keep(place) {
    const text = JSON.stringify(place);
    if (text === this.#stored) return;
    this.#stored = text;
    try {
      sessionStorage.setItem(this.#key, text);
    } catch {
      // The form works without.
    }
  }
}
