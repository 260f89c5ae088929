//! `[gravity]`.

use photism_gravity::{Disc, External, PointMass};
use photism_mesh::{AXES, Boundary, Grid};

use super::document::{Mistake, require};
use super::quantity::in_cgs;
use super::schema;

/// Whether a cell's sides along the active axes are equal, as far as a case can write them.
pub(super) fn has_cubes(grid: &Grid) -> bool {
    let is_longest = |axis: usize| grid.spacing()[axis] > (1.0 - 1e-6) * grid.longest_active_side();
    (0..3).filter(|&axis| grid.active()[axis]).all(is_longest)
}

/// The name of the first active axis that has a mirror.
pub(super) fn mirrored_axis(grid: &Grid) -> Option<&'static str> {
    (0..3)
        .find(|&axis| grid.active()[axis] && grid.boundaries(axis).contains(&Boundary::Reflect))
        .map(|axis| AXES[axis])
}

/// Checks the grid for self-gravity, and returns the external potentials.
pub(super) fn resolve(table: &schema::Gravity, grid: &Grid) -> Result<External, Mistake> {
    if table.self_gravity {
        const KEY: &str = "gravity.self_gravity";
        if let Some(name) = mirrored_axis(grid) {
            return Err(Mistake::new(
                KEY,
                format!("it cannot take the reflecting face of {name}; give the whole problem"),
            ));
        }
        let open = (0..3).filter(|&axis| grid.active()[axis] && grid.boundaries(axis)[0] == Boundary::Outflow);
        require(open.count() < 2 || has_cubes(grid), KEY, "with several open axes, cells must be cubes")?;
    }
    let is_bounded = table.uniform.iter().flatten().all(|component| component.cgs.abs() <= 1e20);
    require(is_bounded, "gravity.uniform", "it must be at most 1e20 cm/s²")?;
    let point_mass = |table: &schema::PointMass| PointMass {
        mass: table.mass.cgs,
        position: in_cgs(&table.position),
        softening: grid.longest_active_side().max(f64::MIN_POSITIVE.sqrt()),
    };
    let disc = |table: &schema::Disc| Disc {
        stars: table.stars.cgs,
        height: table.height.cgs,
        dark_matter: table.dark_matter.cgs,
        radius: table.radius.cgs,
    };
    Ok(External {
        uniform: table.uniform.as_ref().map(in_cgs),
        point_mass: table.point_mass.as_ref().map(point_mass),
        disc: table.disc.as_ref().map(disc),
    })
}
