//! `[stars]` and `[[star]]`.

use std::path::Path;

use photism_core::constants::{C_LIGHT, M_SUN};
use photism_mesh::Grid;
use photism_rt::MAX_SOURCES;
use toml::Value;

use super::document::{self, Mistake, require};
use super::gravity::{has_cubes, mirrored_axis};
use super::quantity::in_cgs;
use super::schema::{self, Tables};
use super::sources::{ReadSources, position};
use crate::particles::Particle;

/// Along each axis: a control volume, and the cells that it is reset from.
const LEAST_CELLS_TO_ACCRETE: usize = 5;

fn particle(star: &schema::Star, key: &str, tables: &Tables, grid: &Grid) -> Result<Particle, Mistake> {
    let missing = |name: &str| Mistake::new(key, format!("missing key `{name}`"));
    let position = position(star.position.as_ref().ok_or_else(|| missing("position"))?, key, &tables.grid, grid)?;
    let mass = star.mass.as_ref().ok_or_else(|| missing("mass"))?.cgs;
    require(mass <= 1e15 * M_SUN, format!("{key}.mass"), "a particle may have at most 1e15 Msun")?;
    let velocity = star.velocity.as_ref().map_or([0.0; 3], in_cgs);
    let is_slow = velocity.iter().all(|speed| speed.abs() < C_LIGHT);
    require(is_slow, format!("{key}.velocity"), "it must be slower than light")?;
    let birth = -star.age.as_ref().map_or(0.0, |age| age.cgs);
    Ok(Particle { velocity, mass, formed_mass: mass, ..Particle::empty(0, position, birth) })
}

fn require_fit_grid(tables: &Tables, rules: &schema::Stars, grid: &Grid) -> Result<(), Mistake> {
    let key = if rules.form { "stars.form" } else { "star" };
    let has_self_gravity = tables.gravity.as_ref().is_some_and(|gravity| gravity.self_gravity);
    require(!rules.form || has_self_gravity, key, "stars form only with gravity.self_gravity = true")?;
    require(grid.active() == [true; 3] && has_cubes(grid), key, "particles need three dimensions, and cubic cells")?;
    if let Some(name) = mirrored_axis(grid) {
        return Err(Mistake::new(
            key,
            format!("particles cannot take the reflecting face of {name}; give the whole problem"),
        ));
    }
    let has_room = !(rules.form || rules.accrete) || grid.cells().iter().all(|&count| count >= LEAST_CELLS_TO_ACCRETE);
    require(has_room, key, format!("to form or accrete, particles need {LEAST_CELLS_TO_ACCRETE} cells along each axis"))
}

/// The particles at the start. Those of files, which are found from `folder`, take their place in `tables`, so that the
/// resolved case stands alone.
pub(super) fn resolve(
    tables: &mut Tables,
    grid: &Grid,
    folder: &Path,
    read: ReadSources,
) -> Result<Vec<Particle>, Mistake> {
    if !tables.star.is_empty() {
        tables.stars.get_or_insert_default();
    }
    if let Some(rules) = tables.stars.as_ref().filter(|rules| rules.form || !tables.star.is_empty()) {
        require_fit_grid(tables, rules, grid)?;
    }
    let given = std::mem::take(&mut tables.star);
    let mut stars = Vec::new();
    let mut particles = Vec::new();
    let mut add = |star: schema::Star, key: &str| {
        let cause = format!("there may be at most {MAX_SOURCES} particles and sources");
        require(particles.len() + tables.source.len() < MAX_SOURCES, key, cause)?;
        particles.push(Particle { id: particles.len() as u64, ..particle(&star, key, tables, grid)? });
        stars.push(star);
        Ok(())
    };
    for (index, star) in given.into_iter().enumerate() {
        let key = format!("star.{index}");
        let Some(file) = star.file.clone() else {
            add(star, &key)?;
            continue;
        };
        let is_alone = star == schema::Star { file: Some(file.clone()), ..schema::Star::default() };
        require(is_alone, &key, "a star that names a file has no other key")?;
        let mut take =
            |keys| document::deserialize(Value::Table(keys)).and_then(|star| add(star, "")).map_err(Mistake::of_a_row);
        read(&folder.join(file), &mut take).map_err(|error| Mistake::new(format!("{key}.file"), error))?;
    }
    tables.star = stars;
    Ok(particles)
}
