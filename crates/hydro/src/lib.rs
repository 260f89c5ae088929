//! Second-order Godunov hydrodynamics of an ideal gas. An internal crate: its interface follows Photism's needs.
//!
//! The scheme is the van Leer integrator of Stone & Gardiner (2009): a half step with first-order fluxes, then the
//! whole step with piecewise linear fluxes from the half step's state. Any consistent units serve.

mod reconstruct;
mod repair;
mod riemann;
mod signal;
mod solver;
pub mod state;
mod sweep;

pub use signal::crossing_rate;
pub use solver::Solver;
