//! The light, winds and supernovae of stars born together, and the field of a galactic disc (the paper's first three
//! appendices).
//!
//! ```
//! use photism_core::constants::{L_SUN, MYR};
//! use photism_core::starlight::{Band, Population};
//!
//! let per_solar_mass = Population::STANDARD.at(0.0 * MYR)?;
//! assert!((350.0..370.0).contains(&(per_solar_mass.luminosity(Band::LyC) / L_SUN)));
//! # Ok::<(), photism_core::Error>(())
//! ```

mod bins;
mod disc;
mod population;
#[doc(hidden)]
pub mod reduce;
#[rustfmt::skip]
#[allow(clippy::approx_constant, reason = "data")]
mod tables;

pub use self::bins::{BINS, Band, Epoch, Grains, bin_edge};
pub use self::disc::Disc;
pub use self::population::{Cluster, DustCrossSections, Population};
