//! Photochemistry, heating and cooling of the multiphase interstellar medium, after Kim, Gong, Kim & Ostriker
//! (2023, ApJS 264, 10), which these pages call "the paper".
//!
//! H2 and H+ evolve in time; C+, C, CO, O, O+, molecular ions and electrons follow in equilibrium. A [`Model`]
//! is an immutable value, and a step does not allocate. Units are cgs unless a field says otherwise.
//!
//! ```
//! use photism_core::{Conditions, Model, constants::MYR};
//!
//! let model = Model::default();
//! let cloud = Conditions::solar_neighbourhood(100.0);
//! let mut gas = model.gas(5000.0, 0.0, 0.0, &cloud)?;
//! model.step(&mut gas, &cloud, 2.0 * MYR)?;
//! assert!((60.0..65.0).contains(&gas.temperature));
//! # Ok::<(), photism_core::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | Step a simulation's cells, in its own units and layout | [`host`] |
//! | Step arrays of temperatures and abundances | [`Model::step_batch`] |
//! | Dim the light and cosmic rays behind columns of gas | [`Model::shielded`] and [`shielding`] |
//! | See every process, or find an equilibrium | [`Model::rates`] and [`Model::equilibrium`] |

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "rayon", all(target_family = "wasm", feature = "std")))]
extern crate std;

mod batch;
mod chemistry;
#[cfg(feature = "alloc")]
pub mod comparison;
mod const_math;
pub mod constants;
mod cooling;
mod curves;
mod equilibrium;
mod error;
mod heating;
pub mod host;
mod isobaric;
mod model;
mod parameters;
mod processes;
mod rates;
mod root;
pub mod shielding;
pub mod starlight;
mod state;
mod step;
mod surroundings;
mod terms;

pub use batch::{Batch, Column};
#[doc(hidden)]
pub use cooling::hot_gas::hot_weight;
pub use equilibrium::{Constraints, Thermal};
#[cfg(feature = "alloc")]
pub use equilibrium::{
    curve::{Exposure, TwoPhase},
    slab::{Slab, SlabCell},
};
pub use error::{CellError, Error};
pub use model::{Model, Precision};
pub use parameters::{H2Formation, HydrogenCooling, Parameters};
pub use photism_simd::Isa;
pub use rates::{Lines, Rates, Species};
pub use state::{Conditions, Gas, State};
