//! Keys of gravity, particles and driving that have no effect beside the others.

use crate::case::Case;
use crate::case::schema::ThermalChoice;

pub(super) fn warn(case: &Case) {
    let tables = &case.tables;
    let active = case.grid.active();
    let external = &case.external_gravity;
    let rules = tables.stars.clone().unwrap_or_default();
    let loses_heat = matches!(tables.physics.thermal, ThermalChoice::Isothermal | ThermalChoice::TwoTemperature);
    let doubts = [
        (
            tables.gravity.is_some() && !case.has_self_gravity() && !external.exists(),
            "gravity",
            "it has no effect without self_gravity, uniform, point_mass or disc",
        ),
        (
            external.uniform.is_some_and(|uniform| (0..3).any(|axis| !active[axis] && uniform[axis] != 0.0)),
            "gravity.uniform",
            "nothing pulls along an axis of one cell",
        ),
        (
            tables.gravity.is_some() && !tables.physics.hydro && case.particle_rules().is_none(),
            "gravity",
            "it moves nothing without physics.hydro or particles, and only adds the potential to snapshots",
        ),
        (external.disc.is_some() && !active[2], "gravity.disc", "it pulls along z, which has one cell"),
        (
            tables.stars.is_some() && case.particle_rules().is_none(),
            "stars",
            "it has no effect without form = true or a [[star]]",
        ),
        (rules.form && !tables.physics.hydro, "stars.form", "gas that stands still does not collapse"),
        (rules.runaways && !rules.supernovae, "stars.runaways", "it has no effect without supernovae"),
        (rules.inflow_rule && !rules.accrete, "stars.inflow_rule", "it has no effect without accretion"),
        (rules.winds && loses_heat, "stars.winds", "under this thermal model they lose their heat at once"),
        (rules.seed != 0 && !rules.supernovae, "stars.seed", "it draws only supernovae, and there are none"),
        (
            case.has_table("driving") && !tables.physics.hydro,
            "driving",
            "it has no effect unless physics.hydro is true",
        ),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).for_each(|(_, key, cause)| case.warn(key, cause));
    if let Some(index) = case.particles.iter().position(|particle| particle.is_leaving(&case.grid)) {
        case.warn(&format!("star.{index}.position"), "its cell touches an open face, where particles leave the run");
    }
}
