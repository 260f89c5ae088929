//! Tables of sources.

use std::path::Path;

use photism_calculators::words::nearest;
use photism_sim::case::TakeSource;
use photism_sim::{Error, remark};
use toml::{Table, Value};

use super::table::TableFile;
use crate::error::FileError;

/// The columns of a table of sources. After the position's, each is a key of `[[source]]` and its unit.
const COLUMNS: [&str; 11] = [
    "x_pc",
    "y_pc",
    "z_pc",
    "Q",
    "L_LyC_Lsun",
    "L_FUV_Lsun",
    "L_PE_Lsun",
    "L_LW_Lsun",
    "L_OPT_Lsun",
    "cluster_mass_Msun",
    "birth_Myr",
];

/// Refuses a column that is probably a slip, and remarks on any other that is unknown.
pub(super) fn name_unknown_columns(file: &TableFile, path: &Path, columns: &[&'static str]) -> Result<(), Error> {
    for (place, name) in file.header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        if file.places.iter().all(|known| known.1 != Some(place)) {
            let without_unit = columns
                .iter()
                .copied()
                .find(|column| column.rsplit_once('_').is_some_and(|(key, _)| name.starts_with(key) && key.len() > 1));
            if let Some(meant) = without_unit.or_else(|| nearest(name, columns.iter().copied())) {
                return Err(Error::Input(format!(
                    "{}: the column {name:?} is unknown; did you mean `{meant}`?",
                    path.display()
                )));
            }
            remark!("{}: the column {name:?} is unknown, and is left out", path.display());
        }
    }
    Ok(())
}

/// Hands `take` each row as the keys of a `[[source]]`. A zero stands for a value that is not given.
pub(crate) fn read(path: &Path, take: TakeSource) -> Result<(), Error> {
    let mut file = TableFile::open(path, &COLUMNS, 3)?;
    name_unknown_columns(&file, path, &COLUMNS)?;
    let mut has_rows = false;
    while let Some(record) = file.next()? {
        let position = record.known[..3].iter().flatten().map(|x| Value::from(format!("{x:?} pc"))).collect();
        let mut keys = Table::from_iter([("position".into(), Value::Array(position))]);
        for (column, value) in COLUMNS.iter().zip(&record.known).skip(3) {
            let (key, unit) = column.rsplit_once('_').unwrap_or((column, "/s"));
            keys.extend(
                value.filter(|&value| value != 0.0).map(|value| (key.into(), format!("{value:?} {unit}").into())),
            );
        }
        take(keys).map_err(|cause| Error::at_line(path, record.line, cause))?;
        has_rows = true;
    }
    if has_rows { Ok(()) } else { Err(Error::Input(format!("{} has no rows", path.display()))) }
}
