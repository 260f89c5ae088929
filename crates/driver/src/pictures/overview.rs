//! `overview.png`: the last state and the history at a glance.

use std::path::Path;

use photism_core::constants::MYR;
use photism_mesh::Block;

use super::course::{self, Course};
use super::planes::{Cut, Look};
use crate::error::remark;
use crate::plot::Figure;
use crate::{Error, Simulation};

/// Whether the picture could be written. The run's results stand without it, so a failure is only a warning. Collective.
pub(crate) fn attempt(simulation: &Simulation, history: Option<&Path>, path: &Path) -> bool {
    write(simulation, history, path).inspect_err(|error| remark!("warning: there is no picture: {error}")).is_ok()
}

fn write(simulation: &Simulation, history: Option<&Path>, path: &Path) -> Result<(), Error> {
    let (case, team) = (&simulation.case, simulation.case.grid.team());
    let cut = Cut::new(&case.grid, None, case.centre());
    let (normal, layer) = (cut.normal, cut.cells.origin[cut.normal]);
    let in_plane = |block: Block| {
        let mut cells = Vec::new();
        simulation.read_block(&block, |chunk| {
            for (i, cell) in
                (0..chunk.count).map(|i| (i, block.cell_at(chunk.offsets[i]))).filter(|(_, cell)| cell[normal] == layer)
            {
                let (gas, conditions) = chunk.at(i);
                cells.push((cut.offset_of(cell), [conditions.n_h, gas.temperature, gas.x_hii, 2.0 * gas.x_h2]));
            }
        });
        cells
    };
    let mut planes = [(); 4].map(|()| vec![0.0; if team.rank() == 0 { cut.cells.count() } else { 0 }]);
    let crossed = case.grid.own_blocks().filter(|block| (block.origin[normal]..=block.last()[normal]).contains(&layer));
    team.funnel(crossed.map(in_plane), |cells| {
        cells.into_iter().for_each(|(offset, values)| (0..4).for_each(|plane| planes[plane][offset] = values[plane]));
    });
    team.on_first(|| {
        let mut rows = vec![planes.into_iter().zip(&Look::of_gas()).map(|plane| cut.own_panel(plane)).collect()];
        rows.extend(history.map(Course::read).transpose()?.map(|history| course::charts(&history)));
        let ([nx, ny, nz], time) = (case.grid.cells(), format!("at {:.4} Myr", simulation.time / MYR));
        let when = if history.is_some() { &time } else { "in the steady state" };
        let title = format!("{}: {nx} × {ny} × {nz} cells {when}{}", case.title(), cut.place());
        Figure { title, size: (1920, 60 + 500 * rows.len() as u32), rows }.write(path)
    })
}
