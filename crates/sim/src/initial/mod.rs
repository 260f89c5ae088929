//! The gas at the start: from regions, or from arrays.

pub mod arrays;
mod doubts;
pub(crate) mod edit;
pub(crate) mod file;
pub(crate) mod magnetic;
pub mod preview;
pub(crate) mod regions;
pub(crate) mod settle;
pub(crate) mod shielded;
mod solenoidal;
mod start;
mod survey;
mod turbulence;

use photism_hydro::state::{ENERGY, magnetic};
use photism_mesh::Block;
use photism_simd::Single;
use rayon::prelude::*;

use self::file::GasFile;
use self::regions::zones_in;
use self::start::Guesses;
use crate::error::Error;
use crate::state::State;
use crate::state::equation_of_state::GAUSS;
use crate::state::fields::{ATOMIC_CARBON, BlockGas, OTHER_ELECTRONS};
use crate::warnings;

/// Fills the grid, and warns of what looks wrong in the case. Collective.
pub(crate) fn fill(state: &mut State, file: Option<&GasFile>) -> Result<(), Error> {
    let (context, gas) = state.split();
    let case = context.case;
    let layout = context.eos.layout;
    let starts = start::starts(case, context.eos, context.thermal)?;
    case.grid.team().agree(regions::require_solenoidal(case))?;
    let field = file.map(|file| file.field(case)).transpose()?.flatten();
    // It says for each zone whether any cell has its gas.
    let fill_block = |(block, BlockGas { fluid, unadvected }): (Block, BlockGas<&mut [f64]>)| {
        let cells = block.count();
        let mut used = vec![false; case.zones.len()];
        let mut of_file = file.map(|file| file.cells(context, block)).transpose()?;
        let mut guesses = Guesses::default();
        // The last cell's zone and plane, and its gas.
        let mut last = None;
        for (offset, zone) in zones_in(case, &block).into_iter().enumerate() {
            let whole = &case.zones[zone];
            let cell = block.cell_at(offset);
            let varies = whole.has_formulas() || whole.is_stratified();
            let local = varies.then(|| case.zone_in_cell(whole, cell)).transpose()?;
            let in_same_layer = last.filter(|&(place, _)| place == [zone, cell[2]] && !whole.has_formulas());
            let start = match (&mut of_file, &local) {
                (Some(cell), _) => cell(offset, local.as_ref().unwrap_or(whole))?,
                (None, Some(local)) => {
                    in_same_layer.map_or_else(|| guesses.start(context, local), |(_, start)| Ok(start))?
                }
                (None, None) => starts[zone],
            };
            last = Some(([zone, cell[2]], start));
            let conserved = context.eos.conserved(
                &start.gas.map(Single),
                &start.conditions.map(Single),
                start.velocity.map(Single),
                [Single(0.0); 3],
            );
            (0..layout.faces()).for_each(|variable| fluid[variable * cells + offset] = conserved[variable].0);
            for face in 0..layout.variables() - layout.faces() {
                fluid[(layout.faces() + face) * cells + offset] = match &field {
                    Some(field) => field.block(block.index)[face % field.variables() * cells + offset],
                    None => local.as_ref().unwrap_or(whole).field.unwrap_or_default()[face % 3] / GAUSS,
                };
            }
            fluid[ENERGY * cells + offset] += magnetic(layout.field::<Single<f64>>(fluid, cells, offset)).0;
            unadvected[OTHER_ELECTRONS * cells + offset] = (start.gas.x_e - start.gas.x_hii).max(0.0);
            unadvected[ATOMIC_CARBON * cells + offset] = start.x_ci;
            used[zone] = true;
        }
        Ok(used)
    };
    let either = |one: Vec<bool>, other: Vec<bool>| one.into_iter().zip(other).map(|(a, b)| a || b).collect();
    let used = case.grid.try_reduce::<_, Error>(gas.par_blocks_mut().map(fill_block).collect(), either)?;
    turbulence::stir(case, &mut gas.fluid)?;
    doubts::of_zones(case, context.thermal, &starts, &used);
    warnings::of_keys(case, context.thermal);
    Ok(())
}
