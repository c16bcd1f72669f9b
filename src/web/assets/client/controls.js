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
 * What a control holds, to tell whether that has changed.
 * @param {Control} control
 */
export function contentOf(control) {
  if (isToggle(control)) return String(control.checked);
  return control.validity.badInput ? UNFINISHED : control.value;
}

/**
 * Whether a control has been changed since its HTML was parsed.
 * @param {Control} control
 */
export function isAltered(control) {
  if (isToggle(control)) return control.checked !== control.defaultChecked;
  if (control instanceof HTMLSelectElement) {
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
  if (control.validity.badInput) return UNFINISHED;
  const { value } = control;
  if (control.type === "datetime-local" && value) return withOffset(value);
  const source = control instanceof HTMLSelectElement ? control.selectedOptions[0] : control;
  const isChoice = source !== control || control.type === "radio";
  if (!source?.hasAttribute("data-json") || !(isChoice || /^\s*[[{]/.test(value))) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/**
 * @param {Control} control
 * @param {unknown} value
 */
export function writeControl(control, value) {
  const text = textOf(value);
  if (isToggle(control)) control.checked = text === (control.type === "radio" ? control.value : "true");
  else if (control.type === "datetime-local") control.value = inLocalTime(text);
  else if (value === null && !(control instanceof HTMLSelectElement)) control.value = "";
  else if (contentOf(control) !== text) control.value = text;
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
