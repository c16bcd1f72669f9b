/** @import { Client } from "./client.js" */
/** @import { Control } from "./controls.js" */
/** @import { Field, Submitted } from "./types.js" */
import { boxesOfSet, contentOf, isAltered, readControl, setOf, textOf, writeControl } from "./controls.js";

const CONTROLS =
  ":is(input, select, textarea)[name]:not([name^='#'], [type=hidden], [type=submit], [type=button], [type=file])";

/**
 * Ties the controls inside `root` to the fields that they name, those added later too. Open the client with the
 * `text` converters. An element with `data-field="PATH"` is hidden with its field, and one with `data-issues="PATH"`
 * gets the messages to show.
 * @param {HTMLElement} root A form, or an element around one.
 * @param {Client} client
 * @param {{ onSubmitted?: (answer: Submitted) => void }} [options] With `onSubmitted`, the form submits through the
 *   client.
 * @returns {{ flush: () => void, unbind: () => void }} `flush` sends what a script put in a control without an event.
 */
export function bind(root, client, { onSubmitted } = {}) {
  const listening = new AbortController();
  /** @type {WeakMap<Control, string>} What each control held when it was last read or written. */
  const known = new WeakMap();
  /** @type {WeakMap<Element, Field>} */
  const painted = new WeakMap();
  /** @type {WeakMap<Control, Field>} */
  const written = new WeakMap();
  /** @type {EventTarget | null} */
  let composing = null;
  /** @type {Set<string> | undefined} The fields left while a pointer is down. */
  let leftByPointer;
  let isSubmitting = false;

  const controls = () => /** @type {NodeListOf<Control>} */ (root.querySelectorAll(CONTROLS));
  const controlOf = (/** @type {Event} */ { target }) =>
    target instanceof Element && target.matches(CONTROLS) ? /** @type {Control} */ (target) : undefined;
  const isInUse = (/** @type {Control} */ control) =>
    control === composing || control === /** @type {Document} */ (control.getRootNode()).activeElement;
  const hasNews = (/** @type {Control} */ control) =>
    known.has(control) ? known.get(control) !== contentOf(control) : isAltered(control);

  /** @param {Control} control */
  function send(control) {
    if (!hasNews(control)) return;
    known.set(control, contentOf(control));
    const boxes = boxesOfSet(root, control);
    if (boxes) sendSet(control, boxes);
    else if (control.type !== "radio" || control.matches(":checked")) client.set(control.name, readControl(control));
  }

  /**
   * A box with `data-exclusive` and the others untick each other.
   * @param {Control} changed
   * @param {HTMLInputElement[]} boxes
   */
  function sendSet(changed, boxes) {
    for (const box of boxes) {
      const excludes = box.hasAttribute("data-exclusive") || changed.hasAttribute("data-exclusive");
      if (box !== changed && excludes && changed.matches(":checked")) box.checked = false;
      known.set(box, contentOf(box));
    }
    client.set(changed.name, setOf(boxes.filter((box) => box.checked), changed));
  }

  function flush() {
    controls().forEach(send);
  }

  /**
   * @param {Control} control
   * @param {Field} field
   */
  function paintControl(control, field) {
    control.disabled = field.visibility === "disabled" || control.hasAttribute("data-readonly");
    if (field.shown.some(({ severity, unavailable }) => severity === "error" && !unavailable)) {
      control.setAttribute("aria-invalid", "true");
    } else control.removeAttribute("aria-invalid");
  }

  /**
   * @param {Control} control
   * @param {Field} field
   */
  function write(control, field) {
    const isReadonly = control.hasAttribute("readonly");
    if (written.get(control) === field || field.awaiting || (isInUse(control) && !isReadonly)) return;
    // Autofill may have changed it without an event. A radio also changes when another is picked.
    if (control.type !== "radio" && hasNews(control)) return queueMicrotask(() => send(control));
    written.set(control, field);
    if (!control.validity.badInput) writeControl(control, "value" in field ? field.value : field.input);
    // A picker or a box cannot hold unreadable text, as from a draft. What it shows in its place is then news.
    const isLost = !("value" in field) && field.input && ["", "false"].includes(contentOf(control));
    known.set(control, isLost && control.type !== "radio" ? textOf(field.input) : contentOf(control));
  }

  function paint() {
    /** @type {<T extends Element>(element: T, path: string | null, draw: (it: T, field: Field) => void) => void} */
    const repaint = (element, path, draw) => {
      const field = client.field(path ?? "");
      if (!field || painted.get(element) === field) return;
      painted.set(element, field);
      draw(element, field);
    };
    for (const control of controls()) {
      repaint(control, control.name, paintControl);
      const field = client.field(control.name);
      if (field) write(control, field);
    }
    for (const wrapper of root.querySelectorAll("[data-field]")) {
      repaint(wrapper, wrapper.getAttribute("data-field"), (element, field) => {
        element.toggleAttribute("hidden", field.visibility === "hidden");
        element.setAttribute("data-status", field.status);
      });
    }
    for (const holder of root.querySelectorAll("[data-issues]")) {
      repaint(holder, holder.getAttribute("data-issues"), paintIssues);
    }
  }

  /** @param {string} path */
  function touch(path) {
    if (client.field(path)?.touched === false || client.form.connection === "connecting") client.touch(path);
  }

  /** @type {(target: EventTarget, types: string, listener: (event: any) => void) => void} */
  const on = (target, types, listener) => {
    for (const type of types.split(" ")) {
      target.addEventListener(type, listener, { signal: listening.signal, capture: true });
    }
  };

  on(root, "compositionstart", (event) => (composing = event.target));
  on(root, "input change compositionend", (event) => {
    const control = controlOf(event);
    if (event.type === "compositionend") composing = null;
    // A radio that is picked again has the same content as when it was last read.
    if (control?.type === "radio" && event.type === "change") known.set(control, "");
    // A word that is still being composed is not worth a check.
    if (control && control !== composing && (control.type !== "radio" || event.type === "change")) send(control);
  });
  on(root, "focusout", (event) => {
    const control = controlOf(event);
    // The focus stays in a control while the person is in another window.
    if (!control || control === document.activeElement || event.relatedTarget?.name === control.name) return;
    composing = null;
    // A control also loses the focus in the middle of being removed.
    queueMicrotask(() => {
      if (!control.isConnected) return;
      send(control);
      if (leftByPointer) leftByPointer.add(control.name);
      else touch(control.name);
      paint();
    });
  });
  // An error that appeared between press and release would move the button from under the pointer.
  on(root, "pointerdown", (event) => {
    if (event.target.closest("button, a, label, [type=submit], [type=radio], [type=checkbox]")) {
      leftByPointer ??= new Set();
    }
  });
  on(window, "pointerup pointercancel keydown", () => {
    const left = leftByPointer;
    leftByPointer = undefined;
    setTimeout(() => left?.forEach(touch));
  });
  // The answer to the first click can arrive before the second.
  on(root, "click", (event) => {
    if (event.detail > 1 && event.target.closest("button, input")?.type === "submit") event.preventDefault();
  });
  on(root, "submit", async (event) => {
    flush();
    if (!onSubmitted) return;
    event.preventDefault();
    if (isSubmitting) return;
    isSubmitting = true;
    const answer = await client.submit();
    isSubmitting = false;
    onSubmitted(answer);
  });

  const stop = client.watch((changed) => changed.size > 0 && paint());
  flush();
  paint();
  return {
    flush,
    unbind() {
      stop();
      listening.abort();
    },
  };
}

/**
 * @param {Element} holder
 * @param {Field} field
 */
function paintIssues(holder, field) {
  const lines = field.shown.map(({ unavailable, severity, message, html, within }) => {
    const line = document.createElement("p");
    line.dataset.severity = unavailable ? "unavailable" : severity;
    line.textContent = (within ? `${within}: ` : "") + (html === undefined ? message : "");
    if (html !== undefined) line.append(Object.assign(document.createElement("span"), { innerHTML: html }));
    return line;
  });
  const { children } = holder;
  const isSame = lines.length === children.length && lines.every((line, at) => line.isEqualNode(children[at]));
  if (!isSame) holder.replaceChildren(...lines);
}
