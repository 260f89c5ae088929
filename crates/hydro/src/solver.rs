//! The integrator over all blocks.

use photism_mesh::{Block, Field};
use photism_simd::{Isa, Scalar};
use rayon::prelude::*;

use crate::state::{MOTION, PLAIN, TRACED};
use crate::sweep::{Stage, Sweep};

/// Advances a field of conserved variables, laid out as [`crate::state`] says.
pub struct Solver {
    isa: Isa,
    density_floor: f64,
    half: Field,
}

impl Solver {
    /// A solver for fields shaped like `conserved`.
    ///
    /// # Panics
    /// If that has neither [`PLAIN`] nor [`TRACED`] variables.
    pub fn new(isa: Isa, density_floor: f64, conserved: &Field) -> Self {
        assert!([PLAIN, TRACED].contains(&conserved.variables()));
        Self { isa, density_floor, half: Field::new(conserved.grid(), conserved.variables(), Some(MOTION)) }
    }

    /// Takes one step, and returns how many cells had to be repaired.
    pub fn step(&mut self, conserved: &mut Field, dt: f64) -> u64 {
        let (isa, density_floor) = (self.isa, self.density_floor);
        self.half.par_blocks_mut().for_each(|(block, half)| {
            let stage = Stage::Predict { conserved: conserved.block(block.index), half };
            sweep::<false>(isa, density_floor, conserved, block, stage, 0.5 * dt);
        });
        let blocks = conserved.par_blocks_mut();
        blocks
            .map(|(block, conserved)| {
                sweep::<true>(isa, density_floor, &self.half, block, Stage::Correct { conserved }, dt)
            })
            .sum()
    }
}

fn sweep<const LINEAR: bool>(isa: Isa, density_floor: f64, source: &Field, block: Block, stage: Stage, dt: f64) -> u64 {
    if source.variables() == PLAIN {
        f64::dispatch(isa, Sweep::<PLAIN, LINEAR> { source, block, stage, dt, density_floor })
    } else {
        f64::dispatch(isa, Sweep::<TRACED, LINEAR> { source, block, stage, dt, density_floor })
    }
}
