// Which columns go into which chart. A species or process has one colour everywhere.

export interface Curve {
  column: string;
  label: string;
  /** The name of a colour in the style sheet. */
  colour: string;
  /** What the column is multiplied by. */
  factor?: number;
  /** The axis grows downwards to hold all of it. */
  leads?: boolean;
  /** On a ladder, it is rings without a line. */
  hollow?: boolean;
}

export interface Panel {
  title: string;
  unit: string;
  /** The powers of ten that the axis shows at least, so that it stands still while a curve moves. */
  decades: [number, number];
  curves: Curve[];
  /** Whether vertical marks get their labels here. */
  namesMarks?: boolean;
  band?: { label: string; ends: [number, number] };
}

const curve = (column: string, label: string, colour: string): Curve => ({ column, label, colour });
const leading = (column: string, label: string, colour = "ink"): Curve => ({ column, label, colour, leads: true });

export const HEATING = [
  curve("heat_photoelectric", "photoelectric", "orange"),
  curve("heat_cosmic_ray", "cosmic rays", "purple"),
  curve("heat_H2", "H₂", "teal"),
  curve("heat_photoionization", "photoionization", "red"),
];

export const COOLING = [
  curve("cool_CII", "[C II]", "orange"),
  curve("cool_OI", "[O I]", "sky"),
  curve("cool_CI", "[C I]", "olive"),
  curve("cool_CO", "CO", "green"),
  curve("cool_Lya", "Lyman α", "blue"),
  curve("cool_H2_lines", "H₂ lines", "teal"),
  curve("cool_grain_recombination", "grain recomb.", "purple"),
  curve("cool_HII", "H⁺", "red"),
  curve("cool_nebular", "nebular lines", "pink"),
  curve("cool_CIE", "He and metals", "gold"),
  curve("cool_H_ionization", "H ionization", "grey"),
  curve("cool_H2_dissociation", "H₂ dissociation", "mint"),
  curve("cool_dust", "dust", "brown"),
  { ...curve("cool_dust", "dust (heats)", "tan"), factor: -1 },
];

export const PER_H = "erg s⁻¹ per H";

export const pressure: Panel = {
  title: "Pressure",
  unit: "P/k, K cm⁻³",
  decades: [2, 6],
  curves: [leading("P_over_k", "pressure", "blue")],
  // The cold gas near the Sun: log10(P/k) = 3.58 ± 0.175 (Jenkins & Tripp 2011).
  band: { label: "observed", ends: [3.58 - 0.175, 3.58 + 0.175] },
};

export const temperatures = (decades: [number, number]): Panel => ({
  title: "Temperature",
  unit: "K",
  decades,
  namesMarks: true,
  curves: [leading("T", "gas", "red"), curve("T_dust", "dust", "brown")],
});

export const abundances: Panel = {
  title: "Abundances",
  unit: "per H nucleus",
  decades: [-8, 0],
  curves: [
    curve("x_HI", "H", "blue"),
    curve("x_H2", "H₂", "teal"),
    curve("x_HII", "H⁺", "red"),
    curve("x_e", "electrons", "ink"),
    curve("x_CII", "C⁺", "orange"),
    curve("x_CI", "C", "olive"),
    curve("x_CO", "CO", "green"),
  ],
};

export const heating = (decades: [number, number]): Panel => ({
  title: "Heating",
  unit: PER_H,
  decades,
  curves: [leading("heating", "total"), ...HEATING],
});

export const cooling = (decades: [number, number]): Panel => ({
  title: "Cooling",
  unit: PER_H,
  decades,
  curves: [curve("cooling", "total", "ink"), ...COOLING],
});

export const fields: Panel = {
  title: "Fields",
  unit: "Draine",
  decades: [-6, 1],
  curves: [
    curve("chi_PE", "photoelectric", "orange"),
    curve("chi_LW", "Lyman-Werner", "blue"),
    curve("chi_H2", "on H₂", "teal"),
    curve("chi_C", "on C", "olive"),
    { ...curve("xi_cr", "ξ / 10⁻¹⁶ s⁻¹", "purple"), factor: 1e16 },
  ],
};

export const intensities: Panel = {
  title: "Thin lines up to each depth",
  unit: "erg s⁻¹ cm⁻² sr⁻¹",
  decades: [-9, -4],
  curves: [
    curve("I_CII_158", "[C II] 158 µm", "orange"),
    curve("I_OI_63", "[O I] 63 µm", "sky"),
    curve("I_OI_145", "[O I] 145 µm", "blue"),
    curve("I_CI_609", "[C I] 609 µm", "olive"),
    curve("I_CI_370", "[C I] 370 µm", "green"),
  ],
};

export const emergent: Panel = {
  ...intensities,
  title: "Lines up to each depth",
  decades: [-10, -4],
  curves: [
    ...intensities.curves.slice(0, 4).map((line) => ({ ...line, column: line.column.replace("I_", "E_") })),
    curve("E_CO_1_0", "CO 1–0", "green"),
    curve("E_CO_3_2", "CO 3–2", "teal"),
  ],
};

export const balance: Panel = {
  title: "Heating and cooling",
  unit: PER_H,
  decades: [-26, -23],
  curves: [curve("heating", "heating", "red"), leading("cooling", "cooling", "blue")],
};

export const compression: Panel = {
  title: "Density and pressure",
  unit: "cm⁻³, K cm⁻³",
  decades: [0, 6],
  curves: [leading("n_H", "density", "green"), leading("P_over_k", "pressure / k", "blue")],
};

const WITH_H2 = ["cool_CO", "cool_H2_lines", "cool_H2_dissociation"];
const parts = COOLING.filter((part) => !WITH_H2.includes(part.column));

export const coolingFunction: Panel = {
  title: "Cooling function",
  unit: "Λ, erg cm³ s⁻¹",
  decades: [-28, -21],
  curves: [
    curve("Lambda", "total", "ink"),
    ...parts.map((part) => ({ ...part, column: part.column.replace("cool", "Lambda") })),
  ],
};

export const coolingTime: Panel = {
  title: "Cooling time",
  unit: "P / (n² Λ), yr",
  decades: [3, 9],
  curves: [leading("t_cool_yr", "cooling time", "blue")],
};

export const ionization: Panel = {
  ...abundances,
  title: "Ionization",
  curves: abundances.curves.filter((species) => ["x_HI", "x_HII", "x_e"].includes(species.column)),
};
