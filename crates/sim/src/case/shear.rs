//! `[shearing_box]`, and the faces that go with it.

use photism_core::constants::C_LIGHT;
use photism_mesh::{Grid, Shear};

use super::document::{FACES, Mistake, require};
use super::schema::{Face, Tables};

/// The ghost cells of one face come from the cells before the other.
const LEAST_COLUMNS: usize = 3;

/// Refuses faces that cannot shear.
pub(super) fn require_fit_faces(tables: &Tables) -> Result<(), Mistake> {
    let faces = tables.grid.boundary.in_order();
    let key = |face: usize| format!("grid.boundary.{}", FACES[face]);
    if let Some(face) = (2..6).find(|&face| faces[face] == Face::Shearing) {
        let cause = "only x_min and x_max can shear; give the faces as a table, with y_min and y_max periodic";
        return Err(Mistake::new(key(face), cause));
    }
    let [lower, upper] = [0, 1].map(|face| faces[face] == Face::Shearing);
    require(lower == upper, key(usize::from(upper)), "a shearing face needs a shearing one opposite")?;
    require(
        lower || tables.shearing_box.is_none(),
        "shearing_box",
        "it needs x_min and x_max = \"shearing\" in grid.boundary",
    )?;
    require(
        !lower || tables.shearing_box.is_some(),
        key(0),
        "shearing faces need shearing_box.omega, such as \"28 km/s/kpc\"",
    )?;
    let closed = (2..4).find(|&face| lower && faces[face] != Face::Periodic);
    closed.map_or(Ok(()), |face| Err(Mistake::new(key(face), "a shearing box must be periodic along y")))
}

/// The grid with its shear, if it has any.
pub(super) fn resolve(tables: &Tables, grid: Grid) -> Result<Grid, Mistake> {
    let Some(table) = &tables.shearing_box else { return Ok(grid) };
    let shear = Shear { omega: table.omega.cgs, q: table.q.cgs };
    require(shear.q < 2.0, "shearing_box.q", "it must be below 2, where orbits become unstable")?;
    let reach = grid.min()[0].abs().max(grid.max()[0].abs());
    require(shear.omega * reach < C_LIGHT, "shearing_box.omega", "the box would turn faster than light")?;
    let cause = format!("a shearing box needs {LEAST_COLUMNS} cells along x");
    require(grid.cells()[0] >= LEAST_COLUMNS, "grid.cells", cause)?;
    Ok(grid.with_shear(shear))
}
