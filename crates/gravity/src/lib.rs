//! Self-gravity by FFT, and external potentials. An internal crate: its interface follows Photism's needs. Its units
//! are cgs.
//!
//! [`Poisson`] solves `∇²Φ = 4πGρ` as a convolution with a Green's function. An open axis is padded with zeros to twice
//! its length (Hockney & Eastwood 1981), so any mixture of periodic and open axes takes the same path:
//!
//! ```text
//! blocks  →  beams: rows along x     →  planes of one k_x: along y and z,     →  beams  →  blocks
//!            real to complex            times the Green's function, and back
//! ```
//!
//! A shearing box swaps the parts of x and y; see `shear.rs`.
//!
//! The ranks share the lines as `pencils.rs` says. No line's transform depends on who does it, so no
//! count of threads or ranks changes a bit.

mod axis;
mod beams;
mod convolution;
mod external;
mod green;
mod pencils;
mod planes;
mod poisson;
mod shear;

pub use external::{Disc, External, PointMass, Pull};
pub use poisson::Poisson;
