//! Tables of particles: those that a case starts from, and `stars.csv`. One time's rows of the second serve as the first.

use std::path::Path;

use photism_core::constants::{KM, M_SUN, MYR, PC};
use photism_sim::case::TakeSource;
use photism_sim::{Error, State};
use toml::{Table, Value};

use super::sources::name_unknown_columns;
use super::table::TableFile;
use crate::error::FileError;

/// The first four are required.
const COLUMNS: [&str; 11] =
    ["x_pc", "y_pc", "z_pc", "mass_Msun", "vx_kms", "vy_kms", "vz_kms", "age_Myr", "time_Myr", "step", "id"];

pub(crate) const HEADER: &str = "step,time_Myr,id,mass_Msun,age_Myr,x_pc,y_pc,z_pc,vx_kms,vy_kms,vz_kms\n";

/// A row under [`HEADER`] for each particle.
pub(crate) fn rows(state: &State) -> String {
    let mut text = String::new();
    for particle in state.particles() {
        text += &format!("{},{:.16e},{}", state.steps(), state.time() / MYR, particle.id);
        let own = [particle.mass / M_SUN, (state.time() - particle.birth) / MYR];
        let values = own.into_iter().chain(particle.position.map(|x| x / PC)).chain(particle.velocity.map(|v| v / KM));
        text.extend(values.map(|value| format!(",{value:.16e}")));
        text.push('\n');
    }
    text
}

/// Hands `take` each row as the keys of a `[[star]]`.
pub(crate) fn read(path: &Path, take: TakeSource) -> Result<(), Error> {
    let mut file = TableFile::open(path, &COLUMNS, 4)?;
    name_unknown_columns(&file, path, &COLUMNS)?;
    let mut first_time = None;
    while let Some(record) = file.next()? {
        let [x, y, z, mass, vx, vy, vz, age, time] = std::array::from_fn(|i| record.known[i].unwrap_or(0.0));
        if *first_time.get_or_insert(time) != time {
            return Err(Error::at_line(path, record.line, "time_Myr changes here; keep only the rows of one time"));
        }
        let quantity = |value: f64, unit: &str| Value::from(format!("{value:?} {unit}"));
        let vector = |values: [f64; 3], unit: &str| Value::Array(values.map(|value| quantity(value, unit)).into());
        let keys = Table::from_iter([
            ("position".into(), vector([x, y, z], "pc")),
            ("velocity".into(), vector([vx, vy, vz], "km/s")),
            ("mass".into(), quantity(mass, "Msun")),
            ("age".into(), quantity(age, "Myr")),
        ]);
        take(keys).map_err(|cause| Error::at_line(path, record.line, cause))?;
    }
    first_time.map(drop).ok_or_else(|| Error::Input(format!("{} has no rows", path.display())))
}
