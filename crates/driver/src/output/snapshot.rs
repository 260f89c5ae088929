//! Snapshots in the Grid Data Format 1.0, which yt reads.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use hdf5::{File, H5Type, Location};
use photism_core::{Conditions, Gas, Species};
use photism_mesh::{Block, Boundary};

use super::blocks::{self, Kind, scalar, text};
use super::{folder, xdmf};
use crate::simulation::GAUSS;
use crate::{Error, Simulation, thermal};

/// The version is that of what Photism puts into the format.
pub(crate) const KIND: Kind = Kind { name: "snapshot", version: 1 };

struct Cell<'a> {
    simulation: &'a Simulation,
    gas: Gas,
    conditions: Conditions,
    velocity: [f64; 3],
    field: [f64; 3],
}

/// A field's name, its unit as yt spells it, and its value.
type Variable<T> = (&'static str, &'static str, T);
type OfCell = fn(&Cell) -> f64;
type OfSpecies = fn(&Species) -> f64;

const DIMENSIONLESS: &str = "dimensionless";
const FLUID: [Variable<OfCell>; 12] = [
    ("density", "g/cm**3", |cell| cell.conditions.n_h * cell.simulation.setting.mass_per_h),
    ("n_H", "1/cm**3", |cell| cell.conditions.n_h),
    ("number_density", "1/cm**3", |cell| cell.conditions.n_h * cell.simulation.setting.particles(&cell.gas)),
    ("velocity_x", "cm/s", |cell| cell.velocity[0]),
    ("velocity_y", "cm/s", |cell| cell.velocity[1]),
    ("velocity_z", "cm/s", |cell| cell.velocity[2]),
    ("pressure", "erg/cm**3", |cell| cell.simulation.setting.pressure(&cell.gas, &cell.conditions)),
    ("temperature", "K", |cell| cell.gas.temperature),
    ("x_HI", DIMENSIONLESS, |cell| cell.gas.x_hi),
    ("x_H2", DIMENSIONLESS, |cell| cell.gas.x_h2),
    ("x_HII", DIMENSIONLESS, |cell| cell.gas.x_hii),
    ("x_e", DIMENSIONLESS, |cell| cell.gas.x_e),
];
const MAGNETIC: [Variable<OfCell>; 3] = [
    ("magnetic_field_x", "gauss", |cell| cell.field[0] * GAUSS),
    ("magnetic_field_y", "gauss", |cell| cell.field[1] * GAUSS),
    ("magnetic_field_z", "gauss", |cell| cell.field[2] * GAUSS),
];
const TRACERS: [Variable<OfCell>; 2] =
    [("z_gas", DIMENSIONLESS, |cell| cell.conditions.z_gas), ("z_dust", DIMENSIONLESS, |cell| cell.conditions.z_dust)];
const RADIATION: [Variable<OfCell>; 5] = [
    ("chi_PE", DIMENSIONLESS, |cell| cell.conditions.chi_pe),
    ("chi_LW", DIMENSIONLESS, |cell| cell.conditions.chi_lw),
    ("chi_H2", DIMENSIONLESS, |cell| cell.conditions.chi_h2),
    ("zeta_HI", "1/s", |cell| cell.conditions.lyc_flux * cell.simulation.case.model.parameters().sigma_hi),
    ("xi_cr", "1/s", |cell| cell.conditions.xi_cr),
];
const SPECIES: [Variable<OfSpecies>; 3] = [
    ("x_CO", DIMENSIONLESS, |species| species.x_co),
    ("x_CII", DIMENSIONLESS, |species| species.x_cii),
    ("T_dust", "K", |species| species.t_dust),
];

/// The group that holds a block's arrays.
pub(crate) fn group_of(block: &Block) -> String {
    format!("data/grid_{:010}", block.index)
}

/// Writes the description for viewers beside it too. Collective.
pub(crate) fn write(simulation: &Simulation, path: &Path) -> Result<(), Error> {
    let (setting, case) = (&simulation.setting, &simulation.case);
    let is_lit = simulation.thermal.evolves() || case.has_rays();
    let groups = [
        (&FLUID[..], true),
        (&MAGNETIC, setting.layout.magnetic),
        (&TRACERS, setting.is_traced()),
        (&RADIATION, is_lit),
    ];
    let of_cell: Vec<_> = groups.into_iter().filter(|group| group.1).flat_map(|group| group.0).collect();
    let of_species = if simulation.thermal.microphysics().is_some() { &SPECIES[..] } else { &[] };
    let names = of_cell.iter().map(|field| (field.0, field.1)).chain(of_species.iter().map(|field| (field.0, field.1)));

    let head = |file: &File| {
        describe(file, simulation)?;
        names.clone().try_for_each(|(name, unit)| {
            let group = file.create_group(&format!("field_types/{name}"))?;
            text(&group, "field_name", name)?;
            text(&group, "field_units", unit)?;
            scalar(&group, "staggering", 0_i64)
        })
    };
    let arrays = |block: &Block| {
        let mut arrays = vec![Vec::new(); of_cell.len() + of_species.len()];
        simulation.read_block(block, |chunk| {
            let (own, derived) = arrays.split_at_mut(of_cell.len());
            for i in 0..chunk.count {
                let (gas, conditions) = chunk.at(i);
                let cell = Cell { simulation, gas, conditions, velocity: chunk.velocity(i), field: chunk.field(i) };
                own.iter_mut().zip(&of_cell).for_each(|(array, field)| array.push(field.2(&cell)));
            }
            let species = thermal::species(&*simulation.thermal, chunk.gas(), chunk.conditions());
            derived.iter_mut().zip(of_species).for_each(|(array, field)| array.extend(species.iter().map(field.2)));
        });
        arrays
    };
    let put = |file: &File, block: &Block, arrays: Vec<Vec<f64>>| {
        let (group, [nx, ny, nz]) = (file.create_group(&group_of(block))?, block.cells);
        names.clone().zip(arrays).try_for_each(|((name, _), array)| {
            group.new_dataset::<f64>().shape([nz, ny, nx]).create(name)?.write_raw(&array)
        })
    };
    blocks::write(simulation, (path, &KIND), head, arrays, put)?;
    case.grid.team().on_first(|| {
        let (file, fields) =
            (path.file_name().unwrap_or_default().to_string_lossy(), names.map(|field| field.0).collect::<Vec<_>>());
        folder::write_bytes(&path.with_extension("xdmf"), xdmf::describe(&case.grid, simulation.time, &file, &fields))
    })
}

/// Everything but the fields.
fn describe(file: &File, simulation: &Simulation) -> hdf5::Result<()> {
    let (grid, case) = (&simulation.case.grid, simulation.case.to_toml());
    let blocks: Vec<Block> = grid.blocks().collect();
    let format = file.create_group("gridded_data_format")?;
    scalar(&format, "format_version", 1.0)?;
    text(&format, "data_software", "Photism")?;
    text(&format, "data_software_version", crate::VERSION)?;

    let parameters = file.create_group("simulation_parameters")?;
    // `field_ordering` 1 says that x runs fastest.
    for (name, value) in [
        ("refine_by", 2_i64),
        ("dimensionality", 3),
        ("cosmological_simulation", 0),
        ("num_ghost_zones", 0),
        ("field_ordering", 1),
    ] {
        scalar(&parameters, name, value)?;
    }
    scalar(&parameters, "current_time", simulation.time)?;
    let mut identity = DefaultHasher::new();
    (case, simulation.steps).hash(&mut identity);
    text(&parameters, "unique_identifier", &format!("{:016x}", identity.finish()))?;
    array(&parameters, "domain_dimensions", &grid.cells().map(|count| count as i64))?;
    array(&parameters, "domain_left_edge", &grid.min())?;
    array(&parameters, "domain_right_edge", &grid.max())?;
    let code = |boundary| match boundary {
        Boundary::Periodic => 0_i64,
        Boundary::Reflect => 1,
        Boundary::Outflow => 2,
    };
    array(&parameters, "boundary_conditions", [0, 1, 2].map(|axis| grid.boundaries(axis).map(code)).as_flattened())?;

    let count = blocks.len();
    let triples =
        |part: fn(&Block) -> [usize; 3]| blocks.iter().flat_map(part).map(|index| index as i64).collect::<Vec<_>>();
    let tables = [
        ("grid_left_index", vec![count, 3], triples(|block| block.origin)),
        ("grid_dimensions", vec![count, 3], triples(|block| block.cells)),
        ("grid_level", vec![count], vec![0; count]),
        ("grid_parent_id", vec![count], vec![-1; count]),
        ("grid_particle_count", vec![count, 1], vec![0; count]),
    ];
    for (name, shape, values) in tables {
        file.new_dataset::<i64>().shape(shape).create(name)?.write_raw(&values)?;
    }
    file.create_group("particle_types").map(drop)
}

fn array<T: H5Type>(place: &Location, name: &str, values: &[T]) -> hdf5::Result<()> {
    place.new_attr::<T>().shape(values.len()).create(name)?.write_raw(values)
}
