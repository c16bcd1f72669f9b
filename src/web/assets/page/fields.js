/** @import { Client } from "../client/client.js" */
/** @import { Field } from "../client/types.js" */
/** @import { Announcer } from "./announcer.js" */
/** @import { Phrases } from "./phrases.js" */
import { paintChoices } from "./choices.js";
import { Combobox } from "./combobox.js";
import { paintCount } from "./count.js";
import { all, joined, nameOf, paintText, partOf, wordsOf } from "./dom.js";
import { FilePicker } from "./files.js";
import { Slider } from "./slider.js";

/**
 * @typedef {object} Context
 * @property {Client} client
 * @property {Announcer} announcer
 * @property {Phrases} phrases
 * @property {Set<Promise<void>>} unsettled Edits that are still being worked out, which a submit must wait for.
 */

/** Paints what `bind` leaves: texts with answers, the required mark, options, and the widgets that need a script. */
export class Fields {
  #root;
  #context;
  /** @type {WeakMap<HTMLElement, Field>} */
  #painted = new WeakMap();
  /** @type {WeakMap<HTMLElement, Combobox | FilePicker | Slider>} */
  #widgets = new WeakMap();

  /**
   * @param {HTMLElement} root
   * @param {Context} context
   */
  constructor(root, context) {
    this.#root = root;
    this.#context = context;
    root.addEventListener("input", ({ target }) => {
      const wrapper = target instanceof Element ? target.closest("[data-field]") : null;
      if (!(wrapper instanceof HTMLElement) || !this.#painted.has(wrapper) || !partOf(wrapper, "count")) return;
      context.announcer.say(`${wrapper.id}:count`, paintCount(wrapper, context));
    });
  }

  paint() {
    for (const wrapper of all(this.#root, "[data-field]")) {
      const [before, field] = [this.#painted.get(wrapper), this.#context.client.field(wrapper.dataset.field ?? "")];
      if (!field || field === before) continue;
      this.#painted.set(wrapper, field);
      if (!before) this.#enliven(wrapper);
      paintField(wrapper, field);
      this.#paintWidget(wrapper, field);
      if (before) this.#announce(wrapper, before, field);
    }
  }

  /** @param {HTMLElement} wrapper */
  #enliven(wrapper) {
    const widgets = { combobox: Combobox, file: FilePicker, slider: Slider };
    const Widget = widgets[/** @type {keyof typeof widgets} */ (wrapper.dataset.widget)];
    if (Widget) this.#widgets.set(wrapper, new Widget(wrapper, this.#context));
    for (const part of all(wrapper, "[data-when=static]")) part.hidden = true;
    const input = partOf(wrapper, "input");
    if (input?.dataset.width) input.style.width = `${Number(input.dataset.width) + 6}ch`;
  }

  /**
   * @param {HTMLElement} wrapper
   * @param {Field} field
   */
  #paintWidget(wrapper, field) {
    const widget = this.#widgets.get(wrapper);
    // These two follow a control, which `bind` has yet to write.
    if (widget instanceof Slider) queueMicrotask(() => widget.paint());
    else widget?.paint(field);
    if (partOf(wrapper, "count")) queueMicrotask(() => paintCount(wrapper, this.#context));
  }

  /**
   * Tells of a field that was left and of a slow check's verdict, but not of what a key changed.
   * @param {HTMLElement} wrapper
   * @param {Field} before
   * @param {Field} field
   */
  #announce(wrapper, before, field) {
    const { announcer, phrases } = this.#context;
    const hasNewUploads = field.uploads !== before.uploads && field.uploads?.some(({ issue }) => issue);
    const isVerdict = (before.status === "pending" && !before.awaiting && field.status !== "pending") || hasNewUploads;
    const passed = wrapper.dataset.widget === "file" ? phrases.texts.uploaded : phrases.texts.passed;
    const messages = field.shown.map(wordsOf).join(". ");
    const news = messages || (isVerdict && field.status === "valid" && partOf(wrapper, "input") ? passed : "");
    if (field.awaiting) announcer.say(wrapper.id, "");
    else if (news && field.visibility === "normal" && (isVerdict || (field.touched && !before.touched))) {
      announcer.say(wrapper.id, joined(nameOf(wrapper), ":", news));
    }
  }
}

/**
 * @param {HTMLElement} wrapper
 * @param {Field} field
 */
function paintField(wrapper, field) {
  const [input, reason, retry] = ["input", "reason", "retry"].map((name) => partOf(wrapper, name));
  paintText(partOf(wrapper, "label")?.firstElementChild, field.label, field.html?.label);
  paintText(partOf(wrapper, "hint"), field.hint, field.html?.hint);
  paintText(wrapper, field.text, field.html?.text);
  const isRequired = field.required || wrapper.hasAttribute("data-demanded");
  wrapper.toggleAttribute("data-required", isRequired);
  // ARIA has no such attribute for these.
  if (!input?.matches("[role=group], [type=file]")) input?.setAttribute("aria-required", String(isRequired));
  if (wrapper instanceof HTMLFieldSetElement) wrapper.disabled = field.visibility === "disabled";
  if (reason) reason.textContent = field.reason ?? "";
  partOf(wrapper, "pending")?.toggleAttribute("hidden", field.status !== "pending" || field.uploads !== undefined);
  const hasFailed = field.issues.some(({ unavailable }) => unavailable);
  if (retry === document.activeElement && !hasFailed) input?.focus();
  retry?.toggleAttribute("hidden", !hasFailed);
  if (input?.dataset.source) paintChoices(input, field);
  // The keypads of iOS have no minus sign.
  if (input?.hasAttribute("data-signed") && /iPhone|iPad/.test(navigator.userAgent)) input.inputMode = "text";
}
