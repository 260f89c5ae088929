//! Simulations of the multiphase interstellar medium: the `photism` program as a library.
//!
//! Build a [`Simulation`] from a [`Case`], step it, read and set its fields, save it and resume it. Give it an
//! [`Operator`], a diagnostic or a [`ThermalModel`] of your own. For the microphysics alone, use [`photism_core`].
//!
//! ```
//! use photism::photism_core::constants::MYR;
//! use photism::{Case, Simulation};
//!
//! let text = r#"
//!     grid = { cells = [8, 1, 1], min = ["0 pc", "0 pc", "0 pc"], max = ["8 pc", "1 pc", "1 pc"] }
//!     time = { end = "1 Myr" }
//!     gas = { n_H = 30 }
//! "#;
//! let case = Case::parse("cloud", text, &[])?;
//! let mut simulation = Simulation::new(case.clone())?;
//! simulation.set_field("temperature", &[5000.0; 8])?;
//! simulation.add_diagnostic("coldest_K", |state| state.minimum(|cell| cell.gas.temperature));
//! simulation.step_until(0.5 * MYR)?;
//! assert!(simulation.state().field("temperature")?[0] < 500.0);
//!
//! let folder = tempfile::tempdir()?;
//! simulation.save(folder.path())?;
//! Simulation::resume(case, folder.path())?.run(folder.path())?;
//! assert!(folder.path().join("summary.json").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Remarks and warnings go through the crate `log`, with the target `photism`. Until a logger sets a level, they go to
//! standard error.

#[doc(hidden)]
pub mod bindings;
mod calculators;
mod case;
mod cli;
mod cluster;
mod console;
mod examples;
#[cfg(feature = "mpi")]
mod mpi;
mod observe;
mod outputs;
mod pictures;
mod postprocess;
mod progress;
mod run;
mod signals;
mod simulation;
mod threads;
mod validation;

pub use case::Case;
#[doc(hidden)]
pub use cli::main;
pub use photism_core;
pub use photism_sim::{Cell, Cells, Checkpoint, Error, Operator, Particle, Row, State, ThermalModel};
pub use simulation::Simulation;
