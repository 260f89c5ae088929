//! The native half of the Python package: flat arrays in and out. The package's Python half handles shapes and units.

mod calculators;
mod cases;
mod heating;
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod huge_pages;
mod observation;
mod remarks;
mod simulation;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// The `photism` command.
#[pyfunction]
fn run_program(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| photism::bindings::run_program(arguments))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("version", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<simulation::Simulation>()?;
    module.add_function(wrap_pyfunction!(calculators::of_options, module)?)?;
    module.add_function(wrap_pyfunction!(calculators::of_states, module)?)?;
    module.add_function(wrap_pyfunction!(calculators::unit_of, module)?)?;
    module.add_function(wrap_pyfunction!(cases::cells_of, module)?)?;
    module.add_function(wrap_pyfunction!(cases::example, module)?)?;
    module.add_function(wrap_pyfunction!(cases::in_seconds, module)?)?;
    module.add_function(wrap_pyfunction!(cases::parse_toml, module)?)?;
    module.add_function(wrap_pyfunction!(cases::unit_of_array, module)?)?;
    module.add_function(wrap_pyfunction!(cases::unit_ratio, module)?)?;
    module.add_function(wrap_pyfunction!(observation::observe_snapshot, module)?)?;
    module.add_function(wrap_pyfunction!(remarks::take_remarks, module)?)?;
    module.add_function(wrap_pyfunction!(run_program, module)?)
}
