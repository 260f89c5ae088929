// The views: what each asks of the library, and how it shows the answer.

import type { Table } from "photism";

import type { Call, Options } from "./call";
import type { Abscissa, Mark } from "./chart";
import { pretty, typed } from "./format";
import * as panels from "./panels";
import * as p from "./parameters";

export interface Fact {
  name: string;
  value: string;
}

export interface View {
  key: string;
  name: string;
  title: string;
  about: string;
  parameters: p.Parameter[];
  /** Each changes the defaults. */
  presets: Record<string, p.Values>;
  /** The table that is drawn and downloaded, and perhaps one with a row that sums it up. A slab brings its own. */
  calls(values: p.Values): [Call] | [Call, Call];
  x: Abscissa;
  panels: panels.Panel[];
  facts(table: Table, summary: Table): Fact[];
  marks?(summary: Table): Mark[];
  hasBudget?: boolean;
  hasLadder?: boolean;
}

const first = (table: Table, column: string): number => table[column]?.[0] ?? NaN;
const last = (table: Table, column: string): number => table[column]?.at(-1) ?? NaN;

function fact(name: string, value: number, unit: string, otherwise = "–"): Fact {
  return { name, value: Number.isNaN(value) ? otherwise : `${pretty(value)} ${unit}` };
}

/** The parameters whose keys are the library's options. */
function options({ n, chi, xi_cr, z, z_dust, zeta_hi, column, shielded }: p.Values): Options {
  return { n, chi, xi_cr, z, z_dust, zeta_hi, column, shielded: shielded ? true : undefined };
}

function model(values: p.Values): Options {
  const changed = [p.carbon, p.oxygen].filter((element) => p.valueOf(element, values) !== element.initial);
  const abundances = changed.map((element) => `${element.key}=${typed(p.valueOf(element, values))}`);
  return { weighted: true, set: [...(values.constant_h2 ? ["h2_formation=constant"] : []), ...abundances] };
}

const GALAXIES: Record<string, p.Values> = {
  "Solar neighbourhood": {},
  // Dust falls faster than metals (Bialy & Sternberg 2019), as in the paper's section 7.1.
  "Metal-poor dwarf": { z: 0.1, z_dust: 0.025 },
  Starburst: { chi: 1000, xi_cr: 2e-13 },
};

const phases: View = {
  key: "phases",
  name: "Phases",
  title: "Phases of the neutral gas",
  about: "Equilibrium at each density. Warm and cold gas coexist between P_min and P_max.",
  parameters: [
    p.field,
    p.cosmicRays,
    p.metals,
    p.dust,
    p.carbon,
    p.oxygen,
    p.ionizingLight,
    p.greatestDensity,
    p.shielded,
    p.constantFormation,
  ],
  presets: {
    ...GALAXIES,
    Starburst: { ...GALAXIES.Starburst, n_max: 1e6 },
    "Molecular cloud": { shielded: 1, n_max: 1e6 },
  },
  calls: (values) => [
    {
      name: "equilibrium",
      options: { ...options(values), n: `0.01:${typed(values.n_max ?? NaN)}:201`, ...model(values) },
    },
    { name: "equilibrium", options: { ...options(values), two_phase: true, ...model(values) } },
  ],
  x: { column: "n_H", label: "density [cm⁻³]", symbol: "n_H", unit: "cm⁻³" },
  panels: [
    panels.pressure,
    panels.temperatures([1, 4]),
    panels.abundances,
    panels.heating([-28, -24]),
    panels.cooling([-28, -24]),
  ],
  facts: (_, ends) => [
    fact("P_min / k", first(ends, "P_min"), "K cm⁻³", "one phase"),
    fact("P_max / k", first(ends, "P_max"), "K cm⁻³", "one phase"),
    fact("Warm gas, up to", first(ends, "n_max"), `cm⁻³, ${pretty(first(ends, "T_max"))} K`),
    fact("Cold gas, from", first(ends, "n_min"), `cm⁻³, ${pretty(first(ends, "T_min"))} K`),
  ],
  marks: (ends) =>
    ["max", "min"].flatMap((end) => [
      {
        x: first(ends, `n_${end}`),
        point: { column: "P_over_k", y: first(ends, `P_${end}`) },
        label: `P_${end}`,
        below: end === "min",
      },
      { x: first(ends, `n_${end}`), point: { column: "T", y: first(ends, `T_${end}`) }, label: "" },
    ]),
};

const pdr: View = {
  key: "pdr",
  name: "PDR",
  title: "A photodissociation region",
  about:
    "A uniform slab, lit from the left, whose column dims cosmic rays too. Its emergent lines are in erg s⁻¹ cm⁻² sr⁻¹.",
  parameters: [
    p.field,
    { ...p.density, initial: 100, slider: [1, 1e6] },
    p.cosmicRays,
    p.metals,
    p.dust,
    p.depth,
    p.carbon,
    p.oxygen,
    p.constantFormation,
  ],
  presets: {
    ...GALAXIES,
    "Metal-poor dwarf": { ...GALAXIES["Metal-poor dwarf"], n: 1000, column: 3e23 },
    Starburst: { chi: 1000, xi_cr: 2e-14, n: 1e4, column: 1e23 },
    "Paper: χ = 1": { n: 100, chi: 1, constant_h2: 1 },
    "Paper: χ = 100": { n: 1e3, chi: 100, constant_h2: 1 },
    "Paper: χ = 10⁴": { n: 1e4, chi: 1e4, constant_h2: 1 },
  },
  calls: (values) => [{ name: "pdr", options: { ...options(values), ...model(values) } }],
  x: {
    column: "N_H",
    label: "column of H nuclei [cm⁻²]",
    symbol: "N_H",
    unit: "cm⁻²",
    decades: 5,
    above: { column: "A_V", symbol: "A_V" },
  },
  panels: [
    panels.temperatures([1, 2]),
    panels.abundances,
    panels.fields,
    panels.heating([-29, -24]),
    panels.cooling([-29, -24]),
    panels.intensities,
  ],
  facts: (_, slab) => [
    fact("H to H₂, at N_H", first(slab, "N_H_at_H2"), "cm⁻²", "not reached"),
    fact("C to CO, at N_H", first(slab, "N_H_at_CO"), "cm⁻²", "not reached"),
    fact("Column of H I", first(slab, "N_HI"), "cm⁻²"),
    ...panels.emergent.curves.slice(0, 5).map((line) => fact(line.label, first(slab, line.column), "")),
  ],
  marks: (slab) => [
    { x: first(slab, "N_H_at_H2"), label: "H₂" },
    { x: first(slab, "N_H_at_CO"), label: "CO" },
  ],
};

const lines: View = {
  ...pdr,
  key: "lines",
  name: "Lines",
  title: "The lines of a photodissociation region",
  about:
    "With optical depth. CO comes out brighter than in full PDR codes, its higher lines up to a hundredfold or more; [C I] is fainter.",
  parameters: pdr.parameters.map((parameter) =>
    parameter.kind === "quantity"
      ? { ...parameter, initial: { n: 1e4, chi: 100 }[parameter.key] ?? parameter.initial }
      : parameter,
  ),
  presets: {
    "Cloud near the Sun": { n: 300, chi: 1 },
    "Beside young stars": {},
    "Beside an O star": { n: 1e5, chi: 1e4, column: 2e22 },
    "Metal-poor dwarf": { ...GALAXIES["Metal-poor dwarf"], column: 3e23 },
  },
  panels: [panels.emergent, panels.abundances],
  facts: (_, slab) => {
    const ratio = (name: string, above: string, below: string) =>
      fact(name, first(slab, above) / first(slab, below), "");
    return [
      fact("X_CO", first(slab, "X_CO"), "cm⁻² / (K km s⁻¹)", "no CO"),
      ratio("[O I] 63 / [C II]", "E_OI_63", "E_CII_158"),
      ratio("[O I] 145 / 63", "E_OI_145", "E_OI_63"),
      ratio("[C II] / CO 1–0", "E_CII_158", "E_CO_1_0"),
      ratio("CO 3–2 / 1–0", "E_CO_3_2", "E_CO_1_0"),
    ];
  },
  hasLadder: true,
};

const zone: View = {
  key: "zone",
  name: "One zone",
  title: "One zone on its way to equilibrium",
  about: "What heats and cools a parcel of gas. Point at a chart for the budget at that time.",
  parameters: [
    { ...p.density, initial: 30 },
    p.temperature,
    p.ionized,
    p.molecular,
    p.field,
    p.dissociatingField,
    p.cosmicRays,
    p.metals,
    p.dust,
    p.ionizingLight,
    p.isobaric,
    p.constantFormation,
  ],
  presets: {
    ...GALAXIES,
    "Behind a shock": { n: 1, T: 1e6, x_HII: 1, isobaric: 1 },
    "H II region": { n: 100, T: 100, x_HII: 0, chi: 100, zeta_hi: 1e-8 },
  },
  calls: (values) => {
    const { n, T, x_H2, x_HII, z, z_dust, chi, chi_H2, xi_cr, zeta_hi } = values;
    const gas = { n_H: n, T, x_H2, x_HII, z_gas: z, z_dust: z_dust ?? z };
    const state = { ...gas, chi_PE: chi, chi_LW: chi, chi_H2, xi_cr, zeta_HI: zeta_hi };
    const constant = values.isobaric ? "pressure" : undefined;
    return [{ name: "evolve", state, options: { track: true, times: "0yr,1yr:1Gyr:181", constant, ...model(values) } }];
  },
  x: { column: "time_Myr", factor: 1e6, label: "time [yr]", symbol: "t", unit: "yr" },
  panels: [panels.temperatures([1, 4]), panels.abundances, panels.balance, panels.compression],
  facts: (track) => [
    fact("Temperature after 1 Gyr", last(track, "T"), "K"),
    fact("Pressure / k", last(track, "P_over_k"), "K cm⁻³"),
    fact("Electrons", last(track, "x_e"), "per H"),
    fact("H₂", last(track, "x_H2"), "per H"),
  ],
  hasBudget: true,
};

const cooling: View = {
  key: "cooling",
  name: "Cooling",
  title: "The cooling function",
  about: "Gas without H₂, in ionization equilibrium at each temperature. It loses n² Λ per unit volume.",
  parameters: [p.metals, p.dust, p.density, p.ionizingLight, p.field, p.cosmicRays],
  presets: { ...GALAXIES, Photoionized: { chi: 100, zeta_hi: 1e-8 } },
  calls: (values) => [{ name: "cooling", options: { T: "10:1e9:401", ...options(values) } }],
  x: { column: "T", label: "temperature [K]", symbol: "T", unit: "K" },
  panels: [panels.coolingFunction, panels.coolingTime, panels.ionization],
  facts: (table) => {
    const lambda = [...(table.Lambda ?? [])];
    const peak = lambda.indexOf(Math.max(...lambda));
    return [
      fact("Greatest Λ", lambda[peak] ?? NaN, "erg cm³ s⁻¹"),
      fact("At", table.T?.[peak] ?? NaN, "K"),
      fact("Cooling time there", table.t_cool_yr?.[peak] ?? NaN, "yr"),
    ];
  },
};

export const VIEWS: [View, ...View[]] = [phases, pdr, lines, zone, cooling];
