// A view's charts and key figures.

import type { Table } from "photism";

import { showBudget, sides } from "./budget";
import { command } from "./call";
import { Chart } from "./chart";
import { byId, element, setText, symbol } from "./dom";
import { savePicture, saveTable } from "./downloads";
import { byLine, ladder, rungs } from "./ladder";
import { type Values, describe } from "./parameters";
import type { View } from "./views";

/** What the library gave for some values. */
export interface Result {
  values: Values;
  table: Table;
  summary: Table;
}

function addFact(name: string): [HTMLElement, HTMLElement] {
  const [now, old] = [element("dd"), element("dd", { className: "old" })];
  byId("facts").append(element("div", {}, element("dt", {}, symbol(name)), now, old));
  return [now, old];
}

export class Figure {
  private readonly charts: Chart[];
  private readonly ladder?: Chart;
  private readonly budget = element("section", { id: "budget" });
  /** Where each fact's value stands, and its pinned value. */
  private readonly facts: [HTMLElement, HTMLElement][] = [];
  private result?: Result;
  private pinned?: Result;
  private row?: number;

  constructor(readonly view: View) {
    this.charts = view.panels.map((panel) => new Chart(panel, view.x, (row) => this.point(row)));
    if (view.hasLadder) this.ladder = new Chart(ladder, rungs, (row) => this.ladder?.point(row));
    byId("title").textContent = view.title;
    byId("about").replaceChildren(symbol(view.about));
    for (const id of ["facts", "command", "pinned"]) byId(id).replaceChildren();
    byId("charts").dataset.view = view.key;
    byId("charts").replaceChildren(...(view.hasBudget ? [this.budget] : []), ...this.all.map(({ root }) => root));
  }

  private get all(): Chart[] {
    return this.ladder ? [this.ladder, ...this.charts] : this.charts;
  }

  show(result: Result, pinned: Result | undefined): void {
    [this.result, this.pinned] = [result, pinned];
    const marks = this.view.marks?.(result.summary) ?? [];
    for (const chart of this.charts) chart.show(result.table, pinned?.table, marks);
    this.ladder?.show(byLine(result.summary), pinned && byLine(pinned.summary), []);
    this.showBudget();
    const before = pinned && this.view.facts(pinned.table, pinned.summary);
    this.view.facts(result.table, result.summary).forEach(({ name, value }, i) => {
      const [now, old] = (this.facts[i] ??= addFact(name));
      setText(now, value);
      setText(old, before ? `(${before[i]?.value.trim()})` : "");
    });
    byId("pinned").replaceChildren(...(pinned ? [symbol(this.pinNote())] : []));
    setText(byId("command"), command(this.view.calls(result.values)[0]));
  }

  saveTable(): void {
    if (this.result) saveTable(`photism-${this.view.key}`, this.result.table);
  }

  savePicture(): void {
    if (!this.result) return;
    const { view, result } = this;
    const facts = view.facts(result.table, result.summary).map(({ name, value }) => `${name}: ${value.trim()}`);
    savePicture(`photism-${view.key}`, {
      title: `${view.title} (Photism)`,
      notes: [describe(view.parameters, result.values), facts.join("; "), this.pinNote()].filter(Boolean),
      budget: view.hasBudget ? sides(result.table, this.row ?? 0) : [],
      ladder: this.ladder,
      charts: this.charts,
    });
  }

  redraw(): void {
    for (const chart of this.all) chart.redraw();
  }

  destroy(): void {
    for (const chart of this.all) chart.destroy();
  }

  private pinNote(): string {
    if (!this.pinned) return "";
    const differences = describe(this.view.parameters, this.pinned.values, this.result?.values);
    return differences ? `Pinned, and dashed: ${differences}.` : "Pinned. Change a parameter to compare.";
  }

  private point(row: number | undefined): void {
    if (row === this.row) return;
    this.row = row;
    for (const chart of this.charts) chart.point(row);
    this.showBudget();
  }

  private showBudget(): void {
    if (this.view.hasBudget && this.result) showBudget(this.budget, sides(this.result.table, this.row ?? 0));
  }
}
