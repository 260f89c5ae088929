//! Cases as Python's dicts, and quantities as its text.

use std::path::{Path, PathBuf};

use photism_calculators::units::{self, Moment};
use photism_io::case_file;
use photism_sim::case::{Span, UNWRITTEN};
use photism_sim::initial::arrays::Quantity;
use photism_sim::{Case, Error};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use toml::{Table, Value};

use crate::worker::exception;

/// A file, or tables of plain values.
#[derive(FromPyObject)]
pub(crate) enum GivenCase<'py> {
    Tables(Bound<'py, PyDict>),
    File(PathBuf),
}

impl GivenCase<'_> {
    /// Each of `settings` is a `KEY=VALUE`. It need not have `[time]`.
    pub fn read(&self, settings: &[String]) -> PyResult<Case> {
        let read = match self {
            Self::File(path) => case_file::read(Span::Unused, path, settings),
            Self::Tables(tables) => {
                case_file::parse_in(Path::new(""), Span::Unused, UNWRITTEN, &table(tables)?.to_string(), settings)
            }
        };
        read.map_err(exception)
    }
}

fn table(dict: &Bound<PyDict>) -> PyResult<Table> {
    dict.iter().map(|(key, item)| Ok((key.extract()?, value(&item)?))).collect()
}

fn value(item: &Bound<PyAny>) -> PyResult<Value> {
    if let Ok(dict) = item.cast::<PyDict>() {
        return table(dict).map(Value::Table);
    }
    if let Ok(list) = item.cast::<PyList>() {
        return list.iter().map(|item| value(&item)).collect::<PyResult<_>>().map(Value::Array);
    }
    let whole = item.extract().map(Value::Boolean).or_else(|_| item.extract().map(Value::Integer));
    whole.or_else(|_| item.extract().map(Value::Float)).or_else(|_| item.extract().map(Value::String))
}

fn object<'py>(py: Python<'py>, value: Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Table(table) => {
            let dict = PyDict::new(py);
            table.into_iter().try_for_each(|(key, value)| dict.set_item(key, object(py, value)?))?;
            Ok(dict.into_any())
        }
        Value::Array(items) => {
            items.into_iter().map(|item| object(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Boolean(flag) => flag.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Datetime(date) => date.to_string().into_bound_py_any(py),
    }
}

#[pyfunction]
pub(crate) fn parse_toml<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    object(py, Value::Table(text.parse().map_err(|error| PyValueError::new_err(format!("{error}")))?))
}

#[pyfunction]
pub(crate) fn example(name: &str) -> PyResult<&'static str> {
    photism::bindings::example(name).map_err(exception)
}

/// The cells of a valid case, and whether it has `[time]`.
#[pyfunction]
pub(crate) fn cells_of(case: GivenCase, settings: Vec<String>) -> PyResult<([usize; 3], bool)> {
    case.read(&settings).map(|case| (case.grid.cells(), matches!(case.span(), Span::Given)))
}

/// That of an array which `gas.file` could give; empty for a plain number.
#[pyfunction]
pub(crate) fn unit_of_array(name: &str) -> PyResult<&'static str> {
    Quantity::named(name).map(|quantity| quantity.unit).map_err(exception)
}

/// How many of the unit `wanted` make one of `given`.
#[pyfunction]
pub(crate) fn unit_ratio(given: &str, wanted: &str) -> PyResult<f64> {
    units::ratio(given, wanted).map_err(|cause| exception(Error::Input(cause)))
}

/// A time such as "1 Myr", in seconds.
#[pyfunction]
pub(crate) fn in_seconds(text: &str) -> PyResult<f64> {
    units::parse::<Moment>(text).map_err(PyValueError::new_err)
}
