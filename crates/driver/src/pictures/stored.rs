//! A snapshot, read back a box at a time.

use std::path::Path;

use photism_core::constants::{KM, M_H, MYR};
use photism_mesh::Block;

use super::planes::Look;
use crate::error::suggestion;
use crate::input::arrays::Arrays;
use crate::output::snapshot;
use crate::plot::Colours;
use crate::{Case, Error};

/// Quantities that follow from a snapshot's fields, in the units that people draw them in.
const DERIVED: [&str; 4] = ["n_H", "molecular", "speed", "field_strength"];

pub(crate) struct Stored {
    pub arrays: Arrays,
    pub case: Case,
    pub time_myr: f64,
}

impl Stored {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let arrays = Arrays::open_own(path, &snapshot::KIND)?;
        Ok(Self { case: arrays.case()?, time_myr: arrays.time()? / MYR, arrays })
    }

    /// A field, or one of [`DERIVED`].
    pub fn read(&self, name: &str, cells: &Block) -> Result<Vec<f64>, Error> {
        let scaled =
            |name: &str, factor: f64| Ok(self.arrays.read(name, cells)?.iter().map(|value| value * factor).collect());
        let length = |vector: &str, factor: f64| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| self.arrays.read(&format!("{vector}_{axis}"), cells));
            Ok(x?.iter().zip(y?).zip(z?).map(|((x, y), z)| x.hypot(y).hypot(z) * factor).collect())
        };
        match name {
            "n_H" => scaled("density", (self.case.model.parameters().mu_h * M_H).recip()),
            "molecular" => scaled("x_H2", 2.0),
            "speed" => length("velocity", KM.recip()),
            "field_strength" => length("magnetic_field", 1e6),
            _ => self.arrays.read(name, cells),
        }
    }

    pub(super) fn look(&self, name: &str) -> Result<Look, Error> {
        let [density, temperature, ionized, molecular] = Look::of_gas();
        Ok(match name {
            "n_H" => density,
            "temperature" => temperature,
            "x_HII" => ionized,
            "molecular" => molecular,
            "speed" => Look::new("speed [km/s]", Colours::Heat, 4.0),
            "field_strength" if self.arrays.has("magnetic_field_x") => {
                Look::new("magnetic field [µG]", Colours::Viridis, 3.0)
            }
            "chi_PE" if self.arrays.has(name) => Look::new("far-ultraviolet field [Draine]", Colours::Heat, 6.0),
            _ if self.arrays.has(name) => match self.arrays.unit(name)?.as_str() {
                "dimensionless" => Look::new(name, Colours::Viridis, 6.0),
                unit => Look::new(&format!("{name} [{}]", unit.replace("**3", "³")), Colours::Viridis, 6.0),
            },
            _ => {
                let derived = DERIVED.into_iter().filter(|derived| *derived != name && !self.arrays.has(derived));
                let known: Vec<&str> = derived.chain(self.arrays.names.iter().map(String::as_str)).collect();
                let hint = suggestion(name, known.iter().copied());
                return Err(self
                    .arrays
                    .mistake(format!("it has no field {name:?}{hint}\n  it has: {}", known.join(", "))));
            }
        })
    }
}
