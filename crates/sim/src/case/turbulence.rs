//! The key `turbulence`.

use photism_core::constants::C_LIGHT;
use photism_mesh::Grid;

use super::document::{Mistake, require};
use super::quantity::Quantity;
use super::schema;

/// The most waves across the grid; and the most by default.
const MAX_WAVES: f64 = 128.0;
const DEFAULT_WAVES: f64 = 32.0;

/// A random velocity field, in cgs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Turbulence {
    /// The mass-weighted root mean square of the three components together.
    pub dispersion: f64,
    /// Of the energy per wave number.
    pub slope: f64,
    pub solenoidal: f64,
    /// The shortest and the longest wave.
    pub scales: [f64; 2],
    pub seed: u64,
}

/// Fills in the defaults too.
pub(super) fn resolve(table: &mut schema::Turbulence, key: &str, grid: &Grid) -> Result<Turbulence, Mistake> {
    let longest = grid.longest_active_length();
    let cell = grid.longest_active_side();
    require(longest > 0.0, key, "it needs more than one cell")?;
    let or =
        |scale: &mut Option<Quantity<_>>, cm: f64| scale.get_or_insert(Quantity::written(cm, format!("{cm:e} cm"))).cgs;
    let largest = or(&mut table.largest_scale, longest);
    let smallest = or(&mut table.smallest_scale, (4.0 * cell).max(longest / DEFAULT_WAVES).min(largest));
    let checks = [
        (table.dispersion.cgs < C_LIGHT, "dispersion", "it must be slower than light"),
        (table.slope.cgs.abs() <= 10.0, "slope", "it must be from -10 to 10"),
        (table.solenoidal.cgs <= 1.0, "solenoidal", "it is a fraction, from 0 to 1"),
        (
            smallest * (1.0 + 1e-9) >= (2.0 * cell).max(longest / MAX_WAVES),
            "smallest_scale",
            "it must be at least two cells, and 1/128 of the grid",
        ),
        (
            smallest <= largest.min(longest),
            "smallest_scale",
            "it must not be above largest_scale, or the grid's longest side",
        ),
    ];
    checks.into_iter().try_for_each(|(holds, name, cause)| require(holds, format!("{key}.{name}"), cause))?;
    let (dispersion, slope, solenoidal) = (table.dispersion.cgs, table.slope.cgs, table.solenoidal.cgs);
    Ok(Turbulence { dispersion, slope, solenoidal, scales: [smallest, largest], seed: table.seed })
}
