//! A simulation: its case, its state and its step. It opens no file and draws nothing. An internal crate: its interface
//! follows Photism's needs, and the crate `photism` exports the part that is public.
//!
//! `step.rs` is the place to start reading.

pub mod case;
mod checkpoint;
mod diagnostics;
mod error;
pub mod initial;
mod injection;
mod interactive;
pub mod memory;
mod operator;
mod particles;
mod random;
mod reading;
pub mod remarks;
mod restart;
pub mod schedule;
mod simulation;
mod stars;
mod state;
pub mod steady;
mod step;
mod thermal;
mod warnings;
mod waves;

pub use case::Case;
pub use checkpoint::Checkpoint;
pub use diagnostics::fields::SnapshotFields;
pub use diagnostics::row::{Entry, Row};
pub use error::Error;
pub use operator::Operator;
pub use particles::Particle;
pub use restart::RestartState;
pub use simulation::Simulation;
pub use state::State;
pub use state::cells::Cell;
pub use state::own_heating::HeatingFunction;
pub use state::timers::Timers;
pub use thermal::model::{Cells, ThermalModel};
pub use warnings::untested::Untested;
