//! Helium and metals in collisional ionization equilibrium (CIE), and the passage to them.

use core::f64::consts::{LN_10, LOG10_E};

use photism_simd::{Real, Single, Table};

use super::cie_table::{FIRST_LOG_T, LOG_T_STEP, ROWS, VALUES};
use crate::constants::{K_B, T_HOT, T_HOT_ELECTRONS};
use crate::terms::{Rate, Sum, Temperature};

/// For two columns, the natural logarithm at each row and its slope against `ln T` up to the next. Past the last
/// row, the slopes are `beyond`.
const fn segments(columns: [usize; 2], beyond: [f64; 2]) -> Table<ROWS> {
    let mut rows = [[0.0; 4]; ROWS];
    let mut entry = 0;
    while entry < 2 * ROWS {
        let (row, which) = (entry / 2, entry % 2);
        let here = VALUES[row][columns[which]];
        rows[row][2 * which] = here * LN_10;
        rows[row][2 * which + 1] =
            if row + 1 < ROWS { (VALUES[row + 1][columns[which]] - here) / LOG_T_STEP } else { beyond[which] };
        entry += 1;
    }
    Table::new(rows)
}

// Above 1e8 K, hydrogen and helium emit free-free, as √T.
static HYDROGEN: Table<ROWS> = segments([0, 0], [0.5, 0.5]);
static HELIUM_AND_METALS: Table<ROWS> = segments([1, 2], [0.5, 0.0]);
static ELECTRONS: Table<ROWS> = segments([3, 4], [0.0, 0.0]);

/// Both columns of `table`, interpolated log-log, and zero below 1e4 K.
#[inline(always)]
fn interpolate<R: Real>(table: &Table<ROWS>, t: &Temperature<R>) -> [Rate<R>; 2] {
    let position = ((t.ln * LOG10_E - FIRST_LOG_T) * (1.0 / LOG_T_STEP)).at_least(0.0);
    let row = position.floor().at_most((ROWS - 1) as f64);
    let past = (position - row) * (LOG_T_STEP * LN_10);
    let [first, first_slope, second, second_slope] = table.row(row);
    let tabulated = t.kelvin.ge(R::splat(1e4));
    [
        Rate::thermal(first_slope.mul_add(past, first).rough_exp().only_if(tabulated), first_slope),
        Rate::thermal(second_slope.mul_add(past, second).rough_exp().only_if(tabulated), second_slope),
    ]
}

/// Electrons from helium and metals per H nucleus (Kim et al. 2023, eq. 28).
#[inline(always)]
pub(crate) fn electrons<R: Real>(t: &Temperature<R>, z_gas: R) -> Sum<R> {
    let [helium, metals] = interpolate(&ELECTRONS, t);
    Sum::of(helium).plus(metals.times(z_gas))
}

/// Cooling by helium and metals per H nucleus (Kim et al. 2023, eq. 48).
#[inline(always)]
pub(crate) fn helium_and_metals<R: Real>(t: &Temperature<R>, n_h: R, z_gas: R) -> Sum<R> {
    let [helium, metals] = interpolate(&HELIUM_AND_METALS, t);
    let scale = n_h * (1.0 / K_B);
    Sum::of(helium.times(scale)).plus(metals.times(scale * z_gas))
}

/// Cooling by hydrogen per H nucleus.
#[inline(always)]
pub(crate) fn hydrogen<R: Real>(t: &Temperature<R>, n_h: R) -> Rate<R> {
    interpolate(&HYDROGEN, t)[0].times(n_h * (1.0 / K_B))
}

/// The weight `S` of CIE cooling and `dS / d ln T`: the paper's sigmoid, shifted and scaled to run from exactly 0
/// at 2e4 K to exactly 1 at 3.5e4 K.
#[inline(always)]
pub(crate) fn weight<R: Real>(kelvin: R) -> (R, R) {
    const STEEPNESS: f64 = 10.0 / (T_HOT - T_HOT_ELECTRONS);
    // `1 / (1 + e^5)`.
    const AT_START: f64 = 0.006_692_850_924_284_856;
    const SCALE: f64 = 1.0 / (1.0 - 2.0 * AT_START);
    let sigmoid = (((kelvin - 0.5 * (T_HOT + T_HOT_ELECTRONS)) * -STEEPNESS).rough_exp() + 1.0).recip();
    let (begun, unfinished) = (kelvin.above(T_HOT_ELECTRONS), kelvin.below(T_HOT));
    let inside = ((sigmoid - AT_START) * SCALE).at_least(0.0).at_most(1.0);
    let slope = sigmoid * sigmoid.complement() * kelvin * (STEEPNESS * SCALE);
    (R::select(unfinished, inside.only_if(begun), R::splat(1.0)), slope.only_if(begun & unfinished))
}

/// [`Rates::hot_weight`](crate::Rates::hot_weight) at a temperature, K.
pub fn hot_weight(temperature: f64) -> f64 {
    weight(Single(temperature)).0.0
}
