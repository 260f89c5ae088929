//! Valid cases that are unlikely to give what their author wants.

use photism_mesh::Boundary;

use super::Simulation;
use super::initial::Start;
use crate::error::remark;
use crate::{Case, ThermalModel};

fn warn(case: &Case, key: &str, cause: impl ToString) {
    remark!("warning: {}", case.mistake(key, cause));
}

/// `used` says for each zone whether any cell has its gas.
pub(super) fn at_start(case: &Case, thermal: &dyn ThermalModel, starts: &[Start], used: &[bool]) {
    let floor = thermal.microphysics().map_or(0.0, |model| model.parameters().t_floor);
    for (i, (zone, start)) in case.zones.iter().zip(starts).enumerate() {
        if i > 0 && !used[i] {
            warn(case, &zone.key, "no cell has this region's gas");
        } else if start.gas.temperature < floor {
            warn(
                case,
                &zone.key,
                format!("its {:.3e} K will rise to model.T_floor in the first step", start.gas.temperature),
            );
        }
    }
    let ionizes = thermal.evolves() && case.sources.iter().any(|source| source.lyc > 0.0);
    if ionizes && !case.tables.physics.hydro && case.tables.time.max_dt.is_none() {
        warn(
            case,
            "physics.hydro",
            "an ionization front moves at most one cell per step; to follow it, set time.max_dt",
        );
    }
}

pub(crate) fn at_end(simulation: &Simulation, repaired_cells: u64) {
    if repaired_cells > 0 {
        remark!(
            "warning: cells lost their density or pressure {repaired_cells} times; see repaired_cells in the history"
        );
    }
    let (case, photons) = (&simulation.case, simulation.photons);
    let is_closed = (0..3).all(|axis| !case.grid.boundaries(axis).contains(&Boundary::Outflow));
    if is_closed && photons.escaped > 0.01 * photons.emitted {
        let share = 100.0 * photons.escaped / photons.emitted;
        warn(
            case,
            "rays.max_distance",
            format!("{share:.0}% of the ionizing light ends unabsorbed in this closed box; a longer distance keeps it"),
        );
    }
}
