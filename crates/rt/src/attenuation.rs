//! The transfer equation along a ray, `dI/ds = -α I` (Kim et al. 2023, equation 6), through one cell.

use photism_core::shielding;
use photism_simd::Real;

use crate::medium::{CARBON, FOR_CARBON, FOR_H2, H2};
use crate::ray::{ColumnDensities, LW, PE};
use crate::units::Units;

/// Dims `luminosity` by the optical depth `tau`, and returns what it lost: `ΔL = L (1 - exp(-τ))`.
#[inline(always)]
pub(crate) fn absorb<R: Real>(luminosity: &mut R, tau: R) -> R {
    let (transmitted, minus_absorbed) = (-tau).exp_and_m1();
    let lost = -(*luminosity * minus_absorbed);
    *luminosity = *luminosity * transmitted;
    lost
}

/// Takes the two far-ultraviolet bands along `path` through a cell, and sets in `deposit` `weight` times their terms of
/// the sums in equations 49 and 51. The shielding factors (equation 52 for H2) are those at the middle of the path.
#[inline(always)]
pub(crate) fn absorb_far_ultraviolet<R: Real>(
    units: &Units,
    absorbers: [R; 4],
    path: R,
    weight: R,
    luminosity: &mut [R; 4],
    columns: &mut ColumnDensities<R>,
    deposit: &mut [R; 8],
) {
    let opacities = units.opacities(absorbers);
    deposit[PE] = absorb(&mut luminosity[PE], opacities[PE] * path) * weight;
    deposit[LW] = absorb(&mut luminosity[LW], opacities[LW] * path) * weight;
    let midway = columns_after(columns, absorbers, path * 0.5);
    deposit[FOR_H2] = deposit[LW] * shielding::h2_by_lane(midway.h2);
    deposit[FOR_CARBON] = deposit[LW] * shielding::carbon_by_lane(midway.carbon, midway.h2);
    *columns = columns_after(columns, absorbers, path);
}

/// `N + n Δs`.
#[inline(always)]
fn columns_after<R: Real>(columns: &ColumnDensities<R>, absorbers: [R; 4], path: R) -> ColumnDensities<R> {
    ColumnDensities {
        h2: absorbers[H2].mul_add(path, columns.h2),
        carbon: absorbers[CARBON].mul_add(path, columns.carbon),
    }
}
