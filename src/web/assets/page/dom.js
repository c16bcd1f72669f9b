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
 * A field's name with those of the groups around it, as in `Guest 2, Age`.
 * @param {HTMLElement | null | undefined} wrapper
 * @returns {string}
 */
export function nameOf(wrapper) {
  if (!wrapper) return "";
  const own = partOf(wrapper, "label")?.textContent ?? "";
  if (wrapper.hasAttribute("data-row")) return own;
  return [nameOf(wrapper.parentElement?.closest("[data-field]")), own].filter(Boolean).join(", ");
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
