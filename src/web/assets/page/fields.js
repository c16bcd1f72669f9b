/** @import { Client } from "../client/client.js" */
/** @import { Field } from "../client/types.js" */
/** @import { Announcer } from "./announcer.js" */
import { textOf } from "../client/controls.js";
import { all, nameOf, partOf } from "./dom.js";

/** Paints what `bind` leaves: the required mark, the reason, dependent options and the retry button. */
export class Fields {
  #root;
  #client;
  #announcer;
  #passed;
  /** @type {WeakMap<HTMLElement, Field>} */
  #painted = new WeakMap();

  /**
   * @param {HTMLElement} root
   * @param {Client} client
   * @param {Announcer} announcer
   * @param {string} passed What to say of a slow check that found nothing.
   */
  constructor(root, client, announcer, passed) {
    this.#root = root;
    this.#client = client;
    this.#announcer = announcer;
    this.#passed = passed;
  }

  paint() {
    for (const wrapper of all(this.#root, "[data-field]")) {
      const [before, field] = [this.#painted.get(wrapper), this.#client.field(wrapper.dataset.field ?? "")];
      if (!field || field === before) continue;
      this.#painted.set(wrapper, field);
      paintField(wrapper, field);
      if (before) this.#announce(wrapper, before, field);
    }
  }

  /**
   * Tells of a field that was left and of a slow check's verdict, but not of what a key changed.
   * @param {HTMLElement} wrapper
   * @param {Field} before
   * @param {Field} field
   */
  #announce(wrapper, before, field) {
    const isVerdict = before.status === "pending" && !before.awaiting && field.status !== "pending";
    const messages = field.shown.map(({ message }) => message).join(". ");
    const news = messages || (isVerdict && field.status === "valid" && partOf(wrapper, "input") ? this.#passed : "");
    if (field.awaiting) this.#announcer.say(wrapper.id, "");
    else if (news && field.visibility === "normal" && (isVerdict || (field.touched && !before.touched))) {
      this.#announcer.say(wrapper.id, `${nameOf(wrapper)}: ${news}`);
    }
  }
}

/**
 * @param {HTMLElement} wrapper
 * @param {Field} field
 */
function paintField(wrapper, field) {
  const [input, reason, retry] = ["input", "reason", "retry"].map((name) => partOf(wrapper, name));
  wrapper.toggleAttribute("data-required", field.required || wrapper.hasAttribute("data-demanded"));
  input?.setAttribute("aria-required", String(wrapper.hasAttribute("data-required")));
  if (wrapper instanceof HTMLFieldSetElement) wrapper.disabled = field.visibility === "disabled";
  if (reason) reason.textContent = field.reason ?? "";
  partOf(wrapper, "pending")?.toggleAttribute("hidden", field.status !== "pending");
  const hasFailed = field.issues.some(({ unavailable }) => unavailable);
  if (retry === document.activeElement && !hasFailed) input?.focus();
  retry?.toggleAttribute("hidden", !hasFailed);
  if (input instanceof HTMLSelectElement) paintOptions(input, field);
  // The keypads of iOS have no minus sign.
  if (input?.hasAttribute("data-signed") && /iPhone|iPad/.test(navigator.userAgent)) input.inputMode = "text";
}

/**
 * A pick that is not offered stays in the list, as it stays entered.
 * @param {HTMLSelectElement} select
 * @param {Field} field
 */
function paintOptions(select, field) {
  const picked = select.value;
  const present = new Map([...select.options].map((option) => [option.value, option]));
  const wanted = new Map([["", select.options[0]]]);
  const offered = field.options ?? [];
  for (const { value, label } of [...offered, { value: "value" in field ? field.value : field.input }]) {
    const text = textOf(value);
    if (wanted.has(text)) continue;
    const option = present.get(text) ?? new Option(text, text);
    if (label !== undefined) option.text = label;
    option.toggleAttribute("data-json", typeof value !== "string");
    wanted.set(text, option);
  }
  if (!wanted.has(picked)) wanted.set(picked, select.selectedOptions[0]);
  const options = [...wanted.values()].filter(Boolean);
  if (options.length === select.length && options.every((option, at) => option === select.options[at])) return;
  select.replaceChildren(...options);
  select.value = picked;
}
