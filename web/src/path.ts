// The line of a curve. Stroking is most of a chart's cost, so what would not be seen is left out.

import type uPlot from "uplot";

/** A point is left out if the line passes it within this many pixels. */
const TOLERANCE = 0.2;

/** This runs for every point of every move of a slider, so it allocates nothing but the path. */
export function visiblePath(plot: uPlot, series: number): uPlot.Series.Paths | null {
  const [xs, ys] = [plot.data[0], plot.data[series] ?? []];
  const lowest = plot.scales.y?.min ?? -Infinity;
  const [left, top] = [plot.valToPos(0, "x", true), plot.valToPos(0, "y", true)];
  const [across, down] = [plot.valToPos(1, "x", true) - left, plot.valToPos(1, "y", true) - top];
  const isInside = (i: number) => i >= 0 && i < ys.length && (ys[i] ?? -Infinity) >= lowest;
  let stroke: Path2D | undefined;
  // The last point drawn, the last point seen, and the slopes of the lines that pass all points between.
  let [fromX, fromY, toX, toY, least, most] = [NaN, NaN, NaN, NaN, NaN, NaN];
  for (let i = 0; i <= ys.length; i++) {
    const value = i < ys.length ? ys[i] : null;
    if (value == null || !(value >= lowest || isInside(i - 1) || isInside(i + 1))) {
      if (!Number.isNaN(toX)) stroke?.lineTo(toX, toY);
      toX = NaN;
      continue;
    }
    const x = left + across * (xs[i] ?? 0);
    const y = top + down * value;
    const slope = (y - fromY) / (x - fromX);
    const starts = Number.isNaN(toX);
    if (starts || slope < least || slope > most) {
      stroke ??= new Path2D();
      fromX = starts ? x : toX;
      fromY = starts ? y : toY;
      if (starts) stroke.moveTo(x, y);
      else stroke.lineTo(toX, toY);
      least = -Infinity;
      most = Infinity;
    }
    toX = x;
    toY = y;
    if (starts) continue;
    least = Math.max(least, (y - TOLERANCE - fromY) / (x - fromX));
    most = Math.min(most, (y + TOLERANCE - fromY) / (x - fromX));
  }
  return stroke ? { stroke } : null;
}
