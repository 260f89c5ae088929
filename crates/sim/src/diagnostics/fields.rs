//! The fields that follow from the state, as snapshots have them. A new one is one line of [`DERIVED`].

use photism_calculators::words::suggestion;
use photism_core::Species;
use photism_mesh::{Block, Field};
use rayon::prelude::*;

use crate::case::Case;
use crate::error::Error;
use crate::state::State;
use crate::state::cells::Cell;
use crate::thermal::model::species;

#[derive(Clone, Copy)]
enum Value {
    Cell(fn(&State, &Cell) -> f64),
    /// Of those that are in equilibrium, which takes longer.
    Species(fn(&Species) -> f64),
    Block(fn(&State, &Block) -> Vec<f64>),
}

#[derive(Clone, Copy)]
struct Derived {
    name: &'static str,
    /// As yt spells it.
    unit: &'static str,
    exists: fn(&State) -> bool,
    value: Value,
}

const fn of_cell(
    name: &'static str,
    unit: &'static str,
    exists: fn(&State) -> bool,
    value: fn(&State, &Cell) -> f64,
) -> Derived {
    Derived { name, unit, exists, value: Value::Cell(value) }
}

const fn of_species(name: &'static str, unit: &'static str, value: fn(&Species) -> f64) -> Derived {
    Derived { name, unit, exists: |state| state.thermal.microphysics().is_some(), value: Value::Species(value) }
}

const ALWAYS: fn(&State) -> bool = |_| true;
const IF_MAGNETIC: fn(&State) -> bool = |state| state.eos.layout.magnetic;
const IF_VARYING: fn(&State) -> bool = |state| state.eos.has_scalars();
const IF_LIT: fn(&State) -> bool = |state| state.thermal.evolves() || state.case.has_rays();
const DIMENSIONLESS: &str = "dimensionless";

const DERIVED: &[Derived] = &[
    of_cell("density", "g/cm**3", ALWAYS, |_, cell| cell.density),
    of_cell("n_H", "1/cm**3", ALWAYS, |_, cell| cell.conditions.n_h),
    of_cell("number_density", "1/cm**3", ALWAYS, |state, cell| cell.conditions.n_h * state.eos.particles(&cell.gas)),
    of_cell("velocity_x", "cm/s", ALWAYS, |_, cell| cell.velocity[0]),
    of_cell("velocity_y", "cm/s", ALWAYS, |_, cell| cell.velocity[1]),
    of_cell("velocity_z", "cm/s", ALWAYS, |_, cell| cell.velocity[2]),
    of_cell("pressure", "erg/cm**3", ALWAYS, |_, cell| cell.pressure),
    of_cell("temperature", "K", ALWAYS, |_, cell| cell.gas.temperature),
    of_cell("x_HI", DIMENSIONLESS, ALWAYS, |_, cell| cell.gas.x_hi),
    of_cell("x_H2", DIMENSIONLESS, ALWAYS, |_, cell| cell.gas.x_h2),
    of_cell("x_HII", DIMENSIONLESS, ALWAYS, |_, cell| cell.gas.x_hii),
    of_cell("x_e", DIMENSIONLESS, ALWAYS, |_, cell| cell.gas.x_e),
    of_cell("magnetic_field_x", "gauss", IF_MAGNETIC, |_, cell| cell.magnetic_field[0]),
    of_cell("magnetic_field_y", "gauss", IF_MAGNETIC, |_, cell| cell.magnetic_field[1]),
    of_cell("magnetic_field_z", "gauss", IF_MAGNETIC, |_, cell| cell.magnetic_field[2]),
    of_cell("z_gas", DIMENSIONLESS, IF_VARYING, |_, cell| cell.conditions.z_gas),
    of_cell("z_dust", DIMENSIONLESS, IF_VARYING, |_, cell| cell.conditions.z_dust),
    of_cell("chi_PE", DIMENSIONLESS, IF_LIT, |_, cell| cell.conditions.chi_pe),
    of_cell("chi_LW", DIMENSIONLESS, IF_LIT, |_, cell| cell.conditions.chi_lw),
    of_cell("chi_H2", DIMENSIONLESS, IF_LIT, |_, cell| cell.conditions.chi_h2),
    of_cell("zeta_HI", "1/s", IF_LIT, |state, cell| cell.conditions.lyc_flux * state.case.model.parameters().sigma_hi),
    of_cell("xi_cr", "1/s", IF_LIT, |_, cell| cell.conditions.xi_cr),
    of_species("x_CO", DIMENSIONLESS, |species| species.x_co),
    of_species("x_CII", DIMENSIONLESS, |species| species.x_cii),
    of_species("T_dust", "K", |species| species.t_dust),
    Derived {
        name: "gravitational_potential",
        unit: "erg/g",
        exists: |state| state.gravity.exists(),
        value: Value::Block(|state, block| state.gravity.potential(&state.case.grid, block)),
    },
];

/// Refuses an `output.fields` that is empty, or has a name that no snapshot has.
pub(crate) fn require_known(case: &Case) -> Result<(), Error> {
    let Some(names) = &case.tables.output.fields else { return Ok(()) };
    let known = DERIVED.iter().map(|field| field.name);
    let cause = match names.iter().find(|name| !known.clone().any(|known| known == *name)) {
        Some(name) => format!("there is no field {name:?}{}", suggestion(name, known.clone())),
        None if names.is_empty() => "it is empty; output.snapshots = 0 writes none".into(),
        None => return Ok(()),
    };
    Err(case.mistake("output.fields", format!("{cause}\n  there are: {}", known.collect::<Vec<_>>().join(", "))))
}

/// Of those in `output.fields` that this run does not have.
pub(crate) fn warn_of_absent(state: &State) {
    let is_chosen = |name: &&str| state.case.tables.output.fields.iter().flatten().any(|chosen| chosen == name);
    let absent = DERIVED.iter().filter(|field| !(field.exists)(state)).map(|field| field.name);
    let absent: Vec<&str> = absent.filter(is_chosen).collect();
    if !absent.is_empty() {
        state.case.warn("output.fields", format!("this run has no {}", absent.join(", ")));
    }
}

/// Some fields of a state: derived ones, then those of its operators.
pub struct SnapshotFields<'a> {
    state: &'a State,
    derived: Vec<Derived>,
    own: Vec<(&'static str, &'static str, &'a Field)>,
}

impl<'a> SnapshotFields<'a> {
    /// All that the state has.
    pub fn all(state: &'a State) -> Self {
        let own = state.fields.own.iter();
        Self {
            state,
            derived: DERIVED.iter().filter(|field| (field.exists)(state)).copied().collect(),
            own: own
                .filter_map(|(declared, field)| Some((declared.name, declared.unit_in_snapshots?, field)))
                .collect(),
        }
    }

    /// Those that `output.fields` names, or else all.
    pub fn chosen(state: &'a State) -> Self {
        let mut fields = Self::all(state);
        if let Some(names) = &state.case.tables.output.fields {
            fields.retain(|name| names.iter().any(|chosen| chosen == name));
        }
        fields
    }

    fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.derived.retain(|field| is_kept(field.name));
        self.own.retain(|(name, ..)| is_kept(name));
    }

    /// The one with this `name`.
    pub fn only(state: &'a State, name: &str) -> Result<Self, Error> {
        let mut fields = Self::all(state);
        let known: Vec<&str> = fields.names_and_units().map(|(name, _)| name).collect();
        if !known.contains(&name) {
            let hint = suggestion(name, known.iter().copied());
            return Err(Error::Input(format!("there is no field {name:?}{hint}\n  there are: {}", known.join(", "))));
        }
        fields.retain(|other| other == name);
        Ok(fields)
    }

    /// In order, with units as yt spells them.
    pub fn names_and_units(&self) -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
        let derived = self.derived.iter().map(|field| (field.name, field.unit));
        derived.chain(self.own.iter().map(|&(name, unit, _)| (name, unit)))
    }

    /// Their arrays in one of this rank's blocks.
    pub fn arrays(&self, block: &Block) -> Vec<Vec<f64>> {
        let state = self.state;
        let context = state.context();
        let needs_species = self.derived.iter().any(|field| matches!(field.value, Value::Species(_)));
        let whole =
            |field: &Derived| if let Value::Block(values) = field.value { values(state, block) } else { Vec::new() };
        let mut arrays: Vec<Vec<f64>> = self.derived.iter().map(whole).collect();
        let mut cells = Vec::new();
        state.read_block(block, |chunk| {
            cells.clear();
            cells.extend((0..chunk.count).map(|i| Cell::of(&context, block, chunk, i)));
            let species =
                if needs_species { species(&*state.thermal, chunk.gas(), chunk.conditions()) } else { Vec::new() };
            for (array, field) in arrays.iter_mut().zip(&self.derived) {
                match field.value {
                    Value::Cell(value) => array.extend(cells.iter().map(|cell| value(state, cell))),
                    Value::Species(value) => array.extend(species.iter().map(value)),
                    Value::Block(_) => {}
                }
            }
        });
        arrays.extend(self.own.iter().map(|(.., field)| field.block(block.index).to_vec()));
        arrays
    }
}

impl State {
    /// A field as a snapshot would have it, in cgs, for the whole grid with x running fastest.
    pub fn field(&self, name: &str) -> Result<Vec<f64>, Error> {
        let field = SnapshotFields::only(self, name)?;
        let whole = self.whole();
        let mut values = vec![f64::NAN; whole.count()];
        let blocks: Vec<Block> = self.case.grid.own_blocks().collect();
        // A few blocks at a time, so that there is no second copy.
        for some in blocks.chunks(rayon::current_num_threads()) {
            let arrays: Vec<_> = some.par_iter().map(|block| field.arrays(block).swap_remove(0)).collect();
            for (block, array) in some.iter().zip(arrays) {
                for (row, cells) in array.chunks(block.cells[0]).enumerate() {
                    let first = whole.offset_of(block.cell_at(row * block.cells[0]));
                    values[first..first + cells.len()].copy_from_slice(cells);
                }
            }
        }
        Ok(values)
    }
}
