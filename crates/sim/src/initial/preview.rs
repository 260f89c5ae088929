//! What can be said of a case's start without making its grid: `photism check`.

use photism_core::Gas;

use super::arrays::GasArrays;
use super::file::GasFile;
use super::start::starts;
use crate::case::Case;
use crate::error::Error;
use crate::state::equation_of_state::EquationOfState;
use crate::{thermal, warnings};

/// The gas of `[gas]` at the start.
pub fn ambient_gas(case: &Case) -> Result<Gas, Error> {
    let thermal = thermal::named_in(case);
    Ok(starts(case, &EquationOfState::new(case, &*thermal), &*thermal)?[0].gas)
}

/// Gives the warnings that a run would, and returns comments on the gas for the resolved case. What the `arrays` of its
/// `gas.file` hold is added to the case.
pub fn describe(case: &mut Case, arrays: Option<GasArrays>) -> Result<String, Error> {
    let file = arrays.map(|arrays| GasFile::survey(arrays, case)).transpose()?;
    let thermal = thermal::named_in(case);
    let eos = EquationOfState::new(case, &*thermal);
    let starts = starts(case, &eos, &*thermal)?;
    warnings::of_ignored_keys(case);
    super::doubts::of_zones(case, &*thermal, &starts, &vec![true; starts.len()]);
    warnings::of_keys(case, &*thermal);
    if let Some(file) = file {
        return Ok(file.ranges());
    }
    let mut text = String::new();
    for (zone, start) in case.zones.iter().zip(starts) {
        let gas = start.gas;
        let pressure = start.conditions.n_h * eos.particles(&gas) * gas.temperature;
        let how = match (zone.has_formulas(), zone.is_shielded) {
            (true, true) => ", at the mean of its formulas and before it is shielded,",
            (true, false) => ", at the mean of its formulas,",
            (false, true) => ", before it is shielded,",
            (false, false) if zone.is_stratified() => ", in its densest layer,",
            (false, false) => "",
        };
        text += &format!("# {}{how} starts with T = {:.4e} K, P_over_k = {pressure:.4e}, ", zone.key, gas.temperature);
        text += &format!("x_H2 = {:.4e} and x_HII = {:.4e}.\n", gas.x_h2, gas.x_hii);
    }
    Ok(text)
}
