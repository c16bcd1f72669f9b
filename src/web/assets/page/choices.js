/** @import { Choice, Field } from "../client/types.js" */
import { itemsOf, textOf } from "../client/controls.js";
import { all, arrangeChildren, element, one } from "./dom.js";

/**
 * What the field holds, or is about to.
 * @param {Field} field
 */
export function heldBy(field) {
  return "value" in field && !field.awaiting ? field.value : field.input;
}

/**
 * Brings a select, radio buttons or boxes up to date with the options that their field offers. A pick that is not
 * offered stays, as it stays entered.
 * @param {HTMLElement} holder
 * @param {Field} field
 */
export function paintChoices(holder, field) {
  const isSelect = holder instanceof HTMLSelectElement;
  const present = new Map(all(holder, isSelect ? "option" : ":scope > label").map((item) => [inputOf(item).value, item]));
  const held = heldBy(field);
  const isSet = holder.matches("[multiple], [role=group]");
  const picks = isSet || held === undefined || held === "" ? itemsOf(held) : [held];
  /** @type {Map<string, HTMLElement>} */
  const wanted = new Map();
  const add = (/** @type {Choice} */ choice, /** @type {boolean} */ isStray) => {
    const text = textOf(choice.value);
    if (wanted.has(text)) return;
    const item = present.get(text) ?? newItem(holder, choice);
    if (choice.label !== undefined) (isSelect ? item : one(item, "span")).textContent = choice.label;
    item.toggleAttribute("data-stray", isStray);
    wanted.set(text, item);
  };
  // Boxes that vanished while their options load would move the page.
  const keepsOffered = holder.dataset.source === "fixed" || (!field.options && !isSelect && field.visibility === "normal");
  for (const [text, item] of present) {
    if (text === "" || (keepsOffered && !item.hasAttribute("data-stray"))) wanted.set(text, item);
  }
  for (const choice of inOrder(field.options ?? [], holder.dataset.shuffle)) add(choice, false);
  for (const value of picks) add({ value }, true);
  // What the person has just picked, or is on, may not have been sent yet.
  for (const [text, item] of present) {
    const input = inputOf(item);
    const isInUse = isSelect ? input.matches(":checked") : input === document.activeElement;
    if (isInUse && !wanted.has(text)) add({ value: text }, true);
  }
  const items = [...wanted.values()];
  if (isSelect) replaceOptions(holder, items);
  else arrangeChildren(holder, [one(holder, "template"), ...withDivider(holder, items)]);
}

/** @param {HTMLElement} item An option, or the label around an input. */
function inputOf(item) {
  return /** @type {HTMLInputElement} */ (item.querySelector("input") ?? item);
}

/**
 * @param {HTMLElement} holder
 * @param {Choice} choice
 */
function newItem(holder, { value, exclusive }) {
  const text = textOf(value);
  const template = holder.querySelector("template");
  const item = template ? one(document.importNode(template.content, true), "label") : new Option(text);
  if (template) one(item, "span").textContent = text;
  const input = inputOf(item);
  input.value = text;
  input.toggleAttribute("data-json", typeof value !== "string");
  input.toggleAttribute("data-exclusive", exclusive === true);
  return item;
}

/**
 * @param {HTMLSelectElement} select
 * @param {HTMLElement[]} options
 */
function replaceOptions(select, options) {
  if (options.length === select.length && options.every((option, at) => option === select.options[at])) return;
  const picked = new Set(select.selectedOptions);
  select.replaceChildren(...options);
  for (const option of select.options) option.selected = picked.has(option);
}

/**
 * An "or" stands before "None of these".
 * @param {HTMLElement} holder
 * @param {HTMLElement[]} items
 */
function withDivider(holder, items) {
  const at = items.findIndex((item) => inputOf(item).hasAttribute("data-exclusive"));
  if (at <= 0 || !holder.dataset.or) return items;
  return items.toSpliced(at, 0, all(holder, ".mannerly-or")[0] ?? element("span", "mannerly-or", holder.dataset.or));
}

/**
 * The same order as the server's `order.rs` gives.
 * @param {Choice[]} choices
 * @param {string | undefined} seed
 */
function inOrder(choices, seed) {
  if (seed === undefined) return choices;
  const rank = (/** @type {Choice} */ { value, exclusive }) => (exclusive ? 2 ** 32 : hashOf(`${seed}:${textOf(value)}`));
  return choices.toSorted((a, b) => rank(a) - rank(b));
}

/** @param {string} text */
function hashOf(text) {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) hash = Math.imul(hash ^ (hash >>> 15), factor);
  return (hash ^ (hash >>> 15)) >>> 0;
}
