//! Level populations in statistical equilibrium, with escape probabilities, after RADEX (van der Tak et al. 2007,
//! A&A 468, 627). An internal crate. Units are cgs, and energies and intensities are in kelvin.
//!
//! ```
//! use photism_lines::{BuiltIn, Colliders, Geometry, Solver};
//!
//! let co = BuiltIn::CarbonMonoxide.species();
//! let gas = Colliders { temperature: 20.0, ..Colliders::default() }.with_h2(1e7);
//! let mut solver = Solver::new(co);
//! let line = solver.one_zone(&gas, 1e16, 1e5, Geometry::Sphere)?.next().unwrap();
//! assert!((line.optical_depth - 0.453).abs() < 1e-3);
//! # Ok::<(), photism_lines::Failure>(())
//! ```
//!
//! | file | holds |
//! |---|---|
//! | `species.rs`, `built_in/`, `lamda.rs` | Levels, lines and collision rates; those of CO, C+, C and O; those of a file |
//! | `colliders.rs` | The gas that excites them |
//! | `escape.rs` | Escape probabilities |
//! | `network.rs` | The steady state of a matrix of rates |
//! | `solver.rs` | The iteration between populations and optical depths |
//! | `one_zone.rs`, `slab.rs` | What a uniform cloud emits, and a slab of many cells |

mod built_in;
mod colliders;
mod escape;
mod lamda;
mod network;
mod one_zone;
mod slab;
mod solver;
mod species;

pub use built_in::BuiltIn;
pub use colliders::{Colliders, Partner};
pub use escape::Geometry;
pub use lamda::LamdaError;
pub use one_zone::{Emission, GAUSSIAN_AREA};
pub use slab::{Slab, SlabCell};
pub use solver::{Failure, Populations, Solver};
pub use species::{Line, Species, T_CMB};
