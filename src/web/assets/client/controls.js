/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/** Stands for a date that is half filled in, which a browser reports as blank. No type can read it. */
const UNFINISHED = "?";

/**
 * A value as a control shows it.
 * @param {unknown} value
 */
export function textOf(value) {
  return typeof value === "string" ? value : value === undefined ? "" : JSON.stringify(value);
}

/**
 * @param {Control} control
 * @returns {control is HTMLInputElement}
 */
function isToggle(control) {
  return control.type === "checkbox" || control.type === "radio";
}

/**
 * The boxes of a set, if the control is one of them: it has `data-pick`, or other boxes have its name.
 * @param {ParentNode} root
 * @param {Control} control
 */
export function boxesOfSet(root, control) {
  if (control.type !== "checkbox") return undefined;
  const named = root.querySelectorAll(`[type=checkbox][name="${CSS.escape(control.name)}"]`);
  const boxes = /** @type {HTMLInputElement[]} */ ([...named]);
  return boxes.length > 1 || control.hasAttribute("data-pick") ? boxes : undefined;
}

/**
 * The picks or the files in a value.
 * @param {unknown} value
 * @returns {any[]}
 */
export function itemsOf(value) {
  return Array.isArray(value) ? value : value === undefined || value === null || value === "" ? [] : [value];
}

/**
 * The value of a box, a radio button or an option.
 * @param {HTMLInputElement | HTMLOptionElement} choice
 * @returns {unknown}
 */
export function valueOfChoice(choice) {
  return choice.hasAttribute("data-json") ? parsedOrText(choice.value) : choice.value;
}

/**
 * A set's value. With no pick that is `[]`, or the JSON in the control's `data-blank`.
 * @param {(HTMLInputElement | HTMLOptionElement)[]} picked
 * @param {Control} control
 * @returns {unknown}
 */
export function setOf(picked, control) {
  return picked.length > 0 ? picked.map(valueOfChoice) : JSON.parse(control.dataset.blank ?? "[]");
}

/**
 * What a control holds, to tell whether that has changed.
 * @param {Control} control
 */
export function contentOf(control) {
  if (isToggle(control)) return String(control.checked);
  if (control instanceof HTMLSelectElement && control.multiple) {
    return JSON.stringify([...control.selectedOptions].map(({ value }) => value));
  }
  return control.validity.badInput ? UNFINISHED : control.value;
}

/**
 * Whether a control has been changed since its HTML was parsed.
 * @param {Control} control
 */
export function isAltered(control) {
  if (isToggle(control)) return control.checked !== control.defaultChecked;
  if (control instanceof HTMLSelectElement) {
    if (control.multiple) return [...control.options].some((option) => option.selected !== option.defaultSelected);
    return control.selectedIndex !== Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
  }
  // A copy drops what its type cannot hold, such as line breaks, just as the control did.
  const pristine = /** @type {HTMLInputElement} */ (control.cloneNode(true));
  pristine.value = control.defaultValue;
  return control.value !== pristine.value;
}

/**
 * The value to send. With `data-json`, text that spells a JSON object or array is one, and an option is JSON. An
 * unticked box is false, or the JSON in its `data-blank`.
 * @param {Control} control
 * @returns {unknown}
 */
export function readControl(control) {
  if (control.type === "checkbox") return control.matches(":checked") || JSON.parse(control.dataset.blank ?? "false");
  if (control instanceof HTMLSelectElement && control.multiple) return setOf([...control.selectedOptions], control);
  if (control.validity.badInput) return UNFINISHED;
  const { value } = control;
  if (control.type === "datetime-local" && value) return withOffset(value);
  const source = control instanceof HTMLSelectElement ? control.selectedOptions[0] : control;
  const isChoice = source !== control || control.type === "radio";
  return source?.hasAttribute("data-json") && (isChoice || /^\s*[[{]/.test(value)) ? parsedOrText(value) : value;
}

/**
 * @param {string} text
 * @returns {unknown}
 */
function parsedOrText(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/**
 * @param {Control} control
 * @param {unknown} value
 */
export function writeControl(control, value) {
  const text = grouped(textOf(value), control.dataset.grouped);
  const isPicked = (/** @type {string} */ choice) => itemsOf(value).some((pick) => textOf(pick) === choice);
  if (control instanceof HTMLSelectElement && control.multiple) {
    for (const option of control.options) option.selected = isPicked(option.value);
  } else if (isToggle(control)) {
    const isBoxOfSet = control.type === "checkbox" && Array.isArray(value);
    control.checked = isBoxOfSet ? isPicked(control.value) : text === (control.type === "radio" ? control.value : "true");
  } else if (control.type === "datetime-local") control.value = inLocalTime(text);
  else if (value === null && !(control instanceof HTMLSelectElement)) control.value = "";
  else if (contentOf(control) !== text) control.value = text;
}

/**
 * A total as it is read in the locale, with all its digits.
 * @param {string} text With the locale's decimal mark.
 * @param {string | undefined} locale
 */
function grouped(text, locale) {
  const [, whole, fraction = ""] = /^(-?\d+)(?:[.,](\d+))?$/.exec(text) ?? [];
  if (!locale || !whole) return text;
  const digits = { minimumFractionDigits: fraction.length, maximumFractionDigits: fraction.length };
  const exact = /** @type {any} */ (`${whole}.${fraction || 0}`);
  return new Intl.NumberFormat(locale, { numberingSystem: "latn", ...digits }).format(exact);
}

/** @param {string} local A date and time in the browser's zone. */
function withOffset(local) {
  const minutes = Math.round(-new Date(local).getTimezoneOffset());
  const [hh, mm] = [Math.trunc(minutes / 60), minutes % 60].map((part) => String(Math.abs(part)).padStart(2, "0"));
  return `${local}${local.split(":").length > 2 ? "" : ":00"}${minutes < 0 ? "-" : "+"}${hh}:${mm}`;
}

/** @param {string} instant */
function inLocalTime(instant) {
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
