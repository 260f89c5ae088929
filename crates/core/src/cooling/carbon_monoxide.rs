//! Rotational lines of CO (Neufeld & Kaufman 1993; Omukai et al. 2010).

use core::f64::consts::{LN_10, LOG10_E};

use photism_simd::{Real, Table};

use super::co_table::{COLUMNS, FIRST_LOG_COLUMN, LOG_COLUMN_STEP, PARAMETERS, TEMPERATURES};
use crate::constants::{K_B, KM, PC};
use crate::terms::{Partners, Rate, Temperature};

/// Each interval's lowest temperature and inverse width.
static INTERVALS: Table<{ TEMPERATURES.len() - 1 }> = {
    let mut rows = [[0.0; 4]; TEMPERATURES.len() - 1];
    let mut i = 0;
    while i < rows.len() {
        rows[i] = [TEMPERATURES[i], 1.0 / (TEMPERATURES[i + 1] - TEMPERATURES[i]), 0.0, 0.0];
        i += 1;
    }
    Table::new(rows)
};

#[inline(always)]
fn between<R: Real>(low: [R; 4], high: [R; 4], weight: R) -> [R; 4] {
    let mut mixed = low;
    for i in 0..4 {
        mixed[i] = weight.mul_add(high[i] - low[i], low[i]);
    }
    mixed
}

/// Cooling per molecule, with `n_co` of them per cm³ and the velocity gradient `dvdr` in km/s/pc.
#[inline(always)]
pub(crate) fn lines<R: Real>(t: &Temperature<R>, partners: &Partners<R>, n_co: R, dvdr: R) -> Rate<R> {
    // `√(2 k_B / 4.68e-23 g)` in km/s, over the largest scale of 100 pc.
    const THERMAL_GRADIENT: f64 = 2_429.034_664_575_498 / KM / 100.0;
    let column = (n_co / dvdr.max(t.sqrt * THERMAL_GRADIENT)).polynomial([1e13, PC]);
    let position = (column.ln() * LOG10_E - FIRST_LOG_COLUMN) * (1.0 / LOG_COLUMN_STEP);
    let column_row = position.floor().at_least(0.0).at_most((COLUMNS - 2) as f64);

    let kelvin = t.kelvin.at_most(2000.0);
    let mut interval = R::splat(0.0);
    for i in 1..TEMPERATURES.len() - 1 {
        interval = interval + R::splat(1.0).only_if(kelvin.above(TEMPERATURES[i]));
    }
    let [lowest, per_width, ..] = INTERVALS.row(interval);

    // Weights outside 0 to 1 extend the table linearly.
    let (row, stride) = (column_row.mul_add(R::splat(TEMPERATURES.len() as f64), interval), TEMPERATURES.len() as f64);
    let colder = between(PARAMETERS.row(row), PARAMETERS.row(row + stride), position - column_row);
    let warmer = between(PARAMETERS.row(row + 1.0), PARAMETERS.row(row + (stride + 1.0)), position - column_row);
    let [thin, thermal, log_n_half, alpha] = between(colder, warmer, (kelvin - lowest) * per_width);

    let fourth_root = kelvin.sqrt().sqrt();
    let m = partners.h2 + fourth_root * partners.hi * 1.75 + partners.e * 680.1 / fourth_root;
    let ln_density_ratio = m.ln() - log_n_half * LN_10;
    let thin_over_thermal = ((thermal - thin) * LN_10).exp();
    let intermediate = (alpha * ln_density_ratio).exp() * (thin_over_thermal * (log_n_half * LN_10).exp()).complement();
    // Far past the table's edges the fit could exceed its own thin limit, or turn negative.
    let share_of_thin = (m.mul_add(thin_over_thermal, intermediate) + 1.0).at_least(1.0).recip();

    let frozen = (-kelvin).exp();
    let thin_with_cutoff = (frozen.complement().ln() * 1000.0 - thin * LN_10).exp() * (1.0 / K_B);
    let (thin_fall, thermal_fall) = (colder[0] - warmer[0], colder[1] - warmer[1]);
    let table_slope = share_of_thin.mul_add(thin_fall - thermal_fall, thermal_fall) * per_width * LN_10;
    let by_t = (frozen.mul_add(R::splat(1000.0), table_slope) * kelvin).only_if(t.kelvin.below(2000.0));
    Rate::thermal(m * thin_with_cutoff * share_of_thin, by_t)
}
