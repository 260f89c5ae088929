// One chart with logarithmic axes, its legend, and the values under the pointer.

import type { Table } from "photism";
import uPlot from "uplot";

import { element, symbol } from "./dom";
import { pretty } from "./format";
import { type Logs, logs, resample, tickLabel, ticks } from "./logarithms";
import { visiblePath } from "./path";
import type { Curve, Panel } from "./panels";
import { colour, font, write } from "./theme";

export interface Abscissa {
  column: string;
  factor?: number;
  label: string;
  symbol: string;
  unit: string;
  /** Only so many decades below the greatest value are shown. */
  decades?: number;
  /** A column that is proportional to the first, for an axis along the top. */
  above?: { column: string; symbol: string };
  /** The names of the rows of a ladder, which stand side by side whatever their values. */
  rungs?: string[];
}

/** A vertical line through every chart, or with `point` a dot on one curve. */
export interface Mark {
  x: number;
  label: string;
  point?: { column: string; y: number };
  below?: boolean;
}

/** The most decades that an axis grows to. */
const TALLEST = 14;

/** The rows that have a place on the axis, and their logarithms. */
function placed(table: Table, { column, factor, decades = Infinity, rungs }: Abscissa): { start: number; x: number[] } {
  if (rungs) return { start: 0, x: rungs.map((_, i) => i) };
  const all = logs(table[column] ?? [], factor);
  const least = (all.at(-1) ?? 0) - decades;
  const start = all.findIndex((x, i) => x !== null && (all[i + 1] ?? Infinity) > least);
  return { start, x: all.slice(start).map((x) => x ?? 0) };
}

function coloured(entry: HTMLElement, curve: Curve): HTMLElement {
  entry.style.setProperty("--curve", `var(--${curve.colour})`);
  return entry;
}

export class Chart {
  readonly root: HTMLElement;
  private readonly plot: uPlot;
  private readonly frame = element("div", { className: "plot", tabIndex: 0, role: "group" });
  private readonly readout = element("div", { className: "readout", hidden: true });
  private readonly entries: HTMLElement[];
  private readonly sizer = new ResizeObserver(() => this.resize());
  private table: Table = {};
  private start = 0;
  private marks: Mark[] = [];
  private range: [number, number];
  /** The logarithm of the upper axis over the lower. */
  private offset = NaN;
  private row?: number;
  private isPointedAt = false;

  /** `pointed` hears of the table's row that the user points at. */
  constructor(
    readonly panel: Panel,
    private readonly x: Abscissa,
    private readonly pointed: (row: number | undefined) => void,
  ) {
    this.range = panel.decades;
    this.entries = panel.curves.map((curve, i) => this.entry(curve, i));
    this.frame.ariaLabel = `${panel.title} against ${x.label}. The arrow keys read its values.`;
    const caption = element("figcaption", {}, element("b", {}, panel.title), element("span", {}, `[${panel.unit}]`));
    const legend = element("div", { className: "legend" }, ...this.entries);
    this.root = element("figure", {}, caption, this.frame, legend);
    this.plot = new uPlot(this.options(), [[]], this.frame);
    this.plot.over.append(this.readout);
    this.listen();
    this.sizer.observe(this.frame);
  }

  get canvas(): HTMLCanvasElement {
    return this.plot.ctx.canvas;
  }

  /** The curves that can be seen. */
  get visible(): Curve[] {
    return this.panel.curves.filter(
      (_, i) => this.plot.series[i + 1]?.show && !this.entries[i]?.classList.contains("absent"),
    );
  }

  show(table: Table, pinned: Table | undefined, marks: Mark[]): void {
    const { start, x } = placed(table, this.x);
    const values = (of: Table, from: number, { column, factor }: Curve) =>
      logs(of[column]?.subarray(from) ?? [], factor);
    const now = this.panel.curves.map((curve) => values(table, start, curve));
    const old = pinned && { table: pinned, ...placed(pinned, this.x) };
    const before = this.panel.curves.map((curve) =>
      old ? resample(old.x, values(old.table, old.start, curve), x) : [],
    );
    const { offset } = this;
    this.offset = Math.log10((table[this.x.above?.column ?? ""]?.at(-1) ?? NaN) / 10 ** (x.at(-1) ?? 0));
    [this.table, this.start, this.marks] = [table, start, marks];
    this.range = this.fit([...now, ...before]);
    this.plot.setData([x, ...now, ...before]);
    // The upper axis may have moved though the scales have not.
    if (Math.abs(this.offset - offset) > 1e-9 || (this.x.above && Number.isNaN(offset + this.offset))) this.redraw();
    this.entries.forEach((button, i) =>
      button.classList.toggle("absent", !now[i]?.some((y) => y !== null && y > this.range[0])),
    );
    if (this.row !== undefined) this.point(this.row);
  }

  /** Marks a row of the table, and lists its values if this is the chart that the user points at. */
  point(row: number | undefined): void {
    this.row = row;
    const index = (row ?? NaN) - this.start;
    const x = this.plot.data[0][index];
    const left = x === undefined ? -10 : this.plot.valToPos(x, "x");
    this.plot.setCursor({ left, top: x === undefined ? -10 : 1 });
    this.isPointedAt &&= x !== undefined;
    this.readout.hidden = !this.isPointedAt;
    if (!this.isPointedAt) return;

    const at = (column: string, factor = 1) => pretty((this.table[column]?.[row ?? -1] ?? NaN) * factor);
    const { column, factor, unit, above, rungs } = this.x;
    const place = `${rungs ? `${rungs[index]}, ` : ""}${this.x.symbol} = ${at(column, factor)} ${unit}${above ? `, ${above.symbol} = ${at(above.column)}` : ""}`;
    const lines = this.panel.curves.flatMap((curve, i) => {
      const [now, before] = [i, i + this.entries.length].map((series) => this.plot.data[series + 1]?.[index]);
      if (!this.plot.series[i + 1]?.show || Math.max(now ?? -Infinity, before ?? -Infinity) < this.range[0]) return [];
      const value =
        (now == null ? "–" : at(curve.column, curve.factor)) + (before == null ? "" : ` (${pretty(10 ** before)})`);
      return [coloured(element("p", {}, curve.label, element("span", {}, value)), curve)];
    });
    this.readout.replaceChildren(element("b", {}, symbol(place)), ...lines);
    this.readout.classList.toggle("left", left > this.plot.over.clientWidth / 2);
  }

  redraw(): void {
    if (this.plot.data[0].length) this.plot.redraw(false, true);
  }

  destroy(): void {
    this.sizer.disconnect();
    this.plot.destroy();
  }

  private resize(): void {
    const [width, height] = [this.frame.clientWidth, this.frame.clientHeight];
    if (width > 0) this.plot.setSize({ width, height });
  }

  private fit(series: Logs[]): [number, number] {
    let [low, high] = this.panel.decades;
    series.forEach((values, i) => {
      const leads = this.panel.curves[i % this.entries.length]?.leads;
      let [least, most] = [Infinity, -Infinity];
      for (const y of values) {
        if (y !== null && y < least) least = y;
        if (y !== null && y > most) most = y;
      }
      high = Math.max(high, Math.ceil(most - 0.1));
      if (leads) low = Math.min(low, Math.floor(2 * (least + 0.1)) / 2);
    });
    low = Math.max(low, high - TALLEST);
    return [low - 0.12, high + 0.12 + 0.015 * (high - low)];
  }

  private entry(curve: Curve, i: number): HTMLElement {
    const button = element(
      "button",
      { type: "button", ariaPressed: "true", title: "Hides or shows this curve" },
      curve.label,
    );
    button.onclick = () => {
      const show = button.ariaPressed !== "true";
      button.ariaPressed = String(show);
      for (const series of [i, i + this.entries.length]) this.plot.setSeries(series + 1, { show });
    };
    return coloured(button, curve);
  }

  private listen(): void {
    const { over } = this.plot;
    const pointAt = (index: number) => {
      // First away from wherever it was, so that only one chart lists its values.
      if (!this.isPointedAt) this.pointed(undefined);
      this.isPointedAt = true;
      this.pointed(this.start + index);
    };
    over.onpointerdown = over.onpointermove = ({ clientX }) =>
      pointAt(this.plot.posToIdx(clientX - over.getBoundingClientRect().left));
    over.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.pointed(undefined);
    this.frame.onblur = () => this.isPointedAt && this.pointed(undefined);
    this.frame.onkeydown = (event) => {
      const count = this.plot.data[0].length;
      const stride = event.shiftKey ? 1 : Math.ceil(count / 50);
      const move = { ArrowLeft: -stride, ArrowRight: stride, Home: -count, End: count }[event.key];
      if (move === undefined) return;
      event.preventDefault();
      const index = this.row === undefined ? Math.floor(count / 2) : this.row - this.start;
      pointAt(Math.max(0, Math.min(count - 1, index + move)));
    };
  }

  private options(): uPlot.Options {
    const axis = (pixels: (plot: uPlot) => number, offset = () => 0): uPlot.Axis => ({
      stroke: () => colour("soft"),
      font: font(13),
      labelFont: font(13),
      gap: 3,
      grid: { stroke: () => colour("grid"), width: 1 },
      ticks: { stroke: () => colour("line"), width: 1, size: 4 },
      splits: (plot, _, low, high) =>
        (Number.isFinite(offset()) ? ticks(low + offset(), high + offset(), pixels(plot) / uPlot.pxRatio) : []).map(
          (tick) => tick - offset(),
        ),
      values: (_, splits) => splits.map((split) => tickLabel(Math.round(split + offset()))),
    });
    const across = (plot: uPlot) => plot.bbox.width / 38;
    const { rungs } = this.x;
    const isCrowded = (plot: uPlot) => plot.width < 50 * (rungs?.length ?? 0);
    const named: uPlot.Axis | undefined = rungs && {
      splits: () => rungs.map((_, i) => i),
      values: (plot) => rungs.map((name) => (isCrowded(plot) ? name : name.replace(/ (?=\d)/, "\n"))),
      rotate: (plot) => (isCrowded(plot) ? 90 : 0),
      size: (plot) => (isCrowded(plot) ? 76 : 44),
    };
    const axes: uPlot.Axis[] = [
      { ...axis(across), ...(named ?? { size: 24, label: this.x.label, labelSize: 18 }) },
      { ...axis((plot) => plot.bbox.height / 22), size: 48 },
    ];
    if (this.x.above)
      axes.push({ ...axis(across, () => this.offset), scale: "x", side: 0, size: 22, grid: { show: false } });
    const line = ({ colour: name, leads, hollow }: Curve, isPinned: boolean): uPlot.Series => ({
      stroke: () => colour(name),
      width: isPinned ? 1.3 : leads || name === "ink" ? 2.5 : 1.8,
      dash: isPinned ? [5 * uPlot.pxRatio, 4 * uPlot.pxRatio] : undefined,
      paths: hollow ? () => null : visiblePath,
      points: {
        show: rungs !== undefined,
        size: (hollow ? 15 : 9) - (isPinned ? 3 : 0),
        width: isPinned ? 0.8 : 1.5,
        fill: () => (hollow || isPinned ? "transparent" : colour(name)),
      },
      auto: false,
    });
    return {
      width: 400,
      height: 260,
      pxAlign: false,
      padding: [this.x.above ? 0 : 6, 14, 0, 0],
      legend: { show: false },
      // The pointer is followed by `listen`, which knows of touch too.
      cursor: {
        y: false,
        points: { show: false },
        bind: Object.fromEntries(
          ["mousemove", "mouseleave", "mouseenter", "mousedown", "dblclick"].map((name) => [name, () => null]),
        ),
      },
      scales: {
        x: {
          time: false,
          range: (_, low, high) => (rungs ? [low - 0.5, high + 0.5] : [low, high + (this.x.above ? 0.01 : 0)]),
        },
        y: { range: () => this.range },
      },
      axes,
      series: [{}, ...[false, true].flatMap((isPinned) => this.panel.curves.map((curve) => line(curve, isPinned)))],
      hooks: { drawAxes: [() => this.drawBehind()], draw: [() => this.drawMarks()] },
    };
  }

  private drawBehind(): void {
    const { ctx, bbox } = this.plot;
    const scale = uPlot.pxRatio;
    ctx.save();
    ctx.strokeStyle = colour("line");
    ctx.lineWidth = scale;
    ctx.setLineDash([]);
    ctx.strokeRect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.fillStyle = colour("soft");
    if (this.x.above) write(ctx, this.x.above.symbol, 4 * scale, 8 * scale, 13 * scale);
    if (this.panel.band) {
      const [bottom, top] = this.panel.band.ends.map((end) => this.plot.valToPos(end, "y", true)) as [number, number];
      ctx.font = font(12 * scale);
      const width = ctx.measureText(this.panel.band.label).width;
      write(ctx, this.panel.band.label, bbox.left + bbox.width - width - 6 * scale, bottom + 10 * scale, 12 * scale);
      ctx.fillStyle = colour("band");
      ctx.fillRect(bbox.left, top, bbox.width, bottom - top);
    }
    ctx.restore();
  }

  private drawMarks(): void {
    const { ctx, bbox } = this.plot;
    const scale = uPlot.pxRatio;
    ctx.save();
    this.marks.forEach(({ x, label, point, below }, i) => {
      const left = this.plot.valToPos(Math.log10(x), "x", true);
      if (!(left >= bbox.left && left <= bbox.left + bbox.width)) return;
      ctx.fillStyle = ctx.strokeStyle = colour(point ? "ink" : "soft");
      ctx.beginPath();
      if (!point) {
        ctx.lineWidth = scale;
        ctx.setLineDash([2 * scale, 3 * scale]);
        ctx.moveTo(left, bbox.top);
        ctx.lineTo(left, bbox.top + bbox.height);
        ctx.stroke();
        if (this.panel.namesMarks)
          write(ctx, label, left + (i ? 3 : -18) * scale, bbox.top + bbox.height - 9 * scale, 12 * scale);
      } else if (this.panel.curves.some(({ column }) => column === point.column)) {
        const top = this.plot.valToPos(Math.log10(point.y), "y", true);
        ctx.arc(left, top, 4 * scale, 0, 2 * Math.PI);
        ctx.fill();
        write(ctx, label, left - 16 * scale, top + (below ? 15 : -18) * scale, 14 * scale);
      }
    });
    ctx.restore();
  }
}
