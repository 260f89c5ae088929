//! Chemistry, heating and cooling in a chunk of cells.

use photism_mesh::Block;

use crate::error::Error;
use crate::state::chunk::{self, Chunk};
use crate::state::context::Context;
use crate::thermal::model::Cells;

/// Has the thermal model advance a chunk by `dt`, and keeps its gas as it was [before](Chunk::before).
pub(super) fn react(context: &Context, block: &Block, chunk: &mut Chunk, dt: f64) -> Result<(), Error> {
    let count = chunk.count;
    chunk.remember();
    if let Some(own) = context.own_heating {
        let whole = Block { index: 0, origin: [0; 3], cells: context.case.grid.cells() };
        for (rate, &offset) in chunk.conditions.extra_heating.iter_mut().zip(&chunk.offsets) {
            *rate = context.eos.ambient.extra_heating + own[whole.offset_of(block.cell_at(offset))];
        }
    }
    let cells = Cells {
        gas: chunk.gas.each_mut().map(|column| &mut column[..count]),
        conditions: chunk::columns(&chunk.conditions, count),
        x_ci: &mut chunk.x_ci[..count],
    };
    context.thermal.step(cells, dt).map_err(|(i, cause)| context.failure(block, chunk, i.min(count - 1), &cause))
}
