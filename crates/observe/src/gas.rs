//! Where the cells come from.

use photism_core::Parameters;
use photism_core::constants::C_LIGHT;
use photism_mesh::{Block, Grid};

use crate::error::Error;

pub(crate) const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];
/// The components' names.
pub const MAGNETIC_FIELD: [&str; 3] = ["magnetic_field_x", "magnetic_field_y", "magnetic_field_z"];

/// The gas to be observed: a snapshot, or a simulation in memory. Its fields have a snapshot's names, and are in cgs.
pub trait Gas {
    /// Its cells. If it shears, velocities are departures from its flow.
    fn grid(&self) -> &Grid;
    /// For the abundances of carbon and oxygen.
    fn parameters(&self) -> &Parameters;
    /// Whether it can give a field.
    fn has(&self, field: &str) -> bool;
    /// A field in a box of cells, with x running fastest; or why not.
    fn read(&self, field: &str, cells: &Block) -> Result<Vec<f64>, String>;
}

pub(crate) fn require_fields(gas: &dyn Gas, fields: impl IntoIterator<Item = &'static str>) -> Result<(), Error> {
    let missing: Vec<_> = fields.into_iter().filter(|field| !gas.has(field)).collect();
    if missing.is_empty() { Ok(()) } else { Err(Error::Missing(missing)) }
}

/// [`Gas::read`], which refuses values that no gas has, and clears what rounding has left below zero.
pub(crate) fn read(gas: &dyn Gas, field: &str, cells: &Block) -> Result<Vec<f64>, Error> {
    const ROUNDING: f64 = 1e-6;
    // Products of such values stay within single precision.
    const HUGE: f64 = 1e15;
    let (allowed, is_signed) = match field {
        "temperature" => (1e-3..HUGE, false),
        _ if VELOCITY.contains(&field) => (-C_LIGHT..C_LIGHT, true),
        _ if MAGNETIC_FIELD.contains(&field) => (-HUGE..HUGE, true),
        _ => (-ROUNDING..HUGE, false),
    };
    let mut values = gas.read(field, cells).map_err(Error::Unreadable)?;
    if let Some(offset) = values.iter().position(|value| !allowed.contains(value)) {
        return Err(Error::Unphysical(format!(
            "`{field}` is {:e} in the cell {:?}",
            values[offset],
            cells.cell_at(offset)
        )));
    }
    if !is_signed {
        values.iter_mut().for_each(|value| *value = value.max(0.0));
    }
    Ok(values)
}

/// Some fields in a box of cells.
pub(crate) struct Fields(Vec<(&'static str, Vec<f64>)>);

impl Fields {
    pub fn read(gas: &dyn Gas, names: &[&'static str], cells: &Block) -> Result<Self, Error> {
        names.iter().map(|&name| Ok((name, read(gas, name, cells)?))).collect::<Result<_, _>>().map(Self)
    }

    /// Each is empty unless it was read.
    pub fn get<const N: usize>(&self, names: [&str; N]) -> [&[f64]; N] {
        names.map(|name| self.0.iter().find(|field| field.0 == name).map_or(&[][..], |field| &field.1))
    }
}
