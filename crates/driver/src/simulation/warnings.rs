//! Valid cases that are unlikely to give what their author wants.

use std::f64::consts::PI;

use photism_core::constants::{M_SUN, MYR, PC};
use photism_hydro::state::DENSITY;
use photism_rt::{Settings, Source};

use super::initial::Start;
use super::pace::ROUNDING;
use super::{Simulation, ignored};
use crate::case::schema::{Precision, Riemann, Step, ThermalChoice};
use crate::case::{Extent, Star, Supernova};
use crate::error::remark;
use crate::untested::Untested;
use crate::{Case, ThermalModel};

fn warn(case: &Case, key: &str, cause: impl ToString) {
    remark!("warning: {}", case.mistake(key, cause));
}

/// For a case that runs with the thermal model that it names.
pub(crate) fn of_ignored_keys(case: &Case) {
    let name = toml::Value::try_from(case.tables.physics.thermal).expect("a choice is a word");
    for key in ignored::keys(case) {
        warn(case, &key, format!("it has no effect on the gas, since physics.thermal is {name}"));
    }
}

/// Of `[time]`, which a resumed run may have changed.
pub(crate) fn of_steps(case: &Case) {
    if case.courant_number() < case.tables.time.cfl.cgs {
        warn(case, "time.cfl", "in three dimensions the scheme is unstable above 1/3, so the run takes that");
    }
}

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
            return warn(case, &format!("{}.center", zone.key), cause);
        }
    }
}

/// `used` says for each zone whether any cell has its gas.
pub(crate) fn at_start(case: &Case, thermal: &dyn ThermalModel, starts: &[Start], used: &[bool]) {
    of_steps(case);
    of_spheres_off_the_grid(case);
    let floor = thermal.microphysics().map_or(0.0, |model| model.parameters().t_floor);
    let (mut untested, is_full) = (Untested::default(), thermal.microphysics().is_some());
    for (i, (zone, start)) in case.zones.iter().zip(starts).enumerate() {
        untested.new_in(&start.conditions).filter(|_| is_full).for_each(|doubt| warn(case, &zone.key, doubt));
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
    let (tables, end) = (&case.tables, case.tables.time.end.cgs * (1.0 - ROUNDING));
    let (step, physics) = (tables.time.step, &tables.physics);
    let ionizes =
        thermal.evolves() && case.stars.iter().any(|star| star.source.lyc > 0.0 || star.cluster_mass.is_some());
    let [has_optical, has_cluster] =
        [|star: &Star| star.source.optical > 0.0, |star: &Star| star.cluster_mass.is_some()]
            .map(|has| case.stars.iter().any(has));
    let for_sources = Settings { background: None, unattenuated: false, prefers_single: false, ..case.rays }
        != Settings::for_grid(&case.grid);
    let doubts = [
        (for_sources && case.stars.is_empty(), "rays", "it has no effect without a source"),
        (
            !physics.hydro && matches!(physics.riemann, Riemann::Roe | Riemann::Hlle),
            "physics.riemann",
            "it has no effect unless physics.hydro is true",
        ),
        (
            !is_full && physics.precision == Precision::F32 && !(case.has_rays() && case.rays.is_single(&case.grid)),
            "physics.precision",
            "it has no effect unless physics.thermal is \"ncr\" or there are rays that can do without f64",
        ),
        (
            ionizes && !physics.hydro && step == Step::Cfl && tables.time.max_dt.is_none(),
            "time.step",
            "an ionization front moves at most one cell per step; to follow it, set time.max_dt or use \"auto\"",
        ),
        (
            tables.time.chemical_factor.is_some() && step != Step::Chemical,
            "time.chemical_factor",
            "it has no effect unless time.step is \"chemical\"",
        ),
        (
            tables.two_temperature.is_some() && physics.thermal != ThermalChoice::TwoTemperature,
            "two_temperature",
            "it has no effect unless physics.thermal is \"two-temperature\"",
        ),
        (has_optical && !physics.optical_boost, "physics.optical_boost", "L_OPT has no effect unless this is true"),
        (
            physics.optical_boost && !((has_optical || has_cluster) && super::force::acts(case)),
            "physics.optical_boost",
            "it has no effect without the radiation force of a cluster, or of a source with L_OPT",
        ),
        (
            tables.background.attenuate_cosmic_rays && case.zones.iter().any(|zone| zone.z_dust == 0.0),
            "background.attenuate_cosmic_rays",
            "the column is measured by dust, so cosmic rays reach gas without dust whole",
        ),
        (
            case.supernovae.iter().any(|supernova| supernova.time >= end),
            "supernova",
            "some would explode only after time.end",
        ),
        (case.stars.iter().any(|star| star.birth >= end), "source", "some would be born only after time.end"),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).for_each(|(_, key, cause)| warn(case, key, cause));
}

pub(crate) fn at_end(simulation: &Simulation, repaired_cells: u64, is_finished: bool) {
    if repaired_cells > 0 {
        remark!(
            "warning: cells were repaired, or raised to the density floor, {repaired_cells} times; see repaired_cells in the history"
        );
    }
    if is_finished && simulation.remnant.awaits_shell() && simulation.thermal.evolves() {
        remark!("the remnant has not yet radiated 30% of its energy, so the summary has no shell_formation");
    }
}

impl Simulation {
    /// When the last trace has cut off over 1% of the light, and again whenever that share has doubled.
    pub(super) fn warn_of_light_cut_off(&mut self) {
        let [ionizing, far_ultraviolet] = self.photons.cut_off;
        let share = ionizing.max(far_ultraviolet);
        if share > (2.0 * self.told_cut_off).max(0.01) {
            self.told_cut_off = share;
            let cause = format!(
                "at {:.4} Myr, {:.0}% of the ionizing and {:.0}% of the far-ultraviolet light is cut off inside the box, \
                 and counts as escaped; a longer distance keeps it",
                self.time / MYR,
                100.0 * ionizing,
                100.0 * far_ultraviolet
            );
            warn(&self.case, "rays.max_distance", cause);
        }
    }

    /// H nuclei per cm³ in each of `cells`. Collective.
    fn densities(&self, cells: &[[usize; 3]]) -> Vec<f64> {
        let grid = &self.case.grid;
        let own = cells.iter().enumerate().filter(|(_, cell)| grid.owns(**cell));
        let mut all = grid.team().joined(own.map(|(i, &cell)| (i, self.fluid.at(DENSITY, cell))).collect());
        all.sort_by_key(|&(i, _)| i);
        all.into_iter().map(|(_, density)| density / self.setting.mass_per_h).collect()
    }

    /// Of the sources that have just begun to shine, if one cannot ionize a cell's length of its own cell's gas. Collective.
    pub(super) fn warn_of_unresolved_sources(&self, stars: &[Source]) {
        let (case, grid) = (&self.case, &self.case.grid);
        let is_new = |&i: &usize| self.is_due(case.stars[i].birth.max(0.0)) && stars[i].lyc > 0.0;
        let new: Vec<usize> = (0..stars.len()).filter(is_new).filter(|_| self.thermal.evolves()).collect();
        let homes: Vec<[usize; 3]> = new.iter().map(|&i| grid.cell_holding(stars[i].position)).collect();
        let side = grid.longest_active_side();
        let stromgren = |(&i, n_h): (&usize, f64)| {
            let photons = stars[i].lyc * self.setting.photons_per_erg;
            (i, (0.75 / PI * photons / (self.thermal.recombination() * n_h * n_h)).cbrt())
        };
        let small: Vec<_> =
            new.iter().zip(self.densities(&homes)).map(stromgren).filter(|star| star.1 < side).collect();
        if let Some(&(first, radius)) = small.first() {
            let others =
                if small.len() > 1 { format!(", and so are those of {} more", small.len() - 1) } else { String::new() };
            let cause = format!(
                "its Strömgren radius of {:.2e} pc is less than a cell of {:.2e} pc{others}; the H II region is not \
                 resolved, and will push the gas wrongly",
                radius / PC,
                side / PC
            );
            warn(case, &format!("source.{first}"), cause);
        }
    }

    /// Of a supernova whose heat is about to fill these `cells`, in so many mirrored `copies` of the grid. Collective.
    pub(super) fn warn_of_overcooling(&self, supernova: &Supernova, cells: &[[usize; 3]], copies: f64) {
        /// The share of the mass at shell formation that the heat may start in: half of that radius.
        const RESOLVED: f64 = 0.125;
        if !self.thermal.evolves() || !self.case.tables.physics.hydro {
            return;
        }
        let n_h = self.densities(cells).iter().sum::<f64>() / cells.len() as f64;
        let mass = n_h * self.setting.mass_per_h * self.case.grid.cell_volume() * cells.len() as f64 * copies;
        // Kim et al. (2023, eq. 64c) at solar metallicity, with the energy's power of Kim & Ostriker (2015).
        let at_shell_formation = 1.7e3 * M_SUN * n_h.powf(-0.27) * (supernova.energy / 1e51).powf(0.87);
        let when = format!("the one at {:.4} Myr", supernova.time / MYR);
        if self.case.tables.physics.thermal == ThermalChoice::TwoTemperature {
            warn(&self.case, "supernova", format!("{when} loses its heat at once, in gas of two temperatures"));
        } else if mass > RESOLVED * at_shell_formation {
            let cause = format!(
                "{when} heats {:.3e} Msun, and its shell would form at {:.3e} Msun, so it radiates its heat before it does \
                 its work, and gives too little momentum; use smaller cells or fewer radius_cells",
                mass / M_SUN,
                at_shell_formation / M_SUN
            );
            warn(&self.case, "supernova", cause);
        }
    }
}
