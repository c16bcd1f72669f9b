/**
 * The segments of a path, still escaped.
 * @param {string} path
 */
export function segmentsOf(path) {
  const segments = [""];
  for (const [piece] of path.matchAll(/\\.|./gsu)) {
    if (piece === ".") segments.push("");
    else segments[segments.length - 1] += piece;
  }
  return segments;
}

/** @param {string} segment */
export function keyOf(segment) {
  return segment === "\\_" ? "" : segment.replace(/\\(.)/gsu, "$1");
}

/**
 * The paths directly inside each object, list and the root.
 * @param {Iterable<string>} paths
 */
export function childrenByParent(paths) {
  /** @type {Map<string, { path: string, key: string }[]>} */
  const children = new Map();
  for (const path of paths) {
    const segments = segmentsOf(path);
    const key = keyOf(segments.pop() ?? "");
    const parent = segments.join(".");
    if (!children.has(parent)) children.set(parent, []);
    children.get(parent)?.push({ path, key });
  }
  return children;
}

/**
 * The path with its rows by id.
 * @param {string} path
 * @param {Map<string, number[]>} rows
 */
export function withRowIds(path, rows) {
  return segmentsOf(path).reduce((outer, segment) => {
    const id = /^\d+$/.test(segment) ? rows.get(outer)?.[Number(segment)] : undefined;
    return `${outer}.${id === undefined ? segment : `@${id}`}`;
  });
}
