//! Valid cases that are unlikely to give what their author wants. What only a run can show, its operators warn of.

mod disc;
mod gravity;
mod ignored;
pub(crate) mod untested;

use photism_core::Thermal;
use photism_core::starlight::Band;
use photism_rt::Settings;

use crate::case::schema::{Precision, Riemann, Step, ThermalChoice};
use crate::case::{Case, Zone};
use crate::stars::Star;
use crate::state::clock::ROUNDING;
use crate::thermal::model::ThermalModel;

const NEEDS_FLOW: &str = "it has no effect unless physics.hydro is true";

/// For a case that runs with the thermal model that it names.
pub(crate) fn of_ignored_keys(case: &Case) {
    let name = toml::Value::try_from(case.tables.physics.thermal).expect("a choice is a word");
    for key in ignored::keys(case) {
        case.warn(&key, format!("it has no effect on the gas, since physics.thermal is {name}"));
    }
}

/// Of `[time]`, which a resumed run may have changed.
pub(crate) fn of_steps(case: &Case) {
    if case.courant_number() < case.tables.time.cfl.cgs {
        case.warn("time.cfl", "in three dimensions the scheme is unstable above 1/3, so the run takes that");
    }
}

fn has_something_to_shield(zone: &Zone) -> bool {
    let fixed = zone.constraints;
    zone.is_shielded && (fixed.thermal == Thermal::Balance || fixed.x_h2.is_none() || fixed.x_hii.is_none())
}

/// Of keys that have no effect beside the others.
pub(crate) fn of_keys(case: &Case, thermal: &dyn ThermalModel) {
    of_steps(case);
    gravity::warn(case);
    disc::warn(case);
    let tables = &case.tables;
    let physics = &tables.physics;
    let output = &tables.output;
    let step = tables.time.step;
    let end = tables.time.end.cgs * (1.0 - ROUNDING);
    let is_full = thermal.microphysics().is_some();
    let has_cluster = case.has_shining_particles() || case.stars.iter().any(Star::is_cluster);
    let ionizes = thermal.evolves() && (has_cluster || case.stars.iter().any(|star| star.shines_in(Band::LyC)));
    let has_optical = case.stars.iter().any(|star| !star.is_cluster() && star.shines_in(Band::Optical));
    let for_sources = Settings { background: None, unattenuated: false, prefers_single: false, ..case.rays }
        != Settings { merge: true, ..Settings::for_grid(&case.grid) };
    let doubts = [
        (for_sources && case.stars.is_empty() && !has_cluster, "rays", "it has no effect without a source"),
        (!physics.hydro && matches!(physics.riemann, Riemann::Roe | Riemann::Hlle), "physics.riemann", NEEDS_FLOW),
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
        (
            case.zones.iter().any(|zone| zone.is_shielded) && !case.zones.iter().any(has_something_to_shield),
            "gas",
            "shielded has no effect where T, x_H2 and x_HII are all given",
        ),
        (tables.rays.reuse == Some(false) && !case.has_rays(), "rays.reuse", "it has no effect without rays"),
        (
            tables.rays.reuse_tolerance.is_some() && !case.reuses_light(),
            "rays.reuse_tolerance",
            "it has no effect without rays that are reused",
        ),
        (!physics.hydro && physics.fluxes == Precision::F32, "physics.fluxes", NEEDS_FLOW),
        (!physics.hydro && case.has_table("speed_limit"), "speed_limit", NEEDS_FLOW),
        (
            output.snapshots == 0 && (output.fields.is_some() || output.precision == Precision::F32 || output.compress),
            "output.snapshots",
            "without any, fields, precision and compress have no effect on a run",
        ),
        (has_optical && !physics.optical_boost, "physics.optical_boost", "L_OPT has no effect unless this is true"),
        (
            physics.optical_boost && !((has_optical || has_cluster) && case.has_radiation_force()),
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
    doubts.into_iter().filter(|doubt| doubt.0).for_each(|(_, key, cause)| case.warn(key, cause));
}
