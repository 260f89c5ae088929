//! `lines`.

use photism_lines::{BuiltIn, Solver, Species};

use super::states::{known_columns, name_of_state};
use super::{Answer, Input, Options, Selection, named};
use crate::lines::{self, Cloud, Doubts, GEOMETRIES, GIVEN, LABELS, REQUIRED, RESULTS};
use crate::{Error, Threads, names};

const STATES_PER_TASK: usize = 256;

/// The unit of a column that a table of clouds may give.
pub fn unit_of_cloud(name: &str) -> Option<&'static str> {
    GIVEN.into_iter().find(|known| known.eq_ignore_ascii_case(name)).map(|known| match known {
        "T" => "K",
        "column" => "cm**-2",
        "fwhm_kms" => "km/s",
        _ => "cm**-3",
    })
}

/// Each line of each state. The option `species` is a built-in one or, beside the text `lamda`, that file's name.
pub fn lines(inputs: &[Input], shape: &[usize], mut options: Options) -> Result<Answer, Error> {
    let name = options.texts("species")?.unwrap_or_default().join(",");
    let read = options.texts("lamda")?.map(|text| Species::from_lamda(&text.concat())).transpose();
    let read = read.map_err(|error| Error::Input(format!("{name}:{}: {}", error.line, error.cause)))?;
    let species = read.as_ref().or_else(|| lines::built_in(&name)).ok_or_else(|| {
        Error::Input(format!("species: {name:?} is no file, nor one of {}", BuiltIn::ALL.map(BuiltIn::name).join(", ")))
    })?;
    let geometry = options.texts("geometry")?.map_or(GEOMETRIES[0].0.into(), |words| words.join(","));
    let Some((_, geometry)) = GEOMETRIES.into_iter().find(|known| known.0 == geometry) else {
        let known = GEOMETRIES.map(|known| known.0).join(", ");
        return Err(Error::Input(format!("geometry: {geometry:?} is none of {known}")));
    };
    let threads = Threads(options.count("threads", 1..=4096)?.map(|count| count as u16));
    let names = [&LABELS[1..], &RESULTS].concat();
    let places = Selection(options.texts("columns")?).places(&names)?;
    options.finish()?;

    let count = shape.iter().product();
    let given = known_columns(inputs, GIVEN, REQUIRED, count)?;
    lines::require_partner(|name| inputs.iter().any(|input| input.name.eq_ignore_ascii_case(name)))
        .map_err(Error::Input)?;
    let solved = threads.try_map((0..count).step_by(STATES_PER_TASK), |first| {
        let mut solver = Solver::new(species);
        let solve = |row: usize| {
            let name = || name_of_state(shape, row);
            let cloud = Cloud::new(given.map(|values| values.map(|values| values[row.min(values.len() - 1)])));
            let cloud = cloud.map_err(|cause| Error::Input(format!("{}: {cause}", name())))?;
            Ok((cloud, cloud.lines(&mut solver, geometry, name)?))
        };
        (first..count.min(first + STATES_PER_TASK)).map(solve).collect::<Result<Vec<_>, Error>>()
    })?;

    let mut columns: Vec<_> = places.iter().map(|_| Vec::new()).collect();
    let mut doubts = Doubts::default();
    for (row, (cloud, emission)) in solved.into_iter().flatten().enumerate() {
        doubts.add(species, &cloud, &emission, || name_of_state(shape, row));
        for (index, line) in emission.iter().enumerate() {
            let (levels, values) = (lines::levels(species, index), lines::values(species, index, line));
            for (column, &place) in columns.iter_mut().zip(&places) {
                column.push(levels.get(place).map_or_else(|| values[place - levels.len()], |&level| level as f64));
            }
        }
    }
    let is_unknown = |name: &str| unit_of_cloud(name).is_none() && !lines::is_result(name);
    let passed: Vec<usize> = (0..inputs.len()).filter(|&place| is_unknown(inputs[place].name)).collect();
    let absent = GIVEN.into_iter().zip(given).filter(|known| known.1.is_none()).map(|known| known.0);
    let unknown = passed.iter().map(|&place| names::passed_through(inputs[place].name, absent.clone()));
    let remarks = unknown.chain(doubts.in_words(species)).collect();
    let passed = if places.len() == names.len() { passed } else { Vec::new() };
    Ok(Answer {
        names: named(&names, &places),
        values: columns.concat(),
        rows_each: Some(species.lines().len()),
        passed,
        remarks,
    })
}
