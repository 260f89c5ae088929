//! Gas as a telescope sees it: cubes of lines, and maps. It opens no file. An internal crate: its interface follows
//! Photism's needs.
//!
//! A [`Telescope`] takes a [`Request`] and a [`Gas`], and gives an [`Observation`]. Each cell is first reduced to what it
//! emits and absorbs, four numbers; parallel rays then cross those cells from behind.
//!
//! | file | holds |
//! |---|---|
//! | `view.rs`, `ray.rs`, `imaging.rs` | The sky's axes and pixels; the cells on a ray; the loop over tiles, blocks and pixels |
//! | `cube.rs`, `atomic_hydrogen.rs`, `metals.rs` | A line's opacity and emission in each cell |
//! | `velocities.rs`, `spectrum.rs` | The gas's motion; the line's transfer |
//! | `continuum.rs`, `ionized.rs`, `dust.rs` | The maps, and their formulas |
//! | `beam.rs`, `moments.rs` | What is done to the images |

mod atomic_hydrogen;
mod beam;
mod continuum;
mod cube;
mod dust;
mod error;
mod gas;
mod imaging;
mod ionized;
mod metals;
mod moments;
mod observation;
mod ray;
mod request;
mod spectrum;
mod telescope;
mod tracer;
mod velocities;
mod view;

pub use error::Error;
pub use gas::{Gas, MAGNETIC_FIELD};
pub use moments::{Moments, mean_spectrum};
pub use observation::{Image, Observation};
pub use request::{Channels, Request};
pub use telescope::Telescope;
pub use tracer::{Kind, Line, Map, Tracer};
pub use view::{View, axis_of};
