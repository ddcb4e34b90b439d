// The value of an input that has keys. src/library/ports/keyframes.rs does the same.

/** @param {KeyedInput} input @param {number} time @returns {number[]} */
export function valueAt({ keys, ease, bounds: [low, high], isInteger }, time) {
  const next = keys.findIndex(([keyTime]) => keyTime > time);
  if (next <= 0) return keys[next === 0 ? 0 : keys.length - 1][1];
  const [start, from] = keys[next - 1];
  const [end, to] = keys[next];
  const t = (time - start) / (end - start);
  const smooth = t * t * (3 - 2 * t);
  /** The change per second at a key of a Catmull-Rom spline. @param {number} index @param {number} axis */
  const rate = (index, axis) => {
    const before = keys[Math.max(index - 1, 0)];
    const after = keys[Math.min(index + 1, keys.length - 1)];
    return (after[1][axis] - before[1][axis]) / (after[0] - before[0]);
  };
  return from.map((first, axis) => {
    const bend = ease === "spline" ? (end - start) * t * (1 - t) * ((1 - t) * rate(next - 1, axis) - t * rate(next, axis)) : 0;
    const value = first + (to[axis] - first) * { linear: t, smooth, step: 0, spline: smooth }[ease] + bend;
    return Math.min(Math.max(isInteger ? Math.round(value) : value, low), high);
  });
}
