/** @import { Client } from "../client/client.js" */
import { all, one } from "./dom.js";

/** Shows one step at a time. A form without steps is always on its last. */
export class Wizard {
  #root;
  #client;
  #sections;
  #at;

  /**
   * @param {HTMLElement} root
   * @param {Client} client
   */
  constructor(root, client) {
    this.#root = root;
    this.#client = client;
    this.#sections = all(root, "[data-step]");
    this.#at = this.#sections.findIndex((section) => !section.hidden);
  }

  /** The current step's name. */
  get step() {
    return this.#sections[this.#at]?.dataset.step;
  }

  set step(name) {
    this.#at = this.#sections.findIndex((section) => section.dataset.step === name);
  }

  get isOnLast() {
    return !this.#visible().some((at) => at > this.#at);
  }

  /** @param {1 | -1} direction */
  turn(direction) {
    const visible = this.#visible();
    this.#at = visible[visible.indexOf(this.#at) + direction] ?? this.#at;
    this.paint();
    one(this.#sections[this.#at], "h2").focus();
  }

  /** @param {(HTMLElement | null)[]} wrappers Goes to the first step that holds one of these fields. */
  reveal(wrappers) {
    const visible = this.#visible();
    const holds = (/** @type {Element} */ section) => wrappers.some((wrapper) => section.contains(wrapper));
    const last = holds(one(this.#root, "[data-last]")) ? visible.at(-1) : undefined;
    this.#at = visible.find((at) => holds(this.#sections[at])) ?? last ?? this.#at;
    this.paint();
  }

  paint() {
    if (this.#sections.length === 0) return;
    const visible = this.#visible();
    this.#at = visible.find((at) => at >= this.#at) ?? visible.at(-1) ?? -1;
    this.#sections.forEach((section, at) => (section.hidden = at !== this.#at));
    all(this.#root, "[data-progress] > li").forEach((item, at) => {
      item.hidden = !visible.includes(at);
      item.toggleAttribute("data-passed", at < this.#at);
      if (at === this.#at) item.setAttribute("aria-current", "step");
      else item.removeAttribute("aria-current");
    });
    const { isOnLast } = this;
    one(this.#root, "[data-last]").hidden = !isOnLast;
    one(this.#root, "[data-action=back]").hidden = !visible.some((at) => at < this.#at);
    one(this.#root, "[data-label=next]").hidden = isOnLast;
    one(this.#root, "[data-label=submit]").hidden = !isOnLast;
  }

  #visible() {
    const steps = this.#client.form.steps ?? [];
    const isHidden = (/** @type {HTMLElement} */ section) =>
      steps.some(({ name, visibility }) => name === section.dataset.step && visibility === "hidden");
    return this.#sections.flatMap((section, at) => (isHidden(section) ? [] : [at]));
  }
}
