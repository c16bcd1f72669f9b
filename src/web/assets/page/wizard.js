/** @import { Context } from "./fields.js" */
import { all, one, paintText } from "./dom.js";
import { paintReview } from "./review.js";

/** @typedef {{ step?: string, isReview?: boolean }} Place */

/** Shows one step at a time, and then the review. A form without steps is always on its last. */
export class Wizard {
  #root;
  #context;
  #sections;
  #at;
  /** @type {HTMLElement | undefined} */
  #review;
  #isReview;
  /** Whether the person has come from the review to change an answer, so that Next leads back there. */
  #returnsToReview = false;

  /**
   * @param {HTMLElement} root
   * @param {Context} context
   */
  constructor(root, context) {
    this.#root = root;
    this.#context = context;
    this.#sections = all(root, "[data-step]");
    this.#review = all(root, "[data-review]")[0];
    this.#isReview = this.#review?.hidden === false;
    this.#at = this.#isReview ? this.#sections.length - 1 : this.#sections.findIndex((section) => !section.hidden);
  }

  /** The current step's name. */
  get step() {
    return this.#sections[this.#at]?.dataset.step;
  }

  /** @returns {Place} Where the person is, to come back to after a reload. */
  get place() {
    return { step: this.step, isReview: this.#isReview };
  }

  set place({ step, isReview = false }) {
    this.#at = this.#sections.findIndex((section) => section.dataset.step === step);
    this.#isReview = isReview && this.#review !== undefined;
  }

  /** Whether the button submits. */
  get isAtEnd() {
    return this.#review ? this.#isReview : this.#isOnLast;
  }

  get leadsToReview() {
    return this.#review !== undefined && !this.#isReview && (this.#isOnLast || this.#returnsToReview);
  }

  /** @param {1 | -1} direction */
  turn(direction) {
    const visible = this.#visible();
    const wasReview = this.#isReview;
    this.#isReview = direction === 1 && this.leadsToReview;
    this.#returnsToReview = false;
    if (this.#isReview) this.#at = visible.at(-1) ?? -1;
    else if (!wasReview) this.#at = visible[visible.indexOf(this.#at) + direction] ?? this.#at;
    this.paint();
    const page = this.#isReview ? this.#review : this.#sections[this.#at];
    (page ? one(page, "h2") : one(this.#root, ".mannerly-primary")).focus();
  }

  /** @param {(HTMLElement | null)[]} wrappers Goes to the first step that holds one of these fields. */
  reveal(wrappers) {
    const visible = this.#visible();
    const holds = (/** @type {Element} */ section) => wrappers.some((wrapper) => section.contains(wrapper));
    const last = holds(one(this.#root, "[data-last]")) ? (visible.at(-1) ?? -1) : undefined;
    const holder = visible.find((at) => holds(this.#sections[at])) ?? last;
    if (holder !== undefined) {
      this.#at = holder;
      this.#returnsToReview ||= this.#isReview;
      this.#isReview = false;
    }
    this.paint();
  }

  paint() {
    this.#paintTitles();
    if (this.#sections.length === 0 && !this.#review) return;
    const visible = this.#visible();
    this.#at = visible.find((at) => at >= this.#at) ?? visible.at(-1) ?? -1;
    const current = this.#isReview ? this.#sections.length : this.#at;
    this.#sections.forEach((section, at) => (section.hidden = at !== current));
    all(this.#root, "[data-progress] > li").forEach((item, at) => {
      item.hidden = at < this.#sections.length && !visible.includes(at);
      item.toggleAttribute("data-passed", at < current);
      if (at === current) item.setAttribute("aria-current", "step");
      else item.removeAttribute("aria-current");
    });
    one(this.#root, "[data-last]").hidden = !this.#isOnLast || this.#isReview;
    one(this.#root, "[data-action=back]").hidden = !this.#isReview && !visible.some((at) => at < this.#at);
    one(this.#root, "[data-label=next]").hidden = this.isAtEnd;
    one(this.#root, "[data-label=submit]").hidden = !this.isAtEnd;
    this.#review?.toggleAttribute("hidden", !this.#isReview);
    // It reads the controls, which `bind` has yet to write.
    const steps = visible.map((at) => this.#sections[at]);
    if (this.#isReview) queueMicrotask(() => paintReview(this.#root, steps, this.#context));
  }

  #paintTitles() {
    const { title, html, steps = [] } = this.#context.client.form;
    for (const heading of title === undefined ? [] : all(document, "[data-mannerly-title]")) {
      const isDocuments = document.title === heading.textContent.trim().replace(/\s+/g, " ");
      paintText(heading, title, html?.title);
      if (isDocuments) document.title = heading.textContent;
    }
    for (const [at, section] of this.#sections.entries()) {
      const step = steps.find(({ name }) => name === section.dataset.step);
      if (step?.title === undefined) continue;
      paintText(one(section, "h2"), step.title, step.html?.title);
      all(this.#root, "[data-progress] span")[at].textContent = one(section, "h2").textContent;
    }
  }

  get #isOnLast() {
    return !this.#visible().some((at) => at > this.#at);
  }

  #visible() {
    const steps = this.#context.client.form.steps ?? [];
    const isHidden = (/** @type {HTMLElement} */ section) =>
      steps.some(({ name, visibility }) => name === section.dataset.step && visibility === "hidden");
    return this.#sections.flatMap((section, at) => (isHidden(section) ? [] : [at]));
  }
}
