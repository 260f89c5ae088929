//! The gas at the start.

use photism_core::{Conditions, Gas};
use photism_hydro::state::{MOTION, TRACED};
use photism_mesh::Field;
use rayon::prelude::*;

use super::cells::{ATOMIC_CARBON, KEPT, OTHER_ELECTRONS, Setting};
use crate::case::Zone;
use crate::{Case, Error, ThermalModel};

/// The state of a zone's cells.
pub(crate) struct Start {
    pub gas: Gas,
    pub conditions: Conditions,
    x_ci: f64,
}

/// Each zone's gas, under the background alone.
pub(crate) fn starts(case: &Case, setting: &Setting, thermal: &dyn ThermalModel) -> Result<Vec<Start>, Error> {
    let start = |zone: &Zone| {
        let mut conditions = setting.ambient;
        (conditions.n_h, conditions.z_gas, conditions.z_dust) = (zone.n_h, zone.z_gas, zone.z_dust);
        let gas = thermal.initial(&conditions, &zone.constraints)?;
        gas.validate()?;
        let rates = thermal.microphysics().map(|model| model.rates(&gas, &conditions)).transpose()?;
        Ok(Start { gas, conditions, x_ci: rates.map_or(0.0, |rates| rates.species.x_ci) })
    };
    case.zones.iter().map(|zone| start(zone).map_err(|error| case.mistake_in(zone, error))).collect()
}

/// The conserved and the kept variables, and for each zone whether any cell has its gas.
pub(super) fn fill(case: &Case, setting: &Setting, starts: &[Start]) -> (Field, Field, Vec<bool>) {
    let (grid, zones) = (&case.grid, &case.zones);
    let conserved = |(zone, start): (&Zone, &Start)| setting.conserved(&start.gas, &start.conditions, zone.velocity);
    let states: Vec<[f64; TRACED]> = zones.iter().zip(starts).map(conserved).collect();
    let (mut fluid, mut kept) = (Field::new(grid, setting.variables(), Some(MOTION)), Field::new(grid, KEPT, None));
    let used = fluid.par_blocks_mut().zip(kept.par_blocks_mut()).map(|((block, fluid), (_, kept))| {
        let (cells, mut used) = (block.count(), vec![false; zones.len()]);
        for offset in 0..cells {
            let centre = grid.centre(block.cell_at(offset));
            let zone = zones.iter().rposition(|zone| zone.extent.holds(centre)).unwrap_or(0);
            (0..setting.variables()).for_each(|v| fluid[v * cells + offset] = states[zone][v]);
            kept[OTHER_ELECTRONS * cells + offset] = (starts[zone].gas.x_e - starts[zone].gas.x_hii).max(0.0);
            kept[ATOMIC_CARBON * cells + offset] = starts[zone].x_ci;
            used[zone] = true;
        }
        used
    });
    let used = used.reduce(|| vec![false; zones.len()], |a, b| a.iter().zip(b).map(|(&a, b)| a || b).collect());
    (fluid, kept, used)
}
