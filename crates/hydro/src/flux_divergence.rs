//! The finite-volume update `du = -dt ∇·F = Σ (dt/Δx) (F_lower - F_upper)`, summed over the axes, for equations 1 to 3
//! and 5 of Kim et al. (2023). The corrector takes it in `f64` whatever the fluxes are in, so that what one cell loses its
//! neighbour gains.

use photism_simd::{Real, Scalar};

use crate::buffers::{Line, Shifted, vectors};
use crate::dual_energy;
use crate::outflow::MassFluxes;
use crate::region::Region;
use crate::state::DENSITY;

/// The fluxes through the two faces along one axis of a row's cells.
#[derive(Clone, Copy)]
pub(crate) struct FluxPair<'a, S> {
    pub lower: Shifted<'a, S>,
    pub upper: Shifted<'a, S>,
    pub dt_dx: f64,
}

impl<'a, S: Scalar> FluxPair<'a, S> {
    /// Those of mass.
    #[inline(always)]
    pub fn of_mass(self, region: &Region) -> MassFluxes<'a, S> {
        let from_first_cell = |flux: Shifted<'a, S>| &flux.row[DENSITY].0[flux.at(region.column(0))..];
        MassFluxes { by_side: [from_first_cell(self.lower), from_first_cell(self.upper)], dt_dx: self.dt_dx }
    }
}

/// Sets `du` to the terms of those of x and y that are active.
#[inline(always)]
pub(crate) fn set_xy<R: Real, S: Scalar>(region: &Region, x: FluxPair<S>, y: FluxPair<S>, du: &mut [Line<R::Scalar>]) {
    match region.active {
        [true, true, _] => sum::<R, S, 2>(region, [x, y], false, du),
        [false, false, _] => sum::<R, S, 0>(region, [], false, du),
        [has_x, ..] => sum::<R, S, 1>(region, [if has_x { x } else { y }], false, du),
    }
}

/// Adds the term of z.
#[inline(always)]
pub(crate) fn add_z<R: Real, S: Scalar>(region: &Region, z: FluxPair<S>, du: &mut [Line<R::Scalar>]) {
    sum::<R, S, 1>(region, [z], true, du);
}

#[inline(always)]
fn sum<R: Real, S: Scalar, const AXES: usize>(
    region: &Region,
    pairs: [FluxPair<S>; AXES],
    adds: bool,
    du: &mut [Line<R::Scalar>],
) {
    let columns = region.columns(0, 0);
    let variables = region.scheme.layout.faces() + if region.dual_energy { dual_energy::FLUXES } else { 0 };
    for (v, du) in du[..variables].iter_mut().enumerate() {
        for i in vectors::<R>(&columns) {
            let mut sum = if adds { du.get(i) } else { R::splat(-0.0) };
            for FluxPair { lower, upper, dt_dx } in pairs {
                sum = sum + (lower.get::<R>(v, i) - upper.get::<R>(v, i)) * dt_dx;
            }
            du.set(i, sum);
        }
    }
}
