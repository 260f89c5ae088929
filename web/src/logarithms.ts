// Curves and axes in powers of ten. The charts are linear in these, which holds at 1e-30 as well as at 1.

import { powerOfTen } from "./format";

export type Logs = (number | null)[];

/** Values that are not positive leave a gap. */
export function logs(values: ArrayLike<number>, factor = 1): Logs {
  const found: Logs = [];
  for (let i = 0; i < values.length; i++) {
    const value = (values[i] ?? NaN) * factor;
    found.push(value > 0 && value < Infinity ? Math.log10(value) : null);
  }
  return found;
}

/** The curve through (`from`, `values`) at each of `to`. Both `from` and `to` rise. */
export function resample(from: number[], values: Logs, to: number[]): Logs {
  let i = 0;
  return to.map((x) => {
    while (i < from.length - 1 && (from[i] ?? x) < x) i++;
    const [x0, x1, y0, y1] = [from[i - 1], from[i], values[i - 1], values[i]];
    if (x1 === x) return y1 ?? null;
    if (x0 === undefined || x1 === undefined || x > x1 || y0 == null || y1 == null) return null;
    return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
  });
}

/** Whole powers between `low` and `high`, at most about `most` of them. */
export function ticks(low: number, high: number, most: number): number[] {
  const every = Math.max(1, Math.ceil((high - low) / Math.max(most, 2)));
  const found = [];
  for (let tick = Math.ceil(low / every - 1e-3) * every; tick <= high + 1e-3; tick += every) found.push(tick + 0);
  return found;
}

export function tickLabel(exponent: number): string {
  return ["0.01", "0.1", "1", "10", "100"][exponent + 2] ?? powerOfTen(exponent);
}
