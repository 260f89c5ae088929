// A slab's lines side by side: those of atoms and ions, then the rotational ladder of CO.

import type { Table } from "photism";

import type { Abscissa } from "./chart";
import type { Panel } from "./panels";

/** Each line's species, the rest of its columns' names, and its own name. */
const LINES: [string, string, string][] = [
  ["CII", "158", "[C II] 158"],
  ["OI", "63", "[O I] 63"],
  ["OI", "145", "[O I] 145"],
  ["CI", "609", "[C I] 609"],
  ["CI", "370", "[C I] 370"],
  ...Array.from({ length: 10 }, (_, j): [string, string, string] => ["CO", `${j + 1}_${j}`, `CO ${j + 1}–${j}`]),
];

/** The wavelength of CO 1–0. That from level J is 1/J of it, to the three digits that are shown. */
const CO_MICRONS = 2601;

export const rungs: Abscissa = {
  column: "wavelength",
  label: "the line",
  symbol: "λ",
  unit: "µm",
  rungs: LINES.map((line) => line[2]),
};

export const ladder: Panel = {
  title: "Lines from the lit face",
  unit: "erg s⁻¹ cm⁻² sr⁻¹",
  decades: [-11, -3],
  curves: [
    { column: "CII", label: "C⁺", colour: "orange" },
    { column: "OI", label: "O", colour: "sky" },
    { column: "CI", label: "C", colour: "olive" },
    { column: "CO", label: "CO", colour: "green" },
    { column: "thin", label: "if optically thin", colour: "grey", hollow: true },
  ],
};

/** A row for each line of a slab's summary, with the columns of the ladder's curves. */
export function byLine(summary: Table): Table {
  const column = (wanted: string) =>
    Float64Array.from(LINES, ([species, line]) => {
      const prefix = wanted === "thin" ? "I" : wanted === species ? "E" : "none";
      return summary[`${prefix}_${species}_${line}`]?.[0] ?? NaN;
    });
  const wavelength = Float64Array.from(LINES, ([species, line]) =>
    species === "CO" ? CO_MICRONS / parseInt(line) : Number(line),
  );
  return { wavelength, ...Object.fromEntries(ladder.curves.map((curve) => [curve.column, column(curve.column)])) };
}
