//! The fluxes through a row of faces. Each Riemann solver is a pure function of the left and right states, `wl` and
//! `wr`; this module takes those from the buffers, and puts the fluxes and the face EMFs back.

mod face_state;
mod hllc;
mod hlld;
mod hlle;
mod hybrid;
mod roe;
mod roe_average;
mod roe_waves;
mod scalars;
mod wave_speeds;

use std::ops::Range;

use photism_simd::{Kernel, Real, Scalar};

use self::face_state::{BY, BZ, FaceState};
use self::wave_speeds::{WaveSpeeds, max_fast_speed};
use crate::buffers::{Line, Shifted, vectors};
use crate::scheme::{Riemann, Scheme};
use crate::state::{DENSITY, ENERGY, FRACTIONS, MOTION};

/// A row of faces along `axis`.
pub(crate) struct Faces<'a, S> {
    pub axis: usize,
    pub columns: Range<usize>,
    /// The primitive states on their left and right.
    pub wl: Shifted<'a, S>,
    pub wr: Shifted<'a, S>,
    /// The field through them.
    pub b_normal: &'a Line<S>,
    /// The [H-correction](crate::h_correction)'s speeds in the cells on both sides, if it applies.
    pub eta: Option<[Shifted<'a, S>; 2]>,
    /// Whether to add the two fluxes of the [dual energy](crate::dual_energy).
    pub dual_energy: bool,
    /// Of the variables before the field, then those two.
    pub fluxes: &'a mut [Line<S>],
    /// The EMF along the two other axes, with the mass flux in place of the normal component.
    pub emf: &'a mut [Line<S>],
}

impl<S: Scalar> Faces<'_, S> {
    /// Each solver is a kernel of its own, so that a sweep is compiled once for all of them.
    pub fn solve<const MAGNETIC: bool>(self, scheme: &Scheme) {
        let isa = scheme.isa;
        let first_field = scheme.layout.faces();
        match scheme.riemann {
            Riemann::Contact => S::dispatch(isa, Solve::<S, MAGNETIC, CONTACT> { faces: self, first_field }),
            Riemann::Roe => S::dispatch(isa, Solve::<S, MAGNETIC, ROE> { faces: self, first_field }),
            Riemann::Hlle => S::dispatch(isa, Solve::<S, MAGNETIC, HLLE> { faces: self, first_field }),
        }
    }
}

/// The values of `SOLVER`, since an enum cannot be a const parameter.
const CONTACT: u8 = Riemann::Contact as u8;
const ROE: u8 = Riemann::Roe as u8;
const HLLE: u8 = Riemann::Hlle as u8;

struct Solve<'a, S, const MAGNETIC: bool, const SOLVER: u8> {
    faces: Faces<'a, S>,
    /// The variable at which the passive scalars end and the field starts.
    first_field: usize,
}

impl<S: Scalar, const MAGNETIC: bool, const SOLVER: u8> Kernel<S> for Solve<'_, S, MAGNETIC, SOLVER> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(self) {
        let Faces { axis, columns, wl: left, wr: right, b_normal, eta, dual_energy, fluxes, emf } = self.faces;
        let axes = [axis % 3, (axis + 1) % 3, (axis + 2) % 3];
        let frame = Frame::<S, MAGNETIC> { axes, first_field: self.first_field, b_normal };

        // In one loop, each root and division would wait for the one before. So the first speeds are found in loops of
        // their own, and kept in these lines until the fluxes replace them.
        const CF_MAX: usize = DENSITY;
        const S_M: usize = ENERGY;
        if SOLVER == CONTACT {
            for i in vectors::<R>(&columns) {
                let wl = frame.load::<R>(left, i);
                let wr = frame.load::<R>(right, i);
                fluxes[CF_MAX].set(i, max_fast_speed(&wl, &wr));
            }
            for i in vectors::<R>(&columns) {
                let wl = frame.load::<R>(left, i);
                let wr = frame.load::<R>(right, i);
                fluxes[S_M].set(i, WaveSpeeds::new(&wl, &wr, fluxes[CF_MAX].get(i), None).s_m);
            }
        }

        for i in vectors::<R>(&columns) {
            let wl = frame.load::<R>(left, i);
            let wr = frame.load::<R>(right, i);
            let eta = match eta {
                Some([eta_l, eta_r]) => eta_l.get::<R>(axis, i).max(eta_r.get(axis, i)),
                None => R::splat(0.0),
            };
            let flux = if SOLVER == ROE {
                roe::roe(&wl, &wr, eta)
            } else if SOLVER == HLLE {
                hlle::hlle(&wl, &wr)
            } else {
                let speeds = WaveSpeeds::new(&wl, &wr, fluxes[CF_MAX].get(i), Some(fluxes[S_M].get(i)));
                hybrid::hybrid(&wl, &wr, speeds, eta)
            };
            let fluid = &mut fluxes[..FRACTIONS];
            fluid[DENSITY].set(i, flux[DENSITY]);
            for c in 0..3 {
                fluid[MOTION + axes[c]].set(i, flux[MOTION + c]);
            }
            fluid[ENERGY].set(i, flux[ENERGY]);
            if MAGNETIC {
                emf[axes[0]].set(i, flux[DENSITY]);
                // E_y = F(B_z) and E_z = -F(B_y).
                emf[axes[1]].set(i, flux[BZ]);
                emf[axes[2]].set(i, -flux[BY]);
            }
        }
        scalars::upwind_fluxes::<R>(left, right, &columns, self.first_field, dual_energy, fluxes);
    }
}

/// Turns the grid's axes so that the faces' normal is x.
#[derive(Clone, Copy)]
struct Frame<'a, S, const MAGNETIC: bool> {
    /// The grid's axes that become x, y and z.
    axes: [usize; 3],
    first_field: usize,
    b_normal: &'a Line<S>,
}

impl<S: Scalar, const MAGNETIC: bool> Frame<'_, S, MAGNETIC> {
    #[inline(always)]
    fn load<R: Real>(self, w: Shifted<S>, i: usize) -> FaceState<R, MAGNETIC> {
        let [x, y, z] = self.axes;
        FaceState {
            rho: w.get(DENSITY, i),
            v: [w.get(MOTION + x, i), w.get(MOTION + y, i), w.get(MOTION + z, i)],
            p: w.get(ENERGY, i),
            b: if MAGNETIC {
                [self.b_normal.get(i), w.get(self.first_field + y, i), w.get(self.first_field + z, i)]
            } else {
                [R::splat(0.0); 3]
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use photism_simd::Single;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::face_state::Conserved;
    use super::*;

    type One = Single<f64>;

    fn state<const MAGNETIC: bool>(
        [density, pressure, u, v, w, a, b]: [f64; 7],
        drift: f64,
        normal: f64,
    ) -> FaceState<One, MAGNETIC> {
        FaceState {
            rho: Single(density.exp()),
            v: [u + drift, v, w].map(Single),
            p: Single(pressure.exp()),
            b: [normal, a, b].map(|component| Single(if MAGNETIC { component } else { 0.0 })),
        }
    }

    fn solved<const MAGNETIC: bool>(
        wl: &FaceState<One, MAGNETIC>,
        wr: &FaceState<One, MAGNETIC>,
    ) -> [Conserved<One>; 3] {
        [
            hybrid::hybrid(wl, wr, WaveSpeeds::new(wl, wr, max_fast_speed(wl, wr), None), Single(0.0)),
            roe::roe(wl, wr, Single(0.0)),
            hlle::hlle(wl, wr),
        ]
    }

    fn differ(got: Conserved<One>, expected: Conserved<One>) -> bool {
        !got.iter().zip(expected).all(|(got, expected)| (got.0 - expected.0).abs() < 1e-10)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        /// Roe's flux has no switch for this: it holds only if his waves add up to the jump in the flux.
        #[test]
        fn supersonic_and_uniform_gas_have_their_own_flux(
            left in prop::array::uniform7(-0.4..0.4), right in prop::array::uniform7(-0.4..0.4), normal in -2.0..2.0,
        ) {
            let wl = state::<true>(left, 8.0, normal);
            let wr = state(right, 8.0, normal);
            prop_assert!(!solved(&wl, &wr).into_iter().any(|flux| differ(flux, wl.flux())));
            let wl = state::<false>(left, -8.0, 0.0);
            let wr = state(right, -8.0, 0.0);
            prop_assert!(!solved(&wl, &wr).into_iter().any(|flux| differ(flux, wr.flux())));
            let still = state::<true>(left, 0.0, normal);
            prop_assert!(!solved(&still, &still).into_iter().any(|flux| differ(flux, still.flux())));
        }
    }
}
