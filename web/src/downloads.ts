// The table as CSV, and the figure as one picture.

import type { Table } from "photism";

import type { Side } from "./budget";
import type { Chart } from "./chart";
import { element } from "./dom";
import { pretty } from "./format";
import { colour, write } from "./theme";

function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** With ten significant digits, as the program writes it. */
export function saveTable(name: string, table: Table): void {
  const columns = Object.values(table);
  const rows = Array.from(columns[0] ?? [], (_, row) =>
    columns.map((column) => column[row]?.toExponential(9)).join(","),
  );
  save(`${name}.csv`, new Blob([[Object.keys(table).join(","), ...rows, ""].join("\n")], { type: "text/csv" }));
}

export interface Picture {
  title: string;
  /** Lines of text under the title. */
  notes: string[];
  budget: Side[];
  /** It takes a whole row. */
  ladder?: Chart;
  charts: Chart[];
}

const MARGIN = 20;
const LINE = 20;
const ENTRY_WIDTH = 135;

function drawChart(context: CanvasRenderingContext2D, chart: Chart, x: number, y: number, width: number): number {
  const height = (chart.canvas.height * width) / chart.canvas.width;
  context.fillStyle = colour("ink");
  write(
    context,
    ` [${chart.panel.unit}]`,
    write(context, chart.panel.title, x + 8, y + LINE / 2, 15, 600),
    y + LINE / 2,
    13,
  );
  context.drawImage(chart.canvas, x, y + LINE + 4, width, height);
  const across = Math.max(1, Math.floor((width - 8) / ENTRY_WIDTH));
  const top = y + 2 * LINE + height;
  chart.visible.forEach((curve, i) => {
    const [left, middle] = [x + 8 + (i % across) * ENTRY_WIDTH, top + Math.floor(i / across) * LINE];
    context.fillStyle = colour(curve.colour);
    context.fillRect(left, middle - 1.5, 16, 3);
    context.fillStyle = colour("ink");
    write(context, curve.label, left + 22, middle, 13);
  });
  return top + Math.ceil(chart.visible.length / across) * LINE + 8;
}

function drawSide(
  context: CanvasRenderingContext2D,
  { title, bars }: Side,
  x: number,
  y: number,
  width: number,
): number {
  context.fillStyle = colour("ink");
  write(context, title, x + 8, y + LINE / 2, 13, 600);
  bars.forEach((bar, i) => {
    const middle = y + (i + 1.7) * LINE;
    context.fillStyle = colour(bar.colour);
    context.fillRect(x + 120, middle - 6, bar.share * (width - 220), 12);
    context.fillStyle = colour("ink");
    write(context, bar.label, x + 8, middle, 13);
    write(context, pretty(bar.value), x + width - 92, middle, 13);
  });
  return y + (bars.length + 2) * LINE;
}

/** Draws the picture, with cells of this width in so many columns, and returns its height. */
function draw(context: CanvasRenderingContext2D, picture: Picture, cell: number, columns: number): number {
  context.fillStyle = colour("ink");
  write(context, picture.title, MARGIN + 8, MARGIN + 10, 20, 600);
  let y = MARGIN + 2 * LINE;
  for (const note of picture.notes) {
    let x = MARGIN + 8;
    for (const phrase of note.split(/(?<=[,;] )/)) {
      if (x > MARGIN + 8 && x + context.measureText(phrase).width > columns * cell) [x, y] = [MARGIN + 8, y + LINE];
      x = write(context, phrase, x, y, 14);
    }
    y += LINE;
  }
  const rows = <Item>(
    items: Item[],
    drawOne: (context: CanvasRenderingContext2D, item: Item, x: number, y: number, width: number) => number,
  ) => {
    for (let i = 0; i < items.length; i += columns) {
      y = Math.max(
        ...items.slice(i, i + columns).map((item, column) => drawOne(context, item, MARGIN + column * cell, y, cell)),
      );
    }
  };
  rows(picture.budget, drawSide);
  if (picture.ladder) y = drawChart(context, picture.ladder, MARGIN, y, columns * cell);
  rows(picture.charts, drawChart);
  return y;
}

export function savePicture(name: string, picture: Picture): void {
  const canvas = element("canvas");
  const context = canvas.getContext("2d");
  const sample = picture.charts.at(-1)?.canvas;
  if (!context || !sample) return;
  const [cell, scale] = [sample.clientWidth, sample.width / sample.clientWidth];
  const columns = picture.ladder || picture.charts.length === 4 ? 2 : 3;
  // A first pass only measures.
  const height = draw(context, picture, cell, columns);
  [canvas.width, canvas.height] = [scale * (columns * cell + 2 * MARGIN), scale * (height + MARGIN)];
  context.fillStyle = colour("paper");
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(scale, scale);
  draw(context, picture, cell, columns);
  canvas.toBlob((content) => content && save(`${name}.png`, content));
}
