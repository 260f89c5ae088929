//! Snapshots in the Grid Data Format 1.0, which yt reads.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use hdf5::{File, Group, H5Type, Location};
use ndarray::ArrayView3;
use photism_mesh::{AXES, Block, Boundary};

use crate::hdf::blocks::{self, Extent, scalar, text};
use crate::hdf::format::{PARTICLES, SNAPSHOT, VERSION, group_of};
use crate::{draft, xdmf};
use photism_sim::case::schema::Precision;
use photism_sim::{Error, Particle, Simulation, SnapshotFields, State};

/// Writes the description for viewers beside it too. Collective.
pub fn write(simulation: &Simulation, path: &Path) -> Result<(), Error> {
    let fields = SnapshotFields::chosen(simulation.state());
    let output = &simulation.case().tables.output;
    let is_single = output.precision == Precision::F32;
    let names: Vec<&str> = fields.names_and_units().map(|(name, _)| name).collect();
    let head = |file: &File| {
        describe(file, simulation)?;
        if simulation.case().particle_rules().is_some() {
            write_particles(file, simulation.state())?;
        }
        fields.names_and_units().try_for_each(|(name, unit)| {
            let group = file.create_group(&format!("field_types/{name}"))?;
            text(&group, "field_name", name)?;
            text(&group, "field_units", unit)?;
            scalar(&group, "staggering", 0_i64)
        })
    };
    let grid = &simulation.case().grid;
    let layout = grid.unhalved();
    let empty = |group: &Group| if is_single { group.new_dataset::<f32>() } else { group.new_dataset::<f64>() };
    // Each array's place in the file, by block.
    let mut places = Vec::new();
    let begun = blocks::begin(simulation, path, &SNAPSHOT, |file| {
        head(file)?;
        let mut of_pieces = Vec::new();
        for piece in layout.blocks() {
            let (group, shape) = (file.create_group(&group_of(&piece))?, backwards(piece.cells));
            let make = |&name: &&str| {
                if !output.compress {
                    return blocks::reserve(empty(&group), name, &shape);
                }
                // Every reader of HDF5 has these two filters. Higher levels take longer, and gain a few percent.
                let chunk = backwards(grid.block_holding(piece.origin).cells);
                empty(&group).chunk(chunk).shuffle().deflate(1).shape(shape).create(name).map(|_| 0)
            };
            of_pieces.push(names.iter().map(make).collect::<hdf5::Result<Vec<u64>>>()?);
        }
        places = grid.blocks().map(|block| of_pieces[layout.block_holding(block.origin).index].clone()).collect();
        Ok(())
    })?;
    if output.compress {
        begun.fill_in_turns(
            |block| fields.arrays(block),
            |file, block, arrays| {
                let piece = layout.block_holding(block.origin);
                let group = file.group(&group_of(&piece))?;
                let [x, y, z] =
                    [0, 1, 2].map(|a| block.origin[a] - piece.origin[a]..block.last()[a] + 1 - piece.origin[a]);
                names.iter().zip(arrays).try_for_each(|(name, array)| {
                    let array = ArrayView3::from_shape(backwards(block.cells), &array)?;
                    group.dataset(name)?.write_slice(array, (z.clone(), y.clone(), x.clone()))
                })
            },
        )?;
    } else {
        begun.fill(places, |block, places| {
            let piece = layout.block_holding(block.origin);
            let arrays = fields.arrays(block).into_iter().zip(places);
            arrays.flat_map(|(array, &place)| extents(&array, block, &piece, place, is_single)).collect()
        })?;
    }
    grid.team().on_first(|| {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        draft::write_bytes(
            &path.with_extension("xdmf"),
            xdmf::describe(&layout, simulation.state().time(), &file, &names, if is_single { 4 } else { 8 }),
        )
    })
}

fn backwards([x, y, z]: [usize; 3]) -> [usize; 3] {
    [z, y, x]
}

/// A block's `array` within that of a `piece`, which begins at `place`.
fn extents(array: &[f64], block: &Block, piece: &Block, place: u64, is_single: bool) -> Vec<Extent> {
    let run = if block.cells == piece.cells { block.count() } else { block.cells[0] };
    let of_run = |(number, values): (usize, &[f64])| {
        let bytes: Vec<u8> = if is_single {
            values.iter().flat_map(|&value| (value as f32).to_ne_bytes()).collect()
        } else {
            bytemuck::cast_slice(values).to_vec()
        };
        (place + (piece.offset_of(block.cell_at(number * run)) * bytes.len() / run) as u64, bytes)
    };
    array.chunks(run).enumerate().map(of_run).collect()
}

/// An array for each property, in cgs.
fn write_particles(file: &File, state: &State) -> hdf5::Result<()> {
    let particles = state.particles();
    let group = file.create_group(PARTICLES)?;
    let ids: Vec<u64> = particles.iter().map(|particle| particle.id).collect();
    group.new_dataset::<u64>().shape(ids.len()).create("id")?.write_raw(&ids)?;
    let put = |name: &str, value: &dyn Fn(&Particle) -> f64| {
        let values: Vec<f64> = particles.iter().map(value).collect();
        group.new_dataset::<f64>().shape(values.len()).create(name)?.write_raw(&values)
    };
    put("mass", &|particle| particle.mass)?;
    put("formed_mass", &|particle| particle.formed_mass)?;
    put("age", &|particle| state.time() - particle.birth)?;
    AXES.iter().enumerate().try_for_each(|(axis, name)| {
        put(&format!("position_{name}"), &|particle| particle.position[axis])?;
        put(&format!("velocity_{name}"), &|particle| particle.velocity[axis])
    })
}

/// Everything but the fields.
fn describe(file: &File, simulation: &Simulation) -> hdf5::Result<()> {
    let grid = &simulation.case().grid;
    let blocks: Vec<Block> = grid.unhalved().blocks().collect();
    let format = file.create_group("gridded_data_format")?;
    scalar(&format, "format_version", 1.0)?;
    text(&format, "data_software", "Photism")?;
    text(&format, "data_software_version", VERSION)?;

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
    scalar(&parameters, "current_time", simulation.state().time())?;
    let mut identity = DefaultHasher::new();
    (simulation.case().to_toml(), simulation.state().steps()).hash(&mut identity);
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
