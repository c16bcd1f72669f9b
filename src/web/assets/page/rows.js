/** @import { Client } from "../client/client.js" */
import { all, focusInside, one, partOf, setUsable, wrapperOf } from "./dom.js";

/** The attributes in which a row's template has `.+` for the row's id. */
const WITH_ONE_PATH = ["id", "for", "name", "data-field", "data-issues", "data-path"];
const WITH_MANY_IDS = ["aria-describedby", "aria-labelledby"];

/** Keeps each list's elements in the order of its rows. A row's elements last as long as the row. */
export class Rows {
  #root;
  #client;
  /** @type {Map<string, number[] | undefined>} The lists that await a row to focus, with the rows that they had. */
  #adding = new Map();
  /** @type {Map<string, number[] | undefined>} */
  #painted = new Map();

  /**
   * @param {HTMLElement} root
   * @param {Client} client
   */
  constructor(root, client) {
    this.#root = root;
    this.#client = client;
  }

  /** @param {string} list */
  add(list) {
    this.#adding.set(list, this.#client.field(list)?.rows);
    this.#client.insert(list);
  }

  /**
   * @param {"remove" | "up" | "down"} action
   * @param {string} row A row's path.
   */
  change(action, row) {
    const at = row.lastIndexOf(".@");
    const [list, id] = [row.slice(0, at), Number(row.slice(at + 2))];
    const index = this.#client.field(list)?.rows?.indexOf(id) ?? 0;
    // A list that looks untouched again must count as untouched.
    if (action === "remove") this.#client.remove(list, id, { revert: true });
    else this.#client.move(list, id, index + (action === "up" ? -1 : 1));
  }

  /** @param {Set<string>} changed */
  paint(changed) {
    const lists = [...changed].filter((path) => this.#client.field(path)?.rows !== this.#painted.get(path));
    // An inner list's element comes with its row.
    for (const path of lists.toSorted((a, b) => a.length - b.length)) {
      const [wrapper, ids] = [wrapperOf(this.#root, path), this.#client.field(path)?.rows];
      this.#painted.set(path, ids);
      if (wrapper && ids) this.#paintList(wrapper, path, ids);
    }
  }

  /**
   * @param {HTMLElement} wrapper
   * @param {string} path
   * @param {number[]} ids
   */
  #paintList(wrapper, path, ids) {
    const holder = /** @type {HTMLElement} */ (partOf(wrapper, "rows"));
    const before = all(holder, ":scope > [data-row]");
    const byPath = new Map(before.map((row) => [row.dataset.field, row]));
    const rows = ids.map((id) => byPath.get(`${path}.@${id}`) ?? newRow(wrapper, id));
    if (rows.length !== before.length || rows.some((row, at) => row !== before[at])) arrange(holder, before, rows);
    rows.forEach((row, at) => {
      one(row, "[data-number]").textContent = String(at + 1);
      setUsable(partOf(row, "up"), at > 0);
      setUsable(partOf(row, "down"), at < rows.length - 1);
    });
    const had = this.#adding.get(path);
    const added = had && rows.findLast((_, at) => !had.includes(ids[at]));
    // The person may have gone on to another field while the answer was on its way.
    if (added && !document.activeElement?.matches("input, select, textarea")) queueMicrotask(() => focusInside(added));
    if (added) this.#adding.delete(path);
    if (before.some((row) => row.hasAttribute("data-had-focus"))) partOf(wrapper, "add")?.focus();
  }
}

/**
 * Moves the other rows around the one with the focus, because an element that moves loses it.
 * @param {HTMLElement} holder
 * @param {HTMLElement[]} before
 * @param {HTMLElement[]} rows
 */
function arrange(holder, before, rows) {
  const kept = new Set(rows);
  const focused = before.find((row) => row.contains(document.activeElement));
  if (focused && !kept.has(focused)) focused.toggleAttribute("data-had-focus");
  for (const row of before) if (!kept.has(row)) row.remove();
  const at = focused ? rows.indexOf(focused) : -1;
  if (focused && at >= 0) {
    focused.before(...rows.slice(0, at));
    focused.after(...rows.slice(at + 1));
  } else {
    for (const [index, row] of rows.entries()) {
      if (holder.children[index] !== row) holder.insertBefore(row, holder.children[index] ?? null);
    }
  }
}

/**
 * @param {HTMLElement} list
 * @param {number} id
 */
function newRow(list, id) {
  const template = /** @type {HTMLTemplateElement} */ (partOf(list, "template"));
  const copy = document.importNode(template.content, true);
  // A key's own plus sign is escaped, so the first `.+` is this list's.
  fillIn(copy, (text) => text.replace(".+", `.@${id}`));
  return one(copy, "[data-row]");
}

/**
 * @param {DocumentFragment} fragment
 * @param {(text: string) => string} fill
 */
function fillIn(fragment, fill) {
  for (const inside of fragment.querySelectorAll("*")) {
    for (const attribute of inside.attributes) {
      if (WITH_ONE_PATH.includes(attribute.name)) attribute.value = fill(attribute.value);
      else if (WITH_MANY_IDS.includes(attribute.name)) attribute.value = attribute.value.split(" ").map(fill).join(" ");
    }
    if (inside instanceof HTMLTemplateElement) fillIn(inside.content, fill);
  }
}
