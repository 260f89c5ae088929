//! A snapshot, read back a box at a time.

use std::path::Path;

use photism_core::constants::{KM, MYR};
use photism_mesh::Block;

use crate::hdf::arrays::Arrays;
use crate::hdf::format::SNAPSHOT;
use photism_calculators::words::suggestion;
use photism_sim::{Case, Error};

/// Quantities that follow from a snapshot's fields, in the units that people draw them in.
const DERIVED: [(&str, &[&str]); 4] = [
    ("n_H", &["density"]),
    ("molecular", &["x_H2"]),
    ("speed", &["velocity_x", "velocity_y", "velocity_z"]),
    ("field_strength", &["magnetic_field_x", "magnetic_field_y", "magnetic_field_z"]),
];

/// An open snapshot.
pub struct Stored {
    arrays: Arrays,
    /// The one that wrote it.
    pub case: Case,
    /// Its time.
    pub time_myr: f64,
}

impl Stored {
    /// Reads its case and time. Fields are read on demand.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let arrays = Arrays::open_own(path, &SNAPSHOT)?;
        Ok(Self { case: arrays.case()?, time_myr: arrays.time()? / MYR, arrays })
    }

    /// A field, or `n_H`, `molecular`, `speed` in km/s or `field_strength` in µG.
    pub fn read(&self, name: &str, cells: &Block) -> Result<Vec<f64>, Error> {
        let scaled =
            |name: &str, factor: f64| Ok(self.arrays.read(name, cells)?.iter().map(|value| value * factor).collect());
        let length = |vector: &str, factor: f64| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| self.arrays.read(&format!("{vector}_{axis}"), cells));
            Ok(x?.iter().zip(y?).zip(z?).map(|((x, y), z)| x.hypot(y).hypot(z) * factor).collect())
        };
        match name {
            "n_H" if self.has("density") => scaled("density", self.case.mass_per_h().recip()),
            "molecular" => scaled("x_H2", 2.0),
            "speed" => length("velocity", KM.recip()),
            "field_strength" => length("magnetic_field", 1e6),
            _ => self.arrays.read(name, cells),
        }
    }

    /// One property of its particles, in cgs; empty if it has none.
    pub fn of_particles(&self, name: &str) -> Result<Vec<f64>, Error> {
        self.arrays.of_particles(name)
    }

    /// Whether it stores a field.
    pub fn has(&self, name: &str) -> bool {
        self.arrays.has(name)
    }

    /// Of the fields that it stores.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.arrays.names.iter().map(String::as_str)
    }

    /// The boxes that it is stored in.
    pub fn blocks(&self) -> &[Block] {
        &self.arrays.pieces
    }

    /// An error that names it.
    pub fn mistake(&self, cause: &str) -> Error {
        self.arrays.mistake(cause)
    }

    /// That of a stored field, as yt spells it; empty for a derived one; and an error if it can give neither.
    pub fn unit(&self, name: &str) -> Result<String, Error> {
        let derivable = DERIVED.into_iter().filter(|(_, sources)| sources.iter().all(|source| self.has(source)));
        let derived = derivable.map(|(derived, _)| derived).filter(|derived| !self.has(derived));
        let known: Vec<&str> = derived.chain(self.names()).collect();
        if self.has(name) {
            self.arrays.unit(name)
        } else if known.contains(&name) {
            Ok(String::new())
        } else {
            let hint = suggestion(name, known.iter().copied());
            Err(self.mistake(&format!("it has no field {name:?}{hint}\n  it has: {}", known.join(", "))))
        }
    }
}
