/** @import { Client } from "../client/client.js" */
import { element, one } from "./dom.js";

/**
 * @typedef {object} Rule
 * @property {string} kind
 * @property {string} rule
 * @property {{ path: string, value?: unknown, withheld: boolean }[]} inputs
 * @property {string} outcome
 * @property {string[]} codes
 * @property {{ name: string, state: string, cached: boolean, took_ms: number | null }[]} calls
 */

const CONDITIONS = new Set(["hide", "show", "disable", "enable", "required_if"]);

/**
 * Keeps the panel, if the page has one, on the field that was focused or chosen last.
 * @param {HTMLElement} root
 * @param {Client} client
 */
export function startExplaining(root, client) {
  const panel = root.querySelector("[data-explain]");
  if (!panel) return;
  const chooser = /** @type {HTMLSelectElement} */ (one(panel, "select"));
  let [isAsking, isStale] = [false, false];

  async function refresh() {
    isStale = isAsking;
    if (isAsking || !chooser.value || client.form.connection !== "online") return;
    isAsking = true;
    // The row may have gone, or the connection.
    const explanation = await client.explain(chooser.value).catch(() => undefined);
    one(root, "[data-explanation]").replaceChildren(...(explanation ? describe(explanation) : []));
    isAsking = false;
    if (isStale) void refresh();
  }

  /** @param {string | undefined} path */
  function choose(path) {
    const paths = client.paths();
    if (paths.join() !== [...chooser.options].map((option) => option.value).join()) {
      chooser.replaceChildren(...paths.map((known) => new Option(known, known)));
    }
    if (path && paths.includes(path)) chooser.value = path;
    void refresh();
  }

  chooser.addEventListener("change", refresh);
  root.addEventListener("focusin", ({ target }) => {
    const wrapper = target instanceof Element ? target.closest("[data-field]") : null;
    if (wrapper instanceof HTMLElement) choose(wrapper.dataset.field);
  });
  client.watch((changed) => changed.size > 0 && choose(chooser.value));
}

/** @param {{ status: string, visibility: string, rules: Rule[] }} explanation */
function describe({ status, visibility, rules }) {
  const state = terms([["status", status], ["visibility", visibility]]);
  return [state, element("ol", "", ...rules.map((rule) => element("li", "", describeRule(rule))))];
}

/** @param {Rule} rule */
function describeRule({ kind, rule, inputs, outcome, codes, calls }) {
  const asCondition = { valid: "holds", invalid: "does not hold" }[outcome];
  const verdict = (CONDITIONS.has(kind) && asCondition) || outcome;
  return terms([
    [kind, rule],
    ...inputs.map(({ path, value, withheld }) => [
      "input",
      `${path} = ${withheld ? "(withheld)" : (JSON.stringify(value) ?? "(absent)")}`,
    ]),
    ...calls.map(({ name, state, cached, took_ms: took }) => [
      "call",
      `${name}: ${state}${cached ? ", cached" : ""}${took === null ? "" : `, ${Math.round(took)} ms`}`,
    ]),
    ["outcome", codes.length > 0 ? `${verdict} (${codes.join(", ")})` : verdict],
  ]);
}

/** @param {string[][]} pairs */
function terms(pairs) {
  return element("dl", "", ...pairs.flatMap(([term, text]) => [element("dt", "", term), element("dd", "", text)]));
}
