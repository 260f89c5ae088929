// What the user can set.

import TESTED from "../../crates/calculators/src/tested.json";
import { parseNumber, pretty, quoted } from "./format";

/** By key. A switch is 0 or 1, and a quantity that follows another is absent. */
export type Values = Record<string, number>;

export interface Quantity {
  kind: "quantity";
  key: string;
  name: string;
  symbol: string;
  unit: string;
  meaning: string;
  initial: number;
  /** The ends of the slider. The box takes values beyond them. */
  slider: [number, number];
  /** The range of the paper's tests, which is the program's too. Zero is a case of its own, and outside none. */
  tested?: { least: number; most: number };
  /** Whether zero is a value. */
  zero?: true;
  least?: number;
  most?: number;
  /** Unless it is set apart, it has the value of the quantity with this key. */
  follows?: { key: string; label: string };
}

export interface Switch {
  kind: "switch";
  key: string;
  name: string;
  meaning: string;
}

export type Parameter = Quantity | Switch;

export const field: Quantity = {
  kind: "quantity",
  key: "chi",
  name: "Ultraviolet field",
  symbol: "χ",
  unit: "Draine",
  meaning: "Starlight of 6 to 13.6 eV; 1 near the Sun.",
  initial: 1,
  slider: [1e-3, 1e6],
  tested: TESTED.chi,
  zero: true,
};

export const cosmicRays: Quantity = {
  kind: "quantity",
  key: "xi_cr",
  name: "Cosmic rays",
  symbol: "ξ",
  unit: "s⁻¹",
  meaning: "Primary ionizations per H atom.",
  initial: 2e-16,
  slider: [1e-19, 1e-12],
  tested: TESTED.xi_cr,
  zero: true,
};

export const metals: Quantity = {
  kind: "quantity",
  key: "z",
  name: "Metallicity",
  symbol: "Z",
  unit: "solar",
  meaning: "Carbon, oxygen and other metals in the gas.",
  initial: 1,
  slider: [1e-3, 10],
  tested: TESTED.z,
  zero: true,
};

export const dust: Quantity = {
  ...metals,
  key: "z_dust",
  name: "Dust",
  symbol: "Z_d",
  meaning: "Grains heat and shield the gas, and form H₂.",
  follows: { key: "z", label: "follows the metallicity" },
};

export const carbon: Quantity = {
  kind: "quantity",
  key: "x_C",
  name: "Carbon",
  symbol: "x_C",
  unit: "per H",
  meaning: "In the gas, at solar metallicity.",
  initial: 1.6e-4,
  slider: [1e-5, 1e-3],
  zero: true,
  most: 0.01,
};

export const oxygen: Quantity = { ...carbon, key: "x_O", name: "Oxygen", symbol: "x_O", initial: 3.2e-4 };

export const ionizingLight: Quantity = {
  kind: "quantity",
  key: "zeta_hi",
  name: "Ionizing light",
  symbol: "ζ",
  unit: "s⁻¹",
  meaning: "Photoionizations per H atom; never shielded.",
  initial: 0,
  slider: [1e-16, 1e-6],
  zero: true,
};

export const density: Quantity = {
  kind: "quantity",
  key: "n",
  name: "Density",
  symbol: "n_H",
  unit: "cm⁻³",
  meaning: "Hydrogen nuclei, in any form.",
  initial: 1,
  slider: [1e-3, 1e6],
  tested: TESTED.n_H,
};

export const greatestDensity: Quantity = {
  ...density,
  key: "n_max",
  name: "Densest gas",
  meaning: "Where the curves end.",
  initial: 1e4,
  slider: [100, 1e7],
  least: 1,
};

export const depth: Quantity = {
  kind: "quantity",
  key: "column",
  name: "Depth",
  symbol: "N_H",
  unit: "cm⁻²",
  meaning: "Hydrogen nuclei through the whole slab.",
  initial: 1e22,
  slider: [1e20, 1e24],
};

export const temperature: Quantity = {
  kind: "quantity",
  key: "T",
  name: "Temperature",
  symbol: "T",
  unit: "K",
  meaning: "At the start.",
  initial: 8000,
  slider: [10, 1e8],
  tested: TESTED.T,
};

export const ionized: Quantity = {
  kind: "quantity",
  key: "x_HII",
  name: "Ionization",
  symbol: "x_HII",
  unit: "per H",
  meaning: "At the start; 1 is fully ionized.",
  initial: 0.01,
  slider: [1e-6, 1],
  zero: true,
  most: 1,
};

export const molecular: Quantity = {
  ...ionized,
  key: "x_H2",
  name: "Molecules",
  symbol: "x_H₂",
  meaning: "At the start; 0.5 is fully molecular.",
  initial: 0,
  slider: [1e-6, 0.5],
  most: 0.5,
};

export const dissociatingField: Quantity = {
  ...field,
  key: "chi_H2",
  name: "Field on H₂",
  symbol: "χ_H₂",
  meaning: "What self-shielding leaves to split H₂.",
  slider: [1e-8, 1e4],
  tested: undefined,
  follows: { key: "chi", label: "unshielded" },
};

export const shielded: Switch = {
  kind: "switch",
  key: "shielded",
  name: "Shielded",
  meaning: "By its own gas, over 5 pc at 100 cm⁻³.",
};

export const isobaric: Switch = {
  kind: "switch",
  key: "isobaric",
  name: "Constant pressure",
  meaning: "The gas contracts as it cools.",
};

export const constantFormation: Switch = {
  kind: "switch",
  key: "constant_h2",
  name: "Constant H₂ formation",
  meaning: "3×10⁻¹⁷ Z_d cm³ s⁻¹, as in the paper’s figures.",
};

export function defaults(parameters: Parameter[]): Values {
  const set = parameters.filter((parameter) => parameter.kind === "switch" || !parameter.follows);
  return Object.fromEntries(
    set.map((parameter) => [parameter.key, parameter.kind === "switch" ? 0 : parameter.initial]),
  );
}

export function valueOf(quantity: Quantity, values: Values): number {
  return values[quantity.key] ?? values[quantity.follows?.key ?? ""] ?? quantity.initial;
}

/** The value that `text` gives the parameter, or what is wrong with it. */
export function read(parameter: Parameter, text: string): number | string {
  const value = parseNumber(text);
  if (parameter.kind === "switch") return value === 0 || value === 1 ? value : `${quoted(text)} is neither 0 nor 1`;
  if (!Number.isFinite(value)) return `${quoted(text)} is not a number, such as 0.5 or 2e-16`;
  if (value < 0 || (value === 0 && !parameter.zero)) {
    return `${quoted(text)} must be ${parameter.zero ? "zero or more" : "positive"}`;
  }
  if (value < (parameter.least ?? 0)) return `${quoted(text)} must be at least ${parameter.least}`;
  return value > (parameter.most ?? Infinity) ? `${quoted(text)} must be at most ${parameter.most}` : value;
}

/** A phrase for each value that the paper's tests did not reach. */
export function untested(parameters: Parameter[], values: Values): string[] {
  return parameters.flatMap((parameter) => {
    if (parameter.kind === "switch" || !parameter.tested || !(parameter.key in values)) return [];
    const [value, { least, most }] = [valueOf(parameter, values), parameter.tested];
    if (value === 0 || (value >= least && value <= most)) return [];
    const range = `${least ? pretty(least) : "up"} to ${pretty(most)}`;
    return [`${parameter.name.toLowerCase()} (${range} ${parameter.unit})`];
  });
}

/** The values in words; with `other`, only those that differ from it. */
export function describe(parameters: Parameter[], values: Values, other?: Values): string {
  const words = parameters.flatMap((parameter) => {
    const value = values[parameter.key];
    if (value === other?.[parameter.key]) return [];
    if (parameter.kind === "quantity") return [`${parameter.symbol} = ${pretty(valueOf(parameter, values))}`];
    const name = parameter.name.replace(/^./, (first) => first.toLowerCase());
    return value ? [name] : other ? [`not ${name}`] : [];
  });
  return words.join(", ");
}
