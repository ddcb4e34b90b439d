// The value of an input that has keyframes. src/library/ports/keyframes.rs does the same.

/** @param {KeyedInput} input @param {number} time @returns {number[]} */
export function valueAt({ keys, ease, bounds: [low, high], isInteger }, time) {
  const next = keys.findIndex(([keyTime]) => keyTime > time);
  if (next <= 0) return keys[next === 0 ? 0 : keys.length - 1][1];
  const [start, from] = keys[next - 1];
  const [end, to] = keys[next];
  const t = (time - start) / (end - start);
  const smooth = t * t * (3 - 2 * t);
  /** The change per second at a key of a spline. @param {number} index @param {number} axis */
  const rate = (index, axis) => {
    /** @param {number} first @param {number} last */
    const slope = (first, last) => (keys[last][1][axis] - keys[first][1][axis]) / (keys[last][0] - keys[first][0]) || 0;
    const [before, after] = [Math.max(index - 1, 0), Math.min(index + 1, keys.length - 1)];
    const [left, right] = [slope(before, index), slope(index, after)];
    const monotone = left * right > 0 ? 3 * Math.min(Math.abs(left), Math.abs(right)) : 0;
    const limit = ease === "monotone" ? monotone : Infinity;
    return Math.min(Math.max(slope(before, after), -limit), limit);
  };
  const isSpline = ease === "spline" || ease === "monotone";
  return from.map((first, axis) => {
    const bend = isSpline ? (end - start) * t * (1 - t) * ((1 - t) * rate(next - 1, axis) - t * rate(next, axis)) : 0;
    const value = first + (to[axis] - first) * { linear: t, smooth, step: 0, spline: smooth, monotone: smooth }[ease] + bend;
    return Math.min(Math.max(isInteger ? Math.round(value) : value, low), high);
  });
}
