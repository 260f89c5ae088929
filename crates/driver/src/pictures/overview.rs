//! `overview.png`: the last state and the history at a glance.

use std::path::Path;

use photism_calculators::words::tick_label;
use photism_core::constants::MYR;
use photism_mesh::Block;
use photism_plot::{Cut, Figure, Look};
use photism_sim::{Error, Simulation, SnapshotFields, warning};

use super::{files, marks};

/// For a title, with four significant digits.
pub(super) fn time_in_words(time_myr: f64) -> String {
    format!("at {} Myr", tick_label(format!("{time_myr:.3e}").parse().unwrap_or(time_myr)))
}

/// Whether the picture could be written. The run's results stand without it, so a failure is only a warning. Collective.
pub(crate) fn attempt(simulation: &Simulation, history: Option<&Path>, path: &Path) -> bool {
    write(simulation, history, path).inspect_err(|error| warning!("there is no picture: {error}")).is_ok()
}

/// `factor` times a field in the layer of `cut`, on the first rank. Collective.
fn plane(simulation: &Simulation, cut: &Cut, name: &str, factor: f64) -> Result<Vec<f64>, Error> {
    let grid = &simulation.case().grid;
    let field = SnapshotFields::only(simulation.state(), name)?;
    let layer = cut.cells.origin[cut.normal];
    let in_layer = |block: Block| {
        let cells =
            field.arrays(&block).swap_remove(0).into_iter().enumerate().map(|(i, value)| (block.cell_at(i), value));
        cells.filter(|(cell, _)| cell[cut.normal] == layer).collect::<Vec<_>>()
    };
    let crossed =
        grid.own_blocks().filter(|block| (block.origin[cut.normal]..=block.last()[cut.normal]).contains(&layer));
    let mut plane = vec![0.0; if grid.team().rank() == 0 { cut.cells.count() } else { 0 }];
    grid.team().funnel(crossed.map(in_layer), |cells| {
        cells.into_iter().for_each(|(cell, value)| plane[cut.offset_of(cell)] = factor * value);
    });
    Ok(plane)
}

fn write(simulation: &Simulation, history: Option<&Path>, path: &Path) -> Result<(), Error> {
    let case = simulation.case();
    let cut = Cut::new(&case.grid, None, case.centre());
    let fields = [("n_H", 1.0), ("temperature", 1.0), ("x_HII", 1.0), ("x_H2", 2.0)];
    let planes = fields.iter().map(|&(name, factor)| plane(simulation, &cut, name, factor));
    let planes = planes.collect::<Result<Vec<_>, Error>>()?;
    case.grid.team().on_first(|| {
        let marks = marks::of_simulation(simulation);
        let mut rows =
            vec![planes.into_iter().zip(&Look::of_gas()).map(|plane| cut.own_panel(plane, &marks)).collect()];
        let course = history.map(files::course).transpose()?;
        rows.extend(course.map(|course| photism_plot::history::charts(|name| course.column(name))));
        let [nx, ny, nz] = case.grid.cells();
        let time = time_in_words(simulation.state().time() / MYR);
        let when = if history.is_some() { &time } else { "in the steady state" };
        let title = format!("{}: {nx} × {ny} × {nz} cells {when}{}", case.title(), cut.place());
        files::write(&Figure::new(title, rows, (540, 480)), path)
    })
}
