/** @import { ClientRequest, Recovery } from "./types.js" */
/** @import { Store } from "./store.js" */
import { childrenByParent } from "./paths.js";

/**
 * What rebuilds the acknowledged state on any server: an `open`, and the same in pieces for when that is too large.
 * Fields that were never edited are left to the host.
 * @param {Store} store
 * @param {ClientRequest[]} unacknowledged These follow the recovery. A draft may hold them already, so the lists
 *   that they change are first put back as they were.
 * @returns {{ whole: Recovery, piecemeal: ClientRequest[] }}
 */
export function recoveryOf(store, unacknowledged) {
  const changing = new Set(unacknowledged.filter(({ op }) => op !== "touch").map(({ path }) => path));
  const children = childrenByParent(store.states.keys());
  /** @type {[string, unknown][]} */
  const edits = [];
  /** @type {[string, number[]][]} */
  const rows = [];

  /** @type {(path: string) => boolean} */
  const gatherEdits = (path) => {
    const [state, ids, inside] = [store.states.get(path), store.rows.get(path), children.get(path)];
    const isEditedInside = (inside ?? []).filter((child) => gatherEdits(child.path)).length > 0;
    const isEdited = isEditedInside || Boolean(state?.edited || state?.dirty);
    if (ids && (isEdited || changing.has(path))) rows.push([path, ids]);
    const hasOwnValue = state && (!inside || "entered" in state || state.cleared);
    if (isEdited && hasOwnValue) edits.push([path, store.entered(path)]);
    return isEdited;
  };
  gatherEdits("");

  const fields = edits.filter(([, value]) => value !== undefined);
  const unset = edits.filter(([, value]) => value === undefined).map(([path]) => path);
  const touched = [...store.states].filter(([, state]) => state.touched).map(([path]) => path);
  // Unlike `open`, a `set` of `{}` would clear the fields inside.
  const settable = edits.filter(([path, value]) => !children.has(path) || JSON.stringify(value) !== "{}");
  const piecemeal = [
    ...settable.map(([path, value]) => ({ op: value === undefined ? "unset" : "set", path, value })),
    ...touched.map((path) => ({ op: "touch", path })),
  ];
  return { whole: { rows: Object.fromEntries(rows), fields: Object.fromEntries(fields), unset, touched }, piecemeal };
}
