//! Adaptive ray tracing from point sources (Abel & Wandelt 2002), and six-ray transfer of light from outside (Kim et
//! al. 2023, section 5). An internal crate: its interface follows Photism's needs. Its units are cgs.
//!
//! Rays carry four bands and the columns of H2 and C. They are traced in rounds: each block empties its inbox, in
//! a fixed order, into its own cells, and posts the rays that leave it. So no count of threads or ranks changes a bit.

mod audit;
mod healpix;
mod light;
mod medium;
mod ray;
mod route;
mod six_ray;
mod tracer;
mod units;
mod vent;
mod walk;

pub use audit::Audit;
pub use light::{Light, Lit};
pub use medium::{Absorbers, CrossSections};
pub use six_ray::Background;
pub use tracer::{MAX_SOURCES, Photons, Settings, Source, Tracer};
pub use vent::Vent;
