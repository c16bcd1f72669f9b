/** @import { Field, Upload } from "../client/types.js" */
/** @import { Context } from "./fields.js" */
import { itemsOf, textOf } from "../client/controls.js";
import { heldBy } from "./choices.js";
import { arrangeChildren, element, linkButton, partOf } from "./dom.js";

/** A file field: its picker, the files that it has, and those on their way. */
export class FilePicker {
  #context;
  #input;
  #list;
  /** @type {Map<unknown, HTMLElement>} An item lasts as long as what it shows, so that its buttons keep the focus. */
  #items = new Map();

  /**
   * @param {HTMLElement} wrapper
   * @param {Context} context
   */
  constructor(wrapper, context) {
    this.#context = context;
    this.#input = /** @type {HTMLInputElement} */ (partOf(wrapper, "input"));
    this.#list = /** @type {HTMLElement} */ (partOf(wrapper, "files"));
    this.#input.addEventListener("change", () => this.#upload());
    // A file may have been chosen before the page came to life.
    queueMicrotask(() => this.#upload());
  }

  /** @param {Field} field */
  paint(field) {
    const input = this.#input;
    input.disabled = field.visibility === "disabled" || input.hasAttribute("data-readonly");
    if (field.shown.some(({ severity }) => severity === "error")) input.setAttribute("aria-invalid", "true");
    else input.removeAttribute("aria-invalid");
    const items = new Map();
    for (const file of itemsOf(heldBy(field))) {
      const key = `${input.disabled} ${keyOfFile(file)}`;
      items.set(key, this.#items.get(key) ?? this.#itemOfFile(file));
    }
    for (const upload of (field.uploads ?? []).filter(({ issue, canRetry }) => !issue || canRetry)) {
      const key = upload.issue ?? upload;
      const item = this.#items.get(key) ?? this.#itemOfUpload(upload);
      item.querySelector("progress")?.setAttribute("value", String(upload.sent));
      items.set(key, item);
    }
    const hadFocus = this.#list.contains(document.activeElement);
    this.#items = items;
    arrangeChildren(this.#list, [...items.values()]);
    if (hadFocus && !this.#list.contains(document.activeElement)) input.focus();
  }

  #upload() {
    const input = this.#input;
    const files = [...(input.files ?? [])];
    if (files.length === 0) return;
    input.value = "";
    const { maxBytes, tooLarge, failed } = input.dataset;
    const options = { multiple: input.multiple, maxBytes: Number(maxBytes), messages: { tooLarge, failed } };
    this.#context.client.upload(input.name, files, options);
    this.#context.client.touch(input.name);
  }

  /** @param {any} file The host's own may have any shape. */
  #itemOfFile(file) {
    const { client, phrases } = this.#context;
    const input = this.#input;
    const name = textOf(file?.name ?? file?.id ?? file);
    const remove = linkButton(phrases.texts.removeItem, name, () => {
      const field = client.field(input.name);
      const rest = itemsOf(field && heldBy(field)).filter((other) => keyOfFile(other) !== keyOfFile(file));
      client.set(input.name, rest.length > 0 ? rest : JSON.parse(input.dataset.blank ?? '""'));
    });
    return itemOf(name, sizeOf(file?.size, phrases.locale), ...(input.disabled ? [] : [remove]));
  }

  /** @param {Upload} upload */
  #itemOfUpload({ name, size, issue, cancel, retry }) {
    const { texts, locale } = this.#context.phrases;
    const progress = Object.assign(document.createElement("progress"), { max: size || 1 });
    progress.setAttribute("aria-label", `${texts.uploading} ${name}`);
    const tools = issue
      ? [linkButton(texts.uploadAgain, name, retry), linkButton(texts.removeItem, name, cancel)]
      : [linkButton(texts.cancel, name, cancel), progress];
    const item = itemOf(name, sizeOf(size, locale), ...tools);
    item.dataset.upload = issue ? "failed" : "running";
    return item;
  }
}

/** @param {any} file */
function keyOfFile(file) {
  return textOf(file?.id ?? file);
}

/**
 * @param {string} name
 * @param {string} size
 * @param {...HTMLElement} tools
 */
function itemOf(name, size, ...tools) {
  const [named, sized] = [element("span", "", name), element("span", "", size)];
  named.toggleAttribute("data-name");
  sized.toggleAttribute("data-size");
  return element("li", "", named, sized, ...tools);
}

/**
 * @param {unknown} bytes
 * @param {string} locale
 */
function sizeOf(bytes, locale) {
  if (typeof bytes !== "number") return "";
  const power = [3, 2, 1].find((known) => bytes >= 1024 ** known) ?? 0;
  const size = Math.floor((bytes * 10) / 1024 ** power) / 10;
  return `${size.toLocaleString(locale, { numberingSystem: "latn" })} ${["B", "KB", "MB", "GB"][power]}`;
}
