//! The calculators' tables, sweeps and units, which the program and the libraries for Python, JavaScript and C share.
//! An internal crate: its interface follows their needs.

pub mod block;
pub mod columns;
pub mod cooling;
pub mod emergent;
pub mod equilibrium;
mod error;
pub mod library;
pub mod lines;
pub mod names;
pub mod one_zone;
pub mod parameters;
pub mod pdr;
pub mod phases;
pub mod sweep;
mod table;
pub mod tested;
mod threads;
pub mod units;
pub mod words;

pub use error::Error;
use photism_core::Model;
pub use table::{Group, Table};
pub use threads::Threads;

/// What every calculation needs.
#[derive(Clone, Debug)]
pub struct Calculator {
    /// The physics.
    pub model: Model,
    /// Whether the parts of heating and cooling carry their hot-gas factors, and so sum to the totals.
    pub weighted: bool,
    /// How many threads may work.
    pub threads: Threads,
}
