//! Second-order Godunov hydrodynamics and MHD of an ideal gas. An internal crate: its interface follows Photism's
//! needs.
//!
//! The scheme is the van Leer integrator of Stone & Gardiner (2009): a half step with first-order fluxes, then the
//! whole step with piecewise linear fluxes from the half step's state. The magnetic field lives on the cells' faces
//! and is advanced by constrained transport. Any consistent units serve in which the magnetic pressure is `B²/2`.

mod boundary;
mod induction;
mod line;
mod patch;
mod reconstruct;
mod rescue;
mod riemann;
mod shocks;
mod signal;
mod solver;
mod stage;
pub mod state;
mod sweep;
mod update;

pub use riemann::Riemann;
pub use signal::{crossing_rate, largest_courant_number};
pub use solver::{Repairs, Scheme, Solver};
