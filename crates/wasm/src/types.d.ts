/** Columns by name, as in the program's CSV tables. */
export type Table = Record<string, Float64Array>;

/** A value for each state, or one for all. */
export type Column = number | ArrayLike<number>;

/** States of the gas. Unknown columns are passed through, with a warning. */
export interface States {
  /** H nuclei per cm³. */
  n_H: Column;
  /** Temperature, K. */
  T: Column;
  /** H2 per H nucleus, at most 0.5; by default 0. */
  x_H2?: Column;
  /** H+ per H nucleus; by default 0. */
  x_HII?: Column;
  /** Any of x_HI, x_e, z_gas, z_dust, chi_PE, chi_LW, chi_H2, chi_C, chi_opt, xi_cr, zeta_HI and dvdr. */
  [name: string]: Column | ArrayLike<unknown> | undefined;
}

/** A number, a quantity such as "1.7 Habing", a list, or "FIRST:LAST:COUNT" evenly spaced in the logarithm. */
export type Range = number | string | ArrayLike<number | string>;

export interface CommonOptions {
  /** The model's parameters, such as { h2_formation: "constant" }. */
  set?: Record<string, number | string | boolean> | string | string[];
  /** Gives heat_* and cool_* times their hot-gas factors, so that they sum to heating and cooling. */
  weighted?: boolean;
  /** The columns to give; by default, all. */
  columns?: string[];
}

export interface RatesOptions extends CommonOptions {
  /** First brings H2, H+ and the electrons to equilibrium at each state's temperature. */
  equilibrium?: boolean;
  /** With equilibrium, shields each state by its own gas, over 5 pc (n/100)^-0.7. */
  shielded?: boolean;
}

export interface EvolveOptions extends CommonOptions {
  /** The length of a step, with its unit, such as "3 kyr". */
  dt?: string;
  /** How many steps to take; by default 1. */
  steps?: number;
  /** Gives each state a row for the start and for every step, by time_Myr. */
  track?: boolean;
  /** The times of a track's rows, in place of dt and steps, such as "1yr:10Myr:200". */
  times?: string | string[];
  /** What stays as it is; by default the density. */
  constant?: "density" | "pressure";
  /** The arithmetic of the steps; by default f64. */
  precision?: "f64" | "f32";
}

/** The conditions outside the gas. Every combination is solved, the last changing fastest. */
export interface SweepOptions extends CommonOptions {
  /** The far-ultraviolet field, in Draine fields; by default 1. */
  chi?: Range;
  /** The primary cosmic-ray ionization rate, 1/s; by default 2e-16. */
  xi_cr?: Range;
  /** Metals and dust together, over solar; by default 1. */
  z?: Range;
  /** Metals in the gas, in place of z. */
  z_gas?: Range;
  /** Dust, in place of z. */
  z_dust?: Range;
  /** The photoionization rate of H, 1/s; by default 0. */
  zeta_hi?: Range;
  /** The velocity gradient, km/s/pc; by default 1. */
  dvdr?: number | string;
}

export interface EquilibriumOptions extends SweepOptions {
  /** H nuclei per cm³; by default "1e-2:1e6:161". */
  n?: Range;
  /** Shields each density by its own gas, over 5 pc (n/100)^-0.7. */
  shielded?: boolean;
  /** Gives P_min, n_min, T_min, P_max, n_max and T_max instead; NaN where there is one phase. */
  two_phase?: boolean;
}

export interface PdrOptions extends SweepOptions {
  /** H nuclei per cm³. */
  n: Range;
  /** The slab's depth, in H nuclei per cm²; by default 1e22. */
  column?: number | string;
  /** Cells, evenly spaced in the logarithm of the column; by default 500. */
  cells?: number;
  /** Gives one row for each slab: its transitions' columns, its thin (I_*) and emergent (E_*) lines, and X_CO. */
  summary?: boolean;
  /** Gives every depth the rate xi_cr. By default it falls as 1 / N_H beyond 9.35e20 cm⁻². */
  uniform_cosmic_rays?: boolean;
}

export interface CoolingOptions extends SweepOptions {
  /** Temperatures, K; by default "1e3:1e9:301". */
  T?: Range;
  /** H nuclei per cm³; by default 1. */
  n?: Range;
}
