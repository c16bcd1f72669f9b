/** @import { Choice, Field } from "../client/types.js" */
/** @import { Context } from "./fields.js" */
import { isAltered, itemsOf, readControl, setOf, textOf } from "../client/controls.js";
import { heldBy } from "./choices.js";
import { all, element, linkButton, one, partOf, replaceIfChanged } from "./dom.js";

const PAUSE_BEFORE_SEARCH_MS = 150;
const MOST_FOUND = 50;

/** A box that searches a field's options as one types, after ARIA's pattern. It replaces the plain controls. */
export class Combobox {
  #context;
  #path;
  #input = document.createElement("input");
  #listbox = element("ul", "mannerly-listbox");
  #status = element("p", "mannerly-listbox");
  /** @type {HTMLElement | undefined} The list of a set's picks. */
  #picks;
  /** @type {unknown} What stands for no pick. */
  #blank = "";
  #isReadonly;
  /** @type {Map<string, Choice>} The options seen so far, by their text. */
  #known = new Map();
  /** @type {Choice[]} */
  #found = [];
  #active = -1;
  /** Whether the box holds a query, and not the label of the pick. */
  #isTyping = false;
  /** Counts searches and closings, so that a late answer can tell that it is. */
  #turn = 0;

  /**
   * @param {HTMLElement} wrapper
   * @param {Context} context
   */
  constructor(wrapper, context) {
    this.#context = context;
    this.#path = wrapper.dataset.field ?? "";
    const holder = one(wrapper, ".mannerly-combobox");
    const plain = /** @type {HTMLElement} */ (partOf(wrapper, "input"));
    const sample = plain.querySelector("template")?.content.querySelector("input");
    const hadFocus = holder.contains(document.activeElement);
    this.#isReadonly = (sample ?? plain).hasAttribute("data-readonly");
    this.#takeOver(plain);
    if (sample) {
      this.#blank = JSON.parse(sample.dataset.blank ?? "[]");
      this.#picks = element("ul", "mannerly-files");
    }
    this.#listbox.id = `${wrapper.id}:listbox`;
    this.#listbox.role = "listbox";
    const attributes = {
      id: plain.id,
      type: "text",
      role: "combobox",
      autocomplete: "off",
      spellcheck: "false",
      placeholder: holder.dataset.placeholder,
      size: holder.dataset.width,
      "aria-autocomplete": "list",
      "aria-controls": this.#listbox.id,
      "aria-labelledby": `${wrapper.id}:label`,
      "aria-describedby": plain.getAttribute("aria-describedby"),
    };
    for (const [name, value] of Object.entries(attributes)) if (value) this.#input.setAttribute(name, value);
    this.#listbox.setAttribute("aria-labelledby", `${wrapper.id}:label`);
    holder.replaceChildren(this.#input, this.#listbox, this.#status);
    if (this.#picks) holder.before(this.#picks);
    this.#close();
    this.#listen();
    if (hadFocus) this.#input.focus();
  }

  /** @param {Field} field */
  paint(field) {
    for (const choice of [...(field.options ?? []), ...(field.picked ?? [])]) this.#learn(choice);
    const input = this.#input;
    input.disabled = field.visibility === "disabled";
    input.readOnly = this.#isReadonly;
    if (field.shown.some(({ severity, unavailable }) => severity === "error" && !unavailable)) {
      input.setAttribute("aria-invalid", "true");
    } else input.removeAttribute("aria-invalid");
    const picks = this.#picked();
    if (this.#picks) this.#paintPicks(this.#picks, picks);
    else if (!this.#isTyping) input.value = picks.map(labelOf).join();
  }

  /**
   * Learns the plain controls' labels, and sends what was picked in them before the page came to life.
   * @param {HTMLElement} plain
   */
  #takeOver(plain) {
    const boxes = /** @type {HTMLInputElement[]} */ (all(plain, "input"));
    for (const item of /** @type {HTMLInputElement[]} */ (all(plain, "option, input"))) {
      const label = (item.closest("label") ?? item).textContent;
      if (item.value) this.#learn({ value: item.value, label, exclusive: item.hasAttribute("data-exclusive") || undefined });
    }
    const send = (/** @type {unknown} */ value) => queueMicrotask(() => this.#context.client.set(this.#path, value));
    if (plain instanceof HTMLSelectElement && isAltered(plain)) send(readControl(plain));
    else if (boxes.some(isAltered)) send(setOf(boxes.filter((box) => box.checked), boxes[0]));
  }

  #listen() {
    const input = this.#input;
    input.addEventListener("input", () => {
      this.#isTyping = true;
      this.#activate(-1);
      if (input.value.trim()) void this.#search(PAUSE_BEFORE_SEARCH_MS);
      else this.#close();
    });
    input.addEventListener("keydown", (event) => {
      if (!event.isComposing && !input.readOnly && this.#press(event.key)) event.preventDefault();
    });
    input.addEventListener("blur", () => {
      // The focus stays in a control while the person is in another window.
      if (input === document.activeElement) return;
      this.#leave();
      this.#context.client.touch(this.#path);
    });
    // The box keeps the focus.
    this.#listbox.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /**
   * Says whether the key has been used up.
   * @param {string} key
   */
  #press(key) {
    const count = this.#found.length;
    if (key === "ArrowDown" && count === 0) void this.#search(0);
    else if (key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (key === "ArrowUp" && count > 0) this.#activate(this.#active <= 0 ? count - 1 : this.#active - 1);
    else if (key === "Escape" && (count > 0 || !this.#status.hidden)) this.#close();
    else if (key === "Escape") this.#stopTyping();
    else if (key === "Enter" && (this.#active >= 0 || count === 1)) this.#pick(this.#found[Math.max(0, this.#active)]);
    // A query is no answer, so it must not submit the form.
    else if (key === "Enter" && this.#isTyping && this.#input.value.trim()) void (count > 0 || this.#search(0));
    else {
      if (key === "Enter") this.#leave();
      return false;
    }
    return true;
  }

  /** @param {number} pause */
  async #search(pause) {
    const { client, phrases, announcer } = this.#context;
    const turn = ++this.#turn;
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (turn !== this.#turn) return;
    if (this.#found.length === 0) this.#show([], phrases.texts.searching);
    const query = this.#isTyping ? this.#input.value.trim() : "";
    const found = await client.search(this.#path, query).catch(() => undefined);
    if (turn !== this.#turn) return;
    const { searchFailed, searchNone, searchMore } = phrases.texts;
    const remark = !found ? searchFailed : found.length === 0 ? searchNone : "";
    this.#show(found ?? [], remark);
    const count = this.#found.length;
    announcer.say(this.#listbox.id, remark || (count < MOST_FOUND ? phrases.counted("found", count) : searchMore));
  }

  /**
   * @param {Choice[]} found
   * @param {string} remark Stands in place of the list.
   */
  #show(found, remark) {
    this.#found = found;
    const options = found.map((choice, at) => {
      const option = element("li", "", labelOf(choice));
      Object.assign(option, { id: `${this.#listbox.id}-${at}`, role: "option" });
      option.addEventListener("click", () => this.#pick(choice));
      return option;
    });
    this.#listbox.replaceChildren(...options);
    this.#listbox.hidden = found.length === 0;
    this.#status.textContent = remark;
    this.#status.hidden = !remark;
    this.#input.setAttribute("aria-expanded", String(found.length > 0));
    this.#activate(-1);
  }

  /** @param {number} active */
  #activate(active) {
    this.#active = active;
    const options = all(this.#listbox, "li");
    for (const [at, option] of options.entries()) option.setAttribute("aria-selected", String(at === active));
    options[active]?.scrollIntoView({ block: "nearest" });
    if (active >= 0) this.#input.setAttribute("aria-activedescendant", options[active].id);
    else this.#input.removeAttribute("aria-activedescendant");
  }

  #close() {
    this.#turn += 1;
    this.#show([], "");
  }

  /** The box ends up showing just what the field holds, and what was typed is not lost. */
  #leave() {
    const typed = this.#isTyping ? this.#input.value.trim() : "";
    const meant = this.#found[this.#active];
    if (meant) this.#pick(meant);
    else if (typed) this.#context.unsettled.add(this.#pickByLabel(typed));
    else {
      if (this.#isTyping && !this.#picks) this.#set([]);
      this.#stopTyping();
    }
  }

  /**
   * Text that is not the label of one option is entered as it is, for the field's check to refuse.
   * @param {string} typed
   */
  async #pickByLabel(typed) {
    this.#close();
    const found = await this.#context.client.search(this.#path, typed).catch(() => []);
    if (!this.#isTyping || this.#input.value.trim() !== typed) return;
    const named = found.filter((choice) => labelOf(choice).toLowerCase() === typed.toLowerCase());
    this.#pick(named.length === 1 ? named[0] : { value: typed });
  }

  #stopTyping() {
    this.#isTyping = false;
    this.#close();
    this.#input.value = this.#picks ? "" : this.#picked().map(labelOf).join();
  }

  /** @param {Choice} choice */
  #pick(choice) {
    this.#learn(choice);
    const stays = (/** @type {Choice} */ other) => !other.exclusive && textOf(other.value) !== textOf(choice.value);
    this.#set([...(this.#picks && !choice.exclusive ? this.#picked().filter(stays) : []), choice]);
    this.#stopTyping();
  }

  /** @param {Choice[]} picks */
  #set(picks) {
    const values = picks.map(({ value }) => value);
    this.#context.client.set(this.#path, values.length === 0 ? this.#blank : this.#picks ? values : values[0]);
  }

  /** @returns {Choice[]} */
  #picked() {
    const field = this.#context.client.field(this.#path);
    return itemsOf(field && heldBy(field)).map((value) => ({ ...this.#known.get(textOf(value)), value }));
  }

  /** @param {Choice} choice */
  #learn(choice) {
    this.#known.set(textOf(choice.value), { ...this.#known.get(textOf(choice.value)), ...choice });
  }

  /**
   * @param {HTMLElement} list
   * @param {Choice[]} picks
   */
  #paintPicks(list, picks) {
    const isLocked = this.#input.disabled || this.#isReadonly;
    const items = picks.map((pick) => {
      const name = element("span", "", labelOf(pick));
      name.toggleAttribute("data-name");
      const remove = linkButton(this.#context.phrases.texts.removeItem, labelOf(pick), () => {
        this.#input.focus();
        this.#set(this.#picked().filter(({ value }) => textOf(value) !== textOf(pick.value)));
      });
      const item = element("li", "", name, ...(isLocked ? [] : [remove]));
      item.dataset.value = textOf(pick.value);
      return item;
    });
    replaceIfChanged(list, items);
  }
}

/** @param {Choice} choice */
function labelOf({ value, label }) {
  return label ?? textOf(value);
}
