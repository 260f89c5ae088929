//! Keys of a disc that have no effect beside the others, or not the one that is meant.

use photism_mesh::Boundary;

use crate::case::Case;

pub(super) fn warn(case: &Case) {
    let background = &case.tables.background;
    let hold = background.hold.as_ref();
    let gas = &case.tables.gas;
    let grid = &case.grid;
    let doubts = [
        (
            background.follows_stars() && case.particle_rules().is_none(),
            "background",
            "without stars.form or a [[star]], there is no star formation to follow",
        ),
        (
            background.chi.cgs().is_some() && hold.is_some_and(|hold| ![0.0, 1.0].contains(&hold.chi.cgs)),
            "background.hold.chi",
            "it has no effect unless background.chi is \"star-formation\"",
        ),
        (
            background.xi_cr.cgs().is_some() && hold.is_some_and(|hold| ![0.0, 2e-16].contains(&hold.xi_cr.cgs)),
            "background.hold.xi_cr",
            "it has no effect unless background.xi_cr is \"star-formation\"",
        ),
        (
            case.tables.rays.plane_parallel_above.is_some() && case.rays.plane_parallel_faces(grid) == [None; 2],
            "rays.plane_parallel_above",
            "it has no effect, since no cell lies beyond that height",
        ),
        (
            case.external_gravity.disc.is_some() && grid.active()[2] && grid.boundaries(2)[0] == Boundary::Periodic,
            "gravity.disc",
            "its pull turns round at the periodic faces of z; no-inflow faces are the usual ones",
        ),
        (
            grid.shear().is_some() && case.rays.background.is_some_and(|light| light.faces[0].contains(&true)),
            "background.faces",
            "columns along x go on in their own row past a shearing face, as if it were periodic",
        ),
        (
            grid.shear().is_some() && (grid.min()[0] > 0.0 || grid.max()[0] < 0.0),
            "grid.min",
            "x = 0 is where the shear stands still; away from it, the gas streams through the grid, which takes more steps and smears it",
        ),
        (
            gas.stratified.as_ref().is_some_and(|layers| layers.plasma_beta.is_some())
                && (gas.temperature.is_some() || gas.pressure.is_some()),
            "gas.stratified.plasma_beta",
            "it is for the layers' own pressure, which T or P_over_k replaces here",
        ),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).for_each(|(_, key, cause)| case.warn(key, cause));
}
