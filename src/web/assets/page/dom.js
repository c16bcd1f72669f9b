import { segmentsOf } from "../client/paths.js";

/**
 * An element that the server always renders.
 * @param {ParentNode} parent
 * @param {string} selector
 */
export function one(parent, selector) {
  const element = parent.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export function all(parent, selector) {
  return /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * A button that looks like a link. Only a screen reader is told what it is `about`.
 * @param {string} text
 * @param {string} about
 * @param {() => void} press
 */
export function linkButton(text, about, press) {
  const button = element("button", "mannerly-link", text, element("span", "mannerly-unseen", ` ${about}`));
  button.setAttribute("type", "button");
  button.addEventListener("click", press);
  return button;
}

/**
 * Puts in the text, or the HTML that the server has made of it if it is Markdown. With no text, nothing changes.
 * @param {Element | null | undefined} holder
 * @param {string | undefined} text
 * @param {string | undefined} html
 */
export function paintText(holder, text, html) {
  if (!holder || text === undefined) return;
  const painted = element("div", "", text);
  if (html !== undefined) painted.innerHTML = html;
  if (painted.innerHTML !== holder.innerHTML) holder.replaceChildren(...painted.childNodes);
}

/** @param {{ message: string, html?: string }} issue */
export function wordsOf({ message, html }) {
  return html === undefined ? message : Object.assign(element("div", ""), { innerHTML: html }).textContent;
}

/**
 * Makes `children` those of `holder`, and moves none that is in place, since that would lose the focus.
 * @param {Element} holder
 * @param {Element[]} children
 */
export function arrangeChildren(holder, children) {
  const wanted = new Set(children);
  for (const child of Array.from(holder.children)) if (!wanted.has(child)) child.remove();
  for (const [at, child] of children.entries()) {
    if (holder.children[at] !== child) holder.insertBefore(child, holder.children[at] ?? null);
  }
}

/**
 * The element around a field or a row.
 * @param {HTMLElement} root
 * @param {string} path
 * @returns {HTMLElement | null}
 */
export function wrapperOf(root, path) {
  return root.querySelector(`[data-field="${CSS.escape(path)}"]`);
}

/**
 * A field's own `label`, `input`, `rows` and so on, and not that of a field inside it.
 * @param {HTMLElement} wrapper
 * @param {string} name
 */
export function partOf(wrapper, name) {
  return document.getElementById(`${wrapper.id}:${name}`);
}

/**
 * A field's name with those of the objects and the row around it, as in `Guest 2, Age`.
 * @param {HTMLElement | null | undefined} wrapper
 * @returns {string}
 */
export function nameOf(wrapper) {
  if (!wrapper) return "";
  const own = partOf(wrapper, "label")?.textContent ?? "";
  if (wrapper.hasAttribute("data-row")) return own;
  const root = /** @type {HTMLElement} */ (wrapper.closest("[data-mannerly]"));
  const outer = segmentsOf(wrapper.dataset.field ?? "").slice(0, -1);
  return joined(outer.length > 0 ? nameOf(wrapperOf(root, outer.join("."))) : "", ",", own);
}

/**
 * With the mark between them, unless the first ends in one of its own, as a question does.
 * @param {string} first
 * @param {string} mark
 * @param {string} second
 */
export function joined(first, mark, second) {
  return first && second ? `${first}${/[?!:？！：]$/.test(first) ? "" : mark} ${second}` : first || second;
}

/**
 * Focuses the first control that can be used, or else a button.
 * @param {HTMLElement} wrapper
 */
export function focusInside(wrapper) {
  const usable = (/** @type {string} */ selector) =>
    all(wrapper, selector).find((control) => !control.matches(":disabled") && !control.closest("[hidden]"));
  const first = usable("input:not([type=hidden]), select, textarea") ?? usable("button");
  const picked = first?.matches("[type=radio]") && first.closest("[data-field]")?.querySelector(":checked");
  (picked instanceof HTMLElement ? picked : first)?.focus();
}

/**
 * Unlike `disabled`, this lets a button keep the focus.
 * @param {Element | null} button
 * @param {boolean} isUsable
 */
export function setUsable(button, isUsable) {
  if (isUsable) button?.removeAttribute("aria-disabled");
  else button?.setAttribute("aria-disabled", "true");
}

/**
 * Children that are the same stay, and so keep the focus.
 * @param {HTMLElement} holder
 * @param {HTMLElement[]} children
 */
export function replaceIfChanged(holder, children) {
  const isSame = (/** @type {HTMLElement} */ child, /** @type {number} */ at) => child.isEqualNode(holder.children[at]);
  if (children.length !== holder.children.length || !children.every(isSame)) holder.replaceChildren(...children);
}
