/** @import { Context } from "./fields.js" */
import { textOf } from "../client/controls.js";
import { heldBy } from "./choices.js";
import { all, element, joined, nameOf, one, partOf, replaceIfChanged } from "./dom.js";

/**
 * Lists the answers as their controls show them. The server's `review.rs` makes the same list for a POST.
 * @param {HTMLElement} root
 * @param {HTMLElement[]} steps Those that are not hidden.
 * @param {Context} context
 */
export function paintReview(root, steps, context) {
  const loose = one(root, "[data-last]");
  // The fields in no step stand on the last, and so under its title.
  const groups = steps.length > 0 ? steps.map((step) => (step === steps.at(-1) ? [step, loose] : [step])) : [[loose]];
  const parts = groups.flatMap((holders) => {
    const wrappers = holders.flatMap((holder) => all(holder, "[data-widget], .mannerly-list"));
    const answers = wrappers.flatMap((wrapper) => answerOf(wrapper, context) ?? []);
    const title = holders[0] === loose ? [] : [element("h3", "", one(holders[0], "h2").textContent)];
    return answers.length > 0 ? [...title, element("dl", "", ...answers)] : [];
  });
  replaceIfChanged(one(root, "[data-answers]"), parts);
}

/**
 * @param {HTMLElement} wrapper
 * @param {Context} context
 */
function answerOf(wrapper, context) {
  const { client, phrases } = context;
  const path = wrapper.dataset.field ?? "";
  const field = client.field(path);
  if (field?.visibility !== "normal" || field.rows?.length) return undefined;
  const name = joined(groupsAround(wrapper), ",", nameOf(wrapper));
  const text = field.rows ? "" : withAffixes(wrapper, textOfAnswer(wrapper, heldBy(field), context));
  const value = element("dd", "", text || phrases.texts.unanswered);
  value.toggleAttribute("data-unanswered", !text);
  const answer = element("div", "", element("dt", "", name), value);
  if (field.rows ? !partOf(wrapper, "add") : wrapper.querySelector("[readonly], [data-readonly]")) return answer;
  const link = element("a", "mannerly-link", phrases.texts.change, element("span", "mannerly-unseen", ` ${name}`));
  link.setAttribute("href", `#${wrapper.id}`);
  Object.assign(link.dataset, { action: "change", path });
  answer.append(element("dd", "", link));
  return answer;
}

/**
 * The labels of the sections and lists that a field's own name leaves out.
 * @param {HTMLElement} wrapper
 * @returns {string}
 */
function groupsAround(wrapper) {
  const group = wrapper.parentElement?.closest("[data-names-answers]");
  return group instanceof HTMLElement ? joined(groupsAround(group), ",", partOf(group, "label")?.textContent ?? "") : "";
}

/**
 * @param {HTMLElement} wrapper
 * @param {unknown} held
 * @param {Context} context
 */
function textOfAnswer(wrapper, held, { phrases }) {
  const input = /** @type {HTMLInputElement | null} */ (partOf(wrapper, "input"));
  const lines = (/** @type {HTMLElement[]} */ items) => items.map(({ textContent }) => textContent).join("\n");
  if (wrapper.querySelector(".mannerly-files")) return lines(all(wrapper, "li:not([data-upload]) > [data-name]"));
  if (!input || input.dataset.source) {
    return lines(all(wrapper, "option:checked:not([value='']), input:checked + span"));
  }
  if (input.type === "checkbox") return input.checked ? phrases.texts.yes : phrases.texts.no;
  if (input.type.startsWith("date") && input.value) {
    const [day, time] = input.value.split("T");
    const style = /** @type {const} */ ({ dateStyle: "long", calendar: "gregory", timeZone: "UTC" });
    const date = new Date(`${day}T00:00Z`);
    return joined(Number.isNaN(date.getTime()) ? day : date.toLocaleDateString(phrases.locale, style), ",", time ?? "");
  }
  if (input.type === "password") return input.value && "••••••••";
  return input.role === "combobox" || input.dataset.grouped || held === null ? input.value : textOf(held);
}

/**
 * @param {HTMLElement} wrapper
 * @param {string} text
 */
function withAffixes(wrapper, text) {
  const [prefix = "", suffix] = ["prefix", "suffix"].map((name) => partOf(wrapper, name)?.textContent);
  return text && `${prefix}${/\p{L}$/u.test(prefix) ? " " : ""}${text}${suffix ? ` ${suffix}` : ""}`;
}
