//! Finds the few cells that an operator has work in.

use photism_hydro::state::{FRACTIONS, Layout, magnetic};
use photism_mesh::Block;
use photism_simd::{Kernel, Mask, Real, Scalar, lanes_of, load_columns};
use rayon::prelude::*;

use super::State;

/// What sets those cells apart.
pub(crate) trait Criterion: Sync {
    /// From the density, momentum and total energy, and the magnetic energy. Mark it `#[inline(always)]`.
    fn holds<R: Real>(&self, u: &[R; FRACTIONS], e_mag: R) -> R::Mask;
}

impl State {
    /// For each of this rank's blocks, the cells that meet the `criterion`, in order.
    pub(crate) fn cells_where(&self, criterion: &impl Criterion) -> Vec<Vec<[usize; 3]>> {
        let layout = self.eos.layout;
        let of_block = |(block, fluid)| f64::dispatch(self.eos.isa, Search { block, fluid, layout, criterion });
        self.fields.gas.fluid.par_blocks().map(of_block).collect()
    }
}

struct Search<'a, C> {
    block: Block,
    fluid: &'a [f64],
    layout: Layout,
    criterion: &'a C,
}

impl<C: Criterion> Kernel<f64> for Search<'_, C> {
    type Output = Vec<[usize; 3]>;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> Self::Output {
        let count = self.block.count();
        let mut found = Vec::new();
        for first in (0..count).step_by(R::LANES) {
            let u = load_columns(&self.fluid[first..], count, count - first);
            let holds = self.criterion.holds::<R>(&u, magnetic(self.layout.field(self.fluid, count, first)));
            if holds.any() {
                let lanes = lanes_of((holds & R::Mask::first(count - first)).bits());
                found.extend(lanes.map(|lane| self.block.cell_at(first + lane)));
            }
        }
        found
    }
}
