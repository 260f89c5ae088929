//! The checks that span several keys, the defaults that depend on other keys, and the values that a run needs.

use photism_core::{Model, Parameters};
use photism_mesh::{AXES, Boundary, Grid};
use photism_rt::Settings;

use super::document::{FACES, Mistake, require};
use super::quantity::{Quantity, in_cgs};
use super::schema::{self, Face, Riemann, Step, Tables, ThermalChoice};

const MAX_CELLS_ALONG: u32 = 1 << 30;
const MAX_FIRST_LEVEL: u8 = 8;
const MAX_RAYS_PER_CELL: f64 = 1000.0;
/// Rays cost the cube of their length.
const MAX_CROSSINGS: f64 = 100.0;
const MAX_REGIONS: usize = 10_000;
const MAX_SNAPSHOTS: u32 = 9999;
/// Lengths stay within these, cm, so that volumes and their inverses are finite.
const CELL_SIDES: std::ops::RangeInclusive<f64> = 1e-10..=1e30;

pub(super) fn grid(table: &schema::Grid) -> Result<Grid, Mistake> {
    let (min, max, sides) = (in_cgs(&table.min), in_cgs(&table.max), table.boundary.in_order());
    let faces = [0, 2, 4].map(|lower| [sides[lower], sides[lower + 1]]);
    for (axis, name) in AXES.iter().enumerate() {
        let count = table.cells[axis];
        require(
            (1..=MAX_CELLS_ALONG).contains(&count),
            "grid.cells",
            format!("{count} cells along {name}, but there must be 1 to 2^30"),
        )?;
        require(
            max[axis] > min[axis],
            "grid.max",
            format!("along {name} it must be above grid.min, {}", table.min[axis]),
        )?;
        let side = (max[axis] - min[axis]) / f64::from(count);
        require(
            CELL_SIDES.contains(&side),
            "grid.max",
            format!("cells are {side:e} cm along {name}, but must be 1e-10 to 1e30 cm"),
        )?;
        let [lower, upper] = faces[axis].map(|face| face == Face::Periodic);
        let lone = FACES[2 * axis + usize::from(upper)];
        require(lower == upper, format!("grid.boundary.{lone}"), "a periodic face needs a periodic one opposite")?;
    }
    let boundary = |face| match face {
        Face::Outflow | Face::NoInflow => Boundary::Outflow,
        Face::Periodic | Face::Shearing => Boundary::Periodic,
        Face::Reflect => Boundary::Reflect,
    };
    Ok(Grid::new(table.cells.map(|count| count as usize), min, max, faces.map(|pair| pair.map(boundary))))
}

pub(super) fn limits(tables: &Tables) -> Result<(), Mistake> {
    // In three dimensions, a number above 1/3 is lowered to that.
    let largest = if tables.grid.cells.iter().filter(|&&count| count > 1).count() > 1 { 0.5 } else { 1.0 };
    require(tables.time.cfl.cgs <= largest, "time.cfl", format!("the scheme is unstable above {largest}"))?;
    require(
        tables.region.len() <= MAX_REGIONS,
        "region",
        format!("there may be at most {MAX_REGIONS}; give more as gas.file"),
    )?;
    let is_blind = tables.model.sigma_hi == 0.0 && tables.background.zeta_hi.cgs > 0.0;
    require(!is_blind, "background.zeta_HI", "it needs a positive model.sigma_HI")?;
    require(
        tables.output.snapshots <= MAX_SNAPSHOTS,
        "output.snapshots",
        format!("there may be at most {MAX_SNAPSHOTS}"),
    )
}

/// Fills in the defaults that depend on the kind of step and on the thermal model.
pub(super) fn choices(tables: &mut Tables) {
    if tables.time.step == Step::Chemical {
        tables.time.chemical_factor.get_or_insert(Quantity::bare(0.1));
    }
    if tables.physics.thermal == ThermalChoice::TwoTemperature {
        tables.two_temperature.get_or_insert_default();
    }
}

/// The solver. The default's name follows the field: without one, HLLD is HLLC.
pub(super) fn riemann(choice: &mut Riemann, is_magnetic: bool) -> photism_hydro::Riemann {
    match choice {
        Riemann::Roe => photism_hydro::Riemann::Roe,
        Riemann::Hlle => photism_hydro::Riemann::Hlle,
        Riemann::Hllc | Riemann::Hlld => {
            *choice = if is_magnetic { Riemann::Hlld } else { Riemann::Hllc };
            photism_hydro::Riemann::Contact
        }
    }
}

/// `prefix` stands before the keys of the parameters.
pub(crate) fn model(parameters: Parameters, prefix: &str) -> Result<Model, Mistake> {
    Model::new(parameters).map_err(|error| at_named_key(prefix, error))
}

/// An error of the core, at the key that it names.
pub(crate) fn at_named_key(prefix: &str, error: photism_core::Error) -> Mistake {
    match error {
        photism_core::Error::Invalid { name, .. } if !name.contains(' ') => {
            Mistake::new(format!("{prefix}{name}"), error)
        }
        _ => Mistake::new(prefix.trim_end_matches('.'), error),
    }
}

/// Fills in the defaults of `[rays]` too.
pub(super) fn rays(table: &mut schema::Rays, grid: &Grid, step: Step) -> Result<Settings, Mistake> {
    let default = Settings::for_grid(grid);
    let or_infinite = |length: &Option<Quantity<_>>| length.as_ref().map_or(f64::INFINITY, |length| length.cgs);
    let max_horizontal = or_infinite(&table.max_horizontal);
    // A ray that cannot leave along z needs an end all the same.
    let is_bounded = max_horizontal.is_finite() && grid.boundaries(2).contains(&Boundary::Outflow);
    if default.max_distance.is_finite() && !is_bounded {
        let longest =
            if max_horizontal.is_finite() { default.max_distance.max(max_horizontal) } else { default.max_distance };
        table.max_distance.get_or_insert(Quantity::written(longest, format!("{longest:e} cm")));
    }
    let settings = Settings {
        per_cell: table.per_cell.get_or_insert(Quantity::bare(default.per_cell)).cgs,
        first_level: *table.first_level.get_or_insert(default.first_level),
        max_tau: table.max_tau.get_or_insert(Quantity::bare(default.max_tau)).cgs,
        max_distance: or_infinite(&table.max_distance),
        max_horizontal,
        plane_parallel_above: or_infinite(&table.plane_parallel_above),
        merge: *table.merge.get_or_insert(true),
        seed: *table.seed.get_or_insert(default.seed),
        ..default
    };
    // On the chemistry's own steps, the light changes in every one.
    table.reuse.get_or_insert(step != Step::Chemical);
    let tolerance = table.reuse_tolerance.as_ref();
    require(tolerance.is_none_or(|share| share.cgs <= 0.2), "rays.reuse_tolerance", "it must be at most 0.2")?;
    let negligible = table.negligible.get_or_insert(Quantity::bare(1e-3)).cgs;
    require(negligible <= 0.1, "rays.negligible", "it must be at most 0.1")?;
    for (key, length) in [("rays.max_horizontal", &table.max_horizontal), ("rays.max_distance", &table.max_distance)] {
        require(
            length.as_ref().is_none_or(|length| length.cgs <= MAX_CROSSINGS * default.max_distance),
            key,
            format!("between closed faces it may be at most {MAX_CROSSINGS} times the grid's longest side"),
        )?;
    }
    let is_layer = [0, 1, 2].map(|axis| grid.boundaries(axis)[0] == Boundary::Periodic) == [true, true, false];
    require(
        is_layer || table.plane_parallel_above.is_none(),
        "rays.plane_parallel_above",
        "it needs a grid that is periodic or shearing along x and y, and open along z",
    )?;
    let rays = 1.0..=MAX_RAYS_PER_CELL;
    require(rays.contains(&settings.per_cell), "rays.per_cell", format!("it must be from 1 to {MAX_RAYS_PER_CELL}"))?;
    require(
        settings.first_level <= MAX_FIRST_LEVEL,
        "rays.first_level",
        format!("it must be at most {MAX_FIRST_LEVEL}"),
    )?;
    Ok(settings)
}
