//! The arrays that a simulation carries from step to step. An array exists only by its name here, or in its
//! operator's list, so no checkpoint can leave one out.

use photism_hydro::state::{Layout, PLAIN, Wall};
use photism_mesh::{Block, Field};
use rayon::prelude::*;

use crate::case::Case;
use crate::error::Error;

/// In cells, and in the order of [`photism_hydro::state`].
const CONSERVED: [&str; PLAIN] =
    ["density", "momentum_x", "momentum_y", "momentum_z", "energy", "density_HI", "density_HII", "density_H2"];
/// Advected, where they differ from place to place.
const PASSIVE_SCALARS: [&str; 2] = ["density_z_gas", "density_z_dust"];
/// On faces.
const MAGNETIC: [&str; 6] =
    ["lower_field_x", "lower_field_y", "lower_field_z", "upper_field_x", "upper_field_y", "upper_field_z"];
/// What a cell keeps from one step of chemistry to the next, without advecting it. Electrons other than those of H+
/// only split the pressure into temperature and particles, which the next step sets right.
const UNADVECTED: [&str; 2] = ["other_electrons", "x_CI"];
pub(crate) const OTHER_ELECTRONS: usize = 0;
pub(crate) const ATOMIC_CARBON: usize = 1;
pub(crate) const UNADVECTED_COUNT: usize = UNADVECTED.len();
/// The fluid's variables before the magnetic field, if it has the passive scalars.
pub(crate) const WITH_SCALARS: usize = PLAIN + PASSIVE_SCALARS.len();

/// km/s/pc. Chemistry reads it, if an operator provides it.
pub(crate) const VELOCITY_GRADIENT: OwnField = OwnField { name: "velocity_gradient", unit_in_snapshots: None };

/// An array that an operator declares, with a value in each cell.
#[derive(Clone, Copy)]
pub struct OwnField {
    pub(crate) name: &'static str,
    /// As yt spells it; `None` keeps the array out of snapshots.
    pub(crate) unit_in_snapshots: Option<&'static str>,
}

/// The operators' arrays.
pub(crate) struct OwnFields(Vec<(OwnField, Field)>);

impl OwnFields {
    pub fn get(&self, wanted: OwnField) -> Option<&Field> {
        self.iter().find(|(declared, _)| declared.name == wanted.name).map(|(_, field)| field)
    }

    pub fn get_mut(&mut self, wanted: OwnField) -> &mut Field {
        let found = self.0.iter_mut().find(|(declared, _)| declared.name == wanted.name);
        &mut found.expect("an operator uses the fields that it declares").1
    }

    pub fn iter(&self) -> impl Iterator<Item = &(OwnField, Field)> {
        self.0.iter()
    }
}

/// The gas on the grid.
#[derive(Clone)]
pub(crate) struct ConservedGas {
    /// The conserved variables.
    pub fluid: Field,
    pub unadvected: Field,
}

/// One block's arrays of [`ConservedGas`].
#[derive(Clone, Copy)]
pub(crate) struct BlockGas<T> {
    pub fluid: T,
    pub unadvected: T,
}

impl BlockGas<&mut [f64]> {
    pub fn as_ref(&self) -> BlockGas<&[f64]> {
        BlockGas { fluid: self.fluid, unadvected: self.unadvected }
    }
}

impl ConservedGas {
    pub fn block(&self, block: &Block) -> BlockGas<&[f64]> {
        BlockGas { fluid: self.fluid.block(block.index), unadvected: self.unadvected.block(block.index) }
    }

    /// This rank's blocks, on rayon's threads.
    pub fn par_blocks(&self) -> impl IndexedParallelIterator<Item = (Block, BlockGas<&[f64]>)> {
        self.fluid.par_blocks().map(|(block, _)| (block, self.block(&block)))
    }

    pub fn par_blocks_mut(&mut self) -> impl IndexedParallelIterator<Item = (Block, BlockGas<&mut [f64]>)> {
        let blocks = self.fluid.par_blocks_mut().zip(self.unadvected.par_blocks_mut());
        blocks.map(|((block, fluid), (_, unadvected))| (block, BlockGas { fluid, unadvected }))
    }
}

pub(crate) struct Fields {
    layout: Layout,
    pub gas: ConservedGas,
    pub own: OwnFields,
}

fn built_in_names(layout: Layout) -> impl Iterator<Item = &'static str> {
    let magnetic = MAGNETIC.into_iter().filter(move |_| layout.magnetic);
    CONSERVED.into_iter().chain(PASSIVE_SCALARS.into_iter().take(layout.tracers)).chain(magnetic).chain(UNADVECTED)
}

impl Fields {
    /// Zeros.
    pub fn new(case: &Case, own: Vec<OwnField>) -> Self {
        let layout = case.layout();
        let gas = ConservedGas {
            fluid: layout.fluid(&case.grid, case.fluid.walls.unwrap_or([Wall::Along; 3])),
            unadvected: Field::new(&case.grid, UNADVECTED_COUNT),
        };
        let own = OwnFields(own.into_iter().map(|declared| (declared, Field::new(&case.grid, 1))).collect());
        let fields = Self { layout, gas, own };
        assert_eq!(fields.names().len(), fields.all().map(Field::variables).sum::<usize>(), "every array has a name");
        fields
    }

    /// The arrays without the operators' own.
    pub fn built_in_count(layout: Layout) -> usize {
        built_in_names(layout).count()
    }

    /// Of the variables of [`Fields::all`], in order.
    pub fn names(&self) -> Vec<&'static str> {
        built_in_names(self.layout).chain(self.own.iter().map(|(declared, _)| declared.name)).collect()
    }

    pub fn all(&self) -> impl Iterator<Item = &Field> {
        // With every member named, a new one does not compile until it is listed.
        let Self { layout: _, gas: ConservedGas { fluid, unadvected }, own } = self;
        [fluid, unadvected].into_iter().chain(own.iter().map(|(_, field)| field))
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Field> {
        let Self { layout: _, gas: ConservedGas { fluid, unadvected }, own } = self;
        [fluid, unadvected].into_iter().chain(own.0.iter_mut().map(|(_, field)| field))
    }

    /// Sets every array in this rank's blocks to what `read` gives for its name.
    pub fn fill_by_name(&mut self, read: impl Fn(&str, &Block) -> Result<Vec<f64>, Error>) -> Result<(), Error> {
        let mut names = self.names().into_iter();
        self.all_mut().try_for_each(|field| fill_by_name(field, &mut names, &read))
    }
}

/// Sets the variables of `field` in this rank's blocks to what `read` gives for the first of `names`.
pub(crate) fn fill_by_name(
    field: &mut Field,
    names: impl IntoIterator<Item = &'static str>,
    read: impl Fn(&str, &Block) -> Result<Vec<f64>, Error>,
) -> Result<(), Error> {
    let blocks: Vec<Block> = field.grid().own_blocks().collect();
    for (variable, name) in names.into_iter().take(field.variables()).enumerate() {
        for block in &blocks {
            let array = &mut field.block_mut(block.index)[variable * block.count()..][..block.count()];
            array.copy_from_slice(&read(name, block)?);
        }
    }
    Ok(())
}
