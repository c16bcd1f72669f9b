/** @import { Context } from "./fields.js" */
import { partOf } from "./dom.js";

/** The share of a limit from which a quiet count shows, and a screen reader hears of it. */
const NEAR = 0.75;

const segmenter = new Intl.Segmenter();

/**
 * Says how many characters are left. It counts the text as the server cleans it.
 * @param {HTMLElement} wrapper
 * @param {Context} context
 * @returns {string} What is worth saying aloud.
 */
export function paintCount(wrapper, { phrases }) {
  const [count, input] = [partOf(wrapper, "count"), partOf(wrapper, "input")];
  if (!count || !(input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement)) return "";
  const text = input instanceof HTMLInputElement ? input.value.trim().replace(/\s+/g, " ") : input.value.trim();
  const { unit } = count.dataset;
  const length = unit === "utf16" ? text.length : [...(unit === "chars" ? text : segmenter.segment(text))].length;
  const most = Number(count.dataset.most);
  const words = phrases.counted(length > most ? "over" : "left", Math.abs(most - length));
  const isNear = length >= most * NEAR;
  count.textContent = words;
  count.hidden = count.hasAttribute("data-quiet") && !isNear;
  count.toggleAttribute("data-over", length > most);
  return isNear ? words : "";
}
