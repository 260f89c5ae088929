//! Synthetic observations.

use std::path::PathBuf;

use numpy::IntoPyArray;
use photism::bindings::{self, Observed};
use photism_observe::Observation;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::worker::exception;

/// Its images, each with its name, unit and whether it is a cube; and their axes, in cgs.
pub(crate) fn described(py: Python, observation: Observation) -> PyResult<Py<PyDict>> {
    let (dict, view) = (PyDict::new(py), &observation.view);
    dict.set_item("pixels", view.pixels)?;
    dict.set_item("size", view.size())?;
    dict.set_item("frequency", observation.frequency)?;
    let velocities = observation.channels.map(|all| (0..all.count).map(|one| all.centre(one)).collect::<Vec<_>>());
    dict.set_item("velocities", velocities)?;
    let images = observation.images.into_iter();
    let images = images.map(|image| (image.name, image.unit, image.is_cube, image.values.into_pyarray(py)));
    dict.set_item("images", images.collect::<Vec<_>>())?;
    Ok(dict.unbind())
}

#[pyfunction]
pub(crate) fn observe_snapshot(py: Python, path: PathBuf, flags: Vec<String>) -> PyResult<Py<PyDict>> {
    described(py, py.detach(|| bindings::observe(Observed::Snapshot(&path), &flags)).map_err(exception)?)
}
