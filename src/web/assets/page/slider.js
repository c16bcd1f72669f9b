/** @import { Context } from "./fields.js" */
import { element, partOf } from "./dom.js";

/** A slider beside the box that holds the number. The box is the control, and can be left blank. */
export class Slider {
  #box;
  #range = document.createElement("input");

  /**
   * @param {HTMLElement} wrapper
   * @param {Context} context
   */
  constructor(wrapper, { client, phrases }) {
    const box = (this.#box = /** @type {HTMLInputElement} */ (partOf(wrapper, "input")));
    const [least, max, step] = (box.dataset.range ?? "").split(" ").map(Number);
    // A slider's stops count from its minimum, and must be multiples of the step.
    const exact = (/** @type {number} */ number) => Number(number.toPrecision(12));
    const min = exact(Math.ceil(exact(least / step)) * step);
    const range = Object.assign(this.#range, { type: "range", min, max, step });
    range.setAttribute("aria-labelledby", `${wrapper.id}:label`);
    const asTyped = { useGrouping: false, numberingSystem: "latn", maximumFractionDigits: 20 };
    const format = new Intl.NumberFormat(phrases.locale, asTyped);
    const take = () => {
      box.value = format.format(range.valueAsNumber);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    };
    range.addEventListener("input", take);
    // A click on the thumb moves nothing, and still gives an answer.
    range.addEventListener("click", take);
    range.addEventListener("blur", () => client.touch(box.name));
    box.addEventListener("input", () => this.paint());
    const hadFocus = box === document.activeElement;
    const control = box.closest(".mannerly-affixed") ?? box;
    const both = element("div", "mannerly-slider", range);
    control.replaceWith(both);
    both.append(control);
    if (hadFocus) box.focus();
  }

  paint() {
    const number = Number.parseFloat(this.#box.value.replace(",", ".").replace("−", "-"));
    this.#range.value = Number.isNaN(number) ? this.#range.min : String(number);
    this.#range.toggleAttribute("data-unanswered", Number.isNaN(number));
    this.#range.disabled = this.#box.disabled || this.#box.readOnly;
  }
}
