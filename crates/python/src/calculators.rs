//! The one-zone models.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use photism_calculators::Error;
use photism_calculators::library::{self, Answer, Input, OfStates, Options, Value};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    /// Numbers, and whether they have been converted to cgs.
    Numbers(PyReadonlyArray1<'py, f64>, bool),
    Texts(Vec<String>),
    Flag(bool),
}

fn options(given: Vec<(String, Given)>, paired: bool) -> PyResult<Options> {
    let mut options = Options::default();
    options.paired = paired;
    #[cfg(target_os = "linux")]
    options.prepare_memory.replace(crate::huge_pages::advise);
    for (name, value) in given {
        let value = match value {
            Given::Numbers(numbers, true) => Value::Cgs(numbers.to_vec()?),
            Given::Numbers(numbers, false) => Value::Numbers(numbers.to_vec()?),
            Given::Texts(texts) => Value::Texts(texts),
            Given::Flag(flag) => Value::Flag(flag),
        };
        options.insert(name, value);
    }
    Ok(options)
}

/// The members of an [`Answer`].
type Reply<'py> = (Vec<String>, Bound<'py, PyArray1<f64>>, Option<usize>, Vec<usize>, Vec<String>);

/// Runs `work` while other Python threads go on.
fn reply<'py>(py: Python<'py>, work: impl FnOnce() -> Result<Answer, Error> + Send) -> PyResult<Reply<'py>> {
    let Answer { names, values, rows_each, passed, remarks } = py.detach(work).map_err(|error| match error {
        Error::Input(message) => PyValueError::new_err(message),
        Error::Failure(message) => PyRuntimeError::new_err(message),
    })?;
    Ok((names, values.into_pyarray(py), rows_each, passed, remarks))
}

#[pyfunction]
pub(crate) fn of_options<'py>(
    py: Python<'py>,
    name: &str,
    given: Vec<(String, Given<'py>)>,
    paired: bool,
) -> PyResult<Reply<'py>> {
    let function = match name {
        "equilibrium" => library::equilibrium,
        "pdr" => library::pdr,
        "cooling" => library::cooling,
        _ => return Err(PyValueError::new_err(format!("there is no function {name:?}"))),
    };
    let options = options(given, paired)?;
    reply(py, || function(options))
}

#[pyfunction]
pub(crate) fn of_states<'py>(
    py: Python<'py>,
    name: &str,
    columns: Vec<(String, PyReadonlyArray1<'py, f64>)>,
    shape: Vec<usize>,
    given: Vec<(String, Given<'py>)>,
) -> PyResult<Reply<'py>> {
    let function: OfStates = match name {
        "rates" => library::rates,
        "evolve" => library::evolve,
        "lines" => library::lines,
        "cooling_time" => library::cooling_time,
        _ => return Err(PyValueError::new_err(format!("there is no function {name:?}"))),
    };
    let inputs = columns.iter().map(|(name, values)| Ok(Input { name, values: values.as_slice()? }));
    let (inputs, options) = (inputs.collect::<PyResult<Vec<_>>>()?, options(given, false)?);
    reply(py, || function(&inputs, &shape, options))
}

#[pyfunction]
pub(crate) fn unit_of(function: &str, name: &str) -> Option<&'static str> {
    if function == "lines" { library::unit_of_cloud(name) } else { library::unit_of(name) }
}
