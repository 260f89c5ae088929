"""Prints crates/lines/src/built_in/co_rates.rs from LAMDA's file for CO: python compress_co_rates.py co.dat"""

import sys
from pathlib import Path

import numpy as np

SHAPES, STEP, LN_TYPICAL, PAIRS = 9, 0.01, -25.0, 820

rows = [line.split() for line in Path(sys.argv[1]).read_text().splitlines() if line.strip()[:1] not in ("", "!")]
temperatures = np.array(rows[89], float)
table = np.array(rows[90 : 90 + PAIRS] + rows[94 + PAIRS : 94 + 2 * PAIRS], float)
upper, rates = table[:, 1] - 1, table[:, 3:]

# The fit favours the pairs that carry most of a level's rate, the low levels, and gas above 5 K.
share = rates / np.array([rates[upper == level].max(axis=0) for level in upper])
by_pair = share.mean(axis=1) ** 0.25 * (1 + 20 / upper)
by_temperature = np.where(temperatures < 5, 0.2, np.where(temperatures < 10, 0.6, 1.0))
weighted = (np.log(rates) - LN_TYPICAL) * by_temperature
basis = np.linalg.svd(weighted * by_pair[:, None], full_matrices=False)[2][:SHAPES]
amounts = np.rint(weighted @ basis.T / STEP).astype(int)
shapes = basis / by_temperature * STEP

print(f"""//! CO's downward rate coefficients with para-H2 and ortho-H2, fitted to those of Yang, Stancil, Balakrishnan & Forrey
//! (2010, ApJ 718, 1062) by `scripts/compress_co_rates.py`, which writes this file.
//!
//! `ln k = LN_TYPICAL + Σ amount × shape(T)`, with k in cm³/s. The shapes are the rates' principal components.

pub(super) const LN_TYPICAL: f64 = {LN_TYPICAL};

#[rustfmt::skip]
pub(super) const TEMPERATURES: [u16; {len(temperatures)}] = [
    {", ".join(f"{t:.0f}" for t in temperatures[:13])},
    {", ".join(f"{t:.0f}" for t in temperatures[13:])},
];

/// By temperature.
#[rustfmt::skip]
pub(super) const SHAPES: [[f32; {SHAPES}]; {len(temperatures)}] = [""")
for at_temperature in shapes.T:
    print(f"    [{', '.join(f'{value:.7f}' for value in at_temperature)}],")
print(f"""];

/// By shape, then for para-H2 and ortho-H2, then by pair of levels: J = 1-0, 2-0, 2-1, 3-0 and so on.
#[rustfmt::skip]
pub(super) static AMOUNTS: [[[i16; {PAIRS}]; 2]; {SHAPES}] = [""")
for of_shape in amounts.T:
    for partner, (opening, closing) in zip(of_shape.reshape(2, PAIRS), (("[[", "],"), ("[", "]],")), strict=True):
        print(f"    {opening}")
        for line in partner.reshape(-1, 20):
            print(f"        {','.join(map(str, line))},")
        print(f"    {closing}")
print("];")
