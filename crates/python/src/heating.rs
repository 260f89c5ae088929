//! A Python function as a simulation's heating.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use photism_sim::{Error, HeatingFunction, State};
use pyo3::prelude::*;

/// The exception that a function has raised, on its way past the simulation's own errors.
#[derive(Clone, Default)]
pub(crate) struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    fn replace(&self, exception: Option<PyErr>) -> Option<PyErr> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), exception)
    }

    /// It, if there is one, in place of the `error` that it has caused.
    pub fn or(&self, error: PyErr) -> PyErr {
        self.replace(None).unwrap_or(error)
    }

    /// `function` takes the time and a list of the flat `fields`, and gives a flat array.
    pub fn heating(&self, function: Py<PyAny>, fields: Vec<String>) -> HeatingFunction {
        let raised = self.clone();
        Arc::new(move |state: &State, time: f64| {
            let arrays = fields.iter().map(|name| state.field(name)).collect::<Result<Vec<_>, _>>()?;
            Python::attach(|py| {
                let arrays: Vec<_> = arrays.into_iter().map(|array| array.into_pyarray(py)).collect();
                let called = function.bind(py).call1((time, arrays));
                let rates = called.and_then(|rates| Ok(rates.extract::<PyReadonlyArray1<f64>>()?.to_vec()?));
                rates.map_err(|exception| {
                    let error = Error::Failure(format!("the heating function has raised {exception}"));
                    raised.replace(Some(exception));
                    error
                })
            })
        })
    }
}
