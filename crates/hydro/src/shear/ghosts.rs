//! The ghost cells past the shearing faces, at the start of a step. The predictor moves them along with the flow, so they
//! are in their place at the half step too.
//!
//! It is the primitive variables that are remapped, so a ghost has a positive pressure and no new extreme of velocity.

use photism_mesh::{Field, Remap, RingPlanes, Rings, Slopes};
use photism_simd::{Kernel, Real, Scalar, load_columns, store_columns};

use crate::region::GHOSTS;
use crate::scheme::Scheme;
use crate::state::{DENSITY, Layout, PLAIN, conserved, magnetic, primitive};

/// `None` if the grid does not shear. Collective.
pub(crate) fn at_time(scheme: &Scheme, fluid: &Field, time: f64) -> Option<RingPlanes> {
    let grid = fluid.grid();
    fluid.beyond_shearing_faces(GHOSTS, fluid.variables(), |rings| {
        f64::dispatch(
            scheme.isa,
            Swap { layout: scheme.layout, rings, remaps: grid.remaps(grid.shear_offset_at(time)) },
        )
    })
}

/// Turns the cells before each face into the ghosts past the other.
struct Swap {
    layout: Layout,
    rings: Rings,
    remaps: [Remap; 2],
}

impl Kernel<f64> for Swap {
    type Output = Rings;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> Rings {
        let Self { layout, mut rings, mut remaps } = self;
        let length = rings.length;
        let mut inside = [(); 2].map(|()| vec![0.0; layout.variables() * length]);
        for depth in 0..rings.depth {
            let ghosts = rings.facing_mut(depth);
            for side in 0..2 {
                inside[side].copy_from_slice(ghosts[side]);
                convert::<R, true>(layout, &mut inside[side], length);
            }
            for side in 0..2 {
                for (from, to) in inside[1 - side].chunks(length).zip(ghosts[side].chunks_mut(length)) {
                    remaps[side].apply(Slopes::Limited, from, to);
                }
                // The field through the face itself is that of the cell before it.
                if layout.magnetic && depth == 0 {
                    let [outer, inner] = [side, 1 - side].map(|face| (layout.faces() + 3 * face) * length);
                    ghosts[side][inner..][..length].copy_from_slice(&inside[side][outer..][..length]);
                }
                convert::<R, false>(layout, ghosts[side], length);
            }
        }
        rings
    }
}

/// Makes the states of a column primitive, or conserved again.
#[inline(always)]
fn convert<R: Real<Scalar = f64>, const TO_PRIMITIVE: bool>(layout: Layout, column: &mut [f64], length: usize) {
    for first in (0..length).step_by(R::LANES) {
        let count = length - first;
        let state: [R; PLAIN] = load_columns(&column[first..], length, count);
        let e_mag = magnetic(layout.field::<R>(column, length, first));
        let converted = if TO_PRIMITIVE { primitive(&state, e_mag) } else { conserved(&state, e_mag) };
        store_columns(converted, &mut column[first..], length, count);
        for tracer in PLAIN..layout.faces() {
            let values = &mut column[tracer * length + first..];
            let [value]: [R; 1] = load_columns(values, length, count);
            store_columns(
                [if TO_PRIMITIVE { value / state[DENSITY] } else { value * state[DENSITY] }],
                values,
                length,
                count,
            );
        }
    }
}
