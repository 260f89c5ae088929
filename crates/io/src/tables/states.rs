//! Tables of states, read some rows at a time.

use std::path::{Path, PathBuf};

use photism_calculators::columns::{self, GIVEN, OUTSIDE_FIELDS};
use photism_core::{Exposure, Model, State};

use super::table::TableFile;
use crate::error::FileError;
use photism_sim::{Error, Untested, remark, warning};

/// Rows held in memory at once.
const ROWS_AT_ONCE: usize = 1 << 15;
/// The column in which `equilibrium` and `pdr` give the light outside, in every band.
const OUTSIDE_LIGHT: &str = "chi_0";

/// One row of the table.
pub struct Row {
    /// With defaults for the columns that the table lacks.
    pub state: State,
    /// If the state is to be shielded, the values of [`OUTSIDE_FIELDS`].
    pub outside: Option<[f64; OUTSIDE_FIELDS.len()]>,
    /// Its line in the file, for errors.
    pub line: u64,
    /// The cells of the columns that are passed through.
    pub passed: Vec<String>,
}

/// Reads a table of states, some rows at a time.
pub struct Reader {
    path: PathBuf,
    table: TableFile,
    /// The places of the columns that are passed through.
    passed: Vec<usize>,
    exposure: Exposure,
    /// Whether a calculator wrote the table.
    is_result: bool,
    untested: Untested,
}

impl Reader {
    /// States that are to be shielded get the light and cosmic rays outside them, where the table has those too.
    pub fn open(path: &Path, exposure: Exposure) -> Result<Self, Error> {
        let outside = [&OUTSIDE_FIELDS[..], &[OUTSIDE_LIGHT]].concat();
        let known = [&GIVEN[..], if exposure == Exposure::Shielded { &outside } else { &[] }].concat();
        let mut table = TableFile::open(path, &known, 2)?;
        let is_passed = |&place: &usize| {
            let is_read = table.places.iter().any(|known| known.1 == Some(place) && known.0 != OUTSIDE_LIGHT);
            !is_read && !columns::is_result(&table.header[place])
        };
        let mut passed: Vec<usize> = (0..table.header.len()).filter(is_passed).collect();
        passed.retain(|&place| place > 0 || !table.is_filler(place));
        for &place in passed.iter().filter(|&&place| !outside.contains(&table.header[place].as_str())) {
            table.remark_on_passing(place, GIVEN.len());
        }
        let of_outside = &table.places[GIVEN.len()..];
        let used: Vec<&str> = of_outside.iter().filter(|known| known.1.is_some()).map(|known| known.0).collect();
        if !used.is_empty() {
            remark!("{}: shielding starts from the values outside the gas, in {}", path.display(), used.join(", "));
        }
        let is_result = table.header.iter().any(|name| columns::is_result(name));
        Ok(Self { path: path.into(), table, passed, exposure, is_result, untested: Untested::default() })
    }

    /// Gives `state` the light and cosmic rays outside it, from a row's numbers after those of [`GIVEN`].
    fn expose(&self, state: &mut State, given: &[Option<f64>]) -> Result<[f64; OUTSIDE_FIELDS.len()], String> {
        let conditions = &mut state.conditions;
        if self.is_result && given.iter().all(Option::is_none) && conditions.chi_h2 < conditions.chi_lw {
            return Err(columns::SHIELDED_ALREADY.into());
        }
        let light = given[OUTSIDE_FIELDS.len()];
        for ((field, name), given) in columns::shielded_fields(conditions).into_iter().zip(OUTSIDE_FIELDS).zip(given) {
            *field = given.or(light.filter(|_| name.starts_with("chi"))).unwrap_or(*field);
        }
        conditions.validate().map_err(|cause| format!("outside the gas, {cause}"))?;
        Ok(columns::shielded_fields(conditions).map(|field| *field))
    }

    /// Whether the table gives this quantity.
    pub fn has(&self, name: &str) -> bool {
        self.table.has(name)
    }

    /// The headings of the columns that are passed through.
    pub fn passed_names(&self) -> impl Iterator<Item = &str> {
        self.passed.iter().map(|&place| self.table.header[place].as_str())
    }

    /// The next rows; none at the end.
    pub fn next_rows(&mut self, model: &Model) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while rows.len() < ROWS_AT_ONCE
            && let Some(mut record) = self.table.next()?
        {
            let mistake = |cause: String| Error::at_line(&self.path, record.line, cause);
            let mut state = columns::state(model, std::array::from_fn(|i| record.known[i])).map_err(mistake)?;
            let outside =
                (self.exposure == Exposure::Shielded).then(|| self.expose(&mut state, &record.known[GIVEN.len()..]));
            let outside = outside.transpose().map_err(mistake)?;
            for doubt in self.untested.new_in_state(&state) {
                warning!("{}", Error::at_line(&self.path, record.line, doubt));
            }
            let passed = self.passed.iter().map(|&place| std::mem::take(&mut record.cells[place])).collect();
            rows.push(Row { state, outside, line: record.line, passed });
        }
        Ok(rows)
    }
}
