/** @import { Client } from "../client/client.js" */
/** @import { Issue } from "../client/types.js" */
import { segmentsOf } from "../client/paths.js";
import { element, focusInside, joined, nameOf, one, wordsOf, wrapperOf } from "./dom.js";

/** The list of errors after a refused submit. Each links to its field, and goes when that is mended. */
export class Summary {
  #root;
  #client;
  #box;
  #list;
  /** @type {Map<HTMLElement, string>} */
  #fieldOfItem = new Map();

  /**
   * @param {HTMLElement} root
   * @param {Client} client
   * @param {(wrapper: HTMLElement) => void} reveal Goes to the step that holds a field.
   */
  constructor(root, client, reveal) {
    this.#root = root;
    this.#client = client;
    this.#box = one(root, "[data-summary]");
    this.#list = one(this.#box, "ul");
    this.#list.addEventListener("click", (event) => {
      const link = event.target instanceof Element ? event.target.closest("a") : null;
      const wrapper = link && wrapperOf(root, link.dataset.path ?? "");
      if (!wrapper) return;
      event.preventDefault();
      reveal(wrapper);
      focusInside(wrapper);
      wrapper.scrollIntoView({ block: "nearest" });
    });
  }

  /** @param {Issue[]} errors */
  show(errors) {
    this.clear();
    for (const error of errors) {
      const [field = "", message] = [error.field, wordsOf(error)];
      const wrapper = this.#client.field(field)?.visibility === "hidden" ? null : wrapperOf(this.#root, field);
      const item = element("li", "", wrapper ? linkTo(wrapper, field, message) : message);
      if (wrapper) this.#fieldOfItem.set(item, field);
      this.#list.append(item);
    }
    this.#box.hidden = false;
    this.#box.focus();
  }

  clear() {
    this.#fieldOfItem.clear();
    this.#list.replaceChildren();
    this.#box.hidden = true;
  }

  paint() {
    for (const [item, path] of this.#fieldOfItem) {
      if (this.#isAtFault(path)) continue;
      item.remove();
      this.#fieldOfItem.delete(item);
      this.#box.hidden = this.#list.childElementCount === 0;
    }
  }

  /**
   * Whether the field has an error, or the form or a container around it has one that concerns the field.
   * @param {string} path
   */
  #isAtFault(path) {
    const isError = (/** @type {Issue} */ { severity }) => severity === "error";
    const segments = segmentsOf(path);
    const pointsHere = (/** @type {string} */ _, /** @type {number} */ depth) => {
      const outer = depth === 0 ? this.#client.form : this.#client.field(segments.slice(0, depth).join("."));
      // `within` names rows by index, where the path has their ids.
      const leadsHere = (/** @type {string} */ segment, /** @type {number} */ at) =>
        segment === (segments[depth + at] ?? segment) || segments[depth + at]?.startsWith("@");
      return outer?.issues?.some((issue) => isError(issue) && issue.within && segmentsOf(issue.within).every(leadsHere));
    };
    return this.#client.field(path)?.issues.some(isError) || segments.some(pointsHere);
  }
}

/**
 * @param {HTMLElement} wrapper
 * @param {string} path
 * @param {string} message
 */
function linkTo(wrapper, path, message) {
  const link = element("a", "", joined(nameOf(wrapper), ":", message));
  link.setAttribute("href", `#${wrapper.id}`);
  link.dataset.path = path;
  return link;
}
