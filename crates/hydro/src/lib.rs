//! Second-order Godunov hydrodynamics and MHD of an ideal gas. An internal crate: its interface follows Photism's
//! needs.
//!
//! It solves equations 1 to 5 of Kim et al. (2023) without their source terms. Any consistent units serve in which the
//! magnetic pressure is `B²/2`, so `B` is the paper's over `√(4π)`. `u` is a conserved state, and `w` a primitive one.
//!
//! The scheme is the van Leer predictor-corrector integrator (VL2) of Stone & Gardiner (2009), with constrained
//! transport of the face-centred field:
//!
//! ```text
//! predictor   u(t + dt/2) = u(t) - dt/2 ∇·F    F from w(t), donor cell
//! corrector   u(t + dt)   = u(t) - dt   ∇·F    F from w(t + dt/2), piecewise linear
//! ```
//!
//! | to read about | open |
//! |---|---|
//! | A step of the grid | `solver`, and `time_step` for the CFL condition |
//! | Both stages of a box of cells | `sweep` |
//! | One stage's fluxes | `stage`, which calls `reconstruct`, `riemann`, `constrained_transport`, `flux_divergence` |
//! | The new states | `primitives`, `predictor`, `corrector`, `gravity_work` |
//! | Safeguards | `h_correction`, `dual_energy`, `shock_detector`, `flux_correction`, `floors`, `neighbour_average` |
//! | Boundary conditions | `open_face`, `boundary`, `outflow` |
//! | The shearing box | `shear` |
//! | Indices and memory | `region`, `buffers`, `block_io`, `read_ahead`, `patch`, `bounds`, `ledger` |
//! | Fluxes in single precision | `units`, and `sweep` for what stays in `f64` |

mod block_io;
mod boundary;
mod bounds;
mod buffers;
mod constrained_transport;
mod corrector;
mod dual_energy;
mod floors;
mod flux_correction;
mod flux_divergence;
mod gravity_work;
mod h_correction;
mod ledger;
mod neighbour_average;
mod open_face;
mod outflow;
mod patch;
mod predictor;
mod primitives;
mod read_ahead;
mod reconstruct;
mod region;
mod riemann;
mod scheme;
mod shear;
mod shock_detector;
mod solver;
mod stage;
pub mod state;
mod sweep;
mod time_step;
mod units;

pub use scheme::{Isothermal, Riemann, Scheme};
pub use solver::{Potential, Solver, StepReport};
pub use time_step::{crossing_rate, largest_courant_number};
pub use units::Units;
