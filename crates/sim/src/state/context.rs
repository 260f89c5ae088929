//! What work on a block's gas may read besides.

use photism_core::constants::PC;
use photism_mesh::{Block, Field};

use super::chunk::{Chunk, Reader};
use super::equation_of_state::{EquationOfState, GAUSS};
use super::fields::{BlockGas, OwnFields, VELOCITY_GRADIENT};
use super::light::RadiationField;
use super::own_heating::OwnHeating;
use crate::case::Case;
use crate::error::Error;
use crate::thermal::model::ThermalModel;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub case: &'a Case,
    pub eos: &'a EquationOfState,
    pub thermal: &'a dyn ThermalModel,
    pub light: &'a RadiationField,
    /// For the whole grid.
    pub own_heating: Option<&'a [f64]>,
    velocity_gradient: Option<&'a Field>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        case: &'a Case,
        eos: &'a EquationOfState,
        thermal: &'a dyn ThermalModel,
        light: &'a RadiationField,
        own: &'a OwnFields,
        heating: &'a OwnHeating,
    ) -> Self {
        Self {
            case,
            eos,
            thermal,
            light,
            own_heating: heating.held.as_deref(),
            velocity_gradient: own.get(VELOCITY_GRADIENT),
        }
    }

    pub fn reader(&self, block: &Block) -> Reader<'a> {
        Reader::new(self.eos, block, self.light.tracer.as_ref(), self.velocity_gradient)
    }

    /// The largest signal speed over the cell's side in a block, 1/s; or an error that names an unphysical cell.
    pub fn crossing_rate(&self, block: &Block, gas: BlockGas<&[f64]>) -> Result<f64, Error> {
        const CAUSE: &str = "the density or pressure is not positive and finite";
        let rate = photism_hydro::crossing_rate(self.eos.isa, self.eos.layout, &self.case.grid, gas.fluid);
        if !rate.is_nan() {
            return Ok(rate);
        }
        let is_bad = |value: f64| !(value.is_finite() && value > 0.0);
        let mut reader = self.reader(block);
        while let Some(chunk) = reader.next(gas) {
            let is_unphysical = |&i: &usize| is_bad(chunk.gas.temperature[i]) || is_bad(chunk.conditions.n_h[i]);
            if let Some(i) = (0..chunk.count).find(is_unphysical) {
                return Err(self.failure(block, chunk, i, CAUSE));
            }
        }
        Err(Error::Failure(format!("in the block from cell {:?}, {CAUSE}", block.origin)))
    }

    /// An error with all that is known of a chunk's cell `i`.
    pub fn failure(&self, block: &Block, chunk: &Chunk, i: usize, cause: &str) -> Error {
        let cell = block.cell_at(chunk.offsets[i]);
        let (gas, conditions) = chunk.at(i);
        let position = self.case.grid.centre(cell).map(|x| x / PC);
        let velocity = chunk.velocity(i);
        let field = chunk.field(i).map(|b| b * GAUSS);
        Error::Failure(format!(
            "in cell {cell:?} at {position:.4?} pc, {cause}\n  {gas:?}\n  {conditions:?}\n  velocity {velocity:?} cm/s, field {field:?} G"
        ))
    }
}
