//! Warnings of gas that is unlikely to start as its author wants.

use photism_core::constants::PC;

use super::start::Start;
use crate::case::{Case, Extent};
use crate::thermal::model::ThermalModel;
use crate::warnings::untested::Untested;

/// Of the first sphere whose centre lies so far off a flat grid that its cut is visibly smaller than its radius.
fn of_spheres_off_the_grid(case: &Case) {
    let grid = &case.grid;
    for zone in &case.zones {
        let Extent::Sphere { centre, radius } = zone.extent else { continue };
        let trivial = (0..3).filter(|&axis| !grid.active()[axis]);
        let off = trivial.map(|axis| (grid.centre_along(axis, 0) - centre[axis]).powi(2)).sum::<f64>();
        let cut = (radius * radius - off).max(0.0).sqrt();
        if cut < 0.99 * radius {
            let cause = format!(
                "it is off the middle of an axis of one cell, so the grid cuts the sphere at a radius of {:.3} pc",
                cut / PC
            );
            return case.warn(&format!("{}.center", zone.key), cause);
        }
    }
}

/// `used` says for each zone whether any cell has its gas.
pub(super) fn of_zones(case: &Case, thermal: &dyn ThermalModel, starts: &[Start], used: &[bool]) {
    of_spheres_off_the_grid(case);
    let floor = thermal.microphysics().map_or(0.0, |model| model.parameters().t_floor);
    let mut untested = Untested::default();
    let is_full = thermal.microphysics().is_some();
    for (i, (zone, start)) in case.zones.iter().zip(starts).enumerate() {
        untested.new_in(&start.conditions).filter(|_| is_full).for_each(|doubt| case.warn(&zone.key, doubt));
        if i > 0 && !used[i] {
            case.warn(&zone.key, "no cell has this region's gas");
        } else if start.gas.temperature < floor {
            case.warn(
                &zone.key,
                format!("its {:.3e} K will rise to model.T_floor in the first step", start.gas.temperature),
            );
        }
    }
}
