//! Adaptive ray tracing from point sources (Abel & Wandelt 2002), and six-ray transfer of light from outside (Kim et
//! al. 2023, section 5). An internal crate: its interface follows Photism's needs. Its units are cgs.
//!
//! A ray's photon packet carries four bands and the column densities of H2 and C. Blocks work in turns: each takes
//! rays from its inbox, in a fixed order, through its own cells, and posts those that leave it. So no count of threads or
//! ranks changes a bit.
//!
//! | to read about | open |
//! |---|---|
//! | What goes in | `settings`, `source`, `background`, `absorbers` |
//! | A whole trace | `tracer`, then `all_blocks`, `block_trace` for one, and `traversal` for its cells |
//! | Where rays start, split and end | `ray`, `healpix`, `ray_tree`, `splitting`, `thresholds`, `boundary`, `mirrors` |
//! | Many sources | `groups`, then `merging` |
//! | The six-ray approximation | `six_ray`, and `local_columns` along periodic axes |
//! | Far ultraviolet high above a disc | `plane_parallel`, and `beams` for what comes to it |
//! | Optical depths and shielding | `attenuation` |
//! | What comes out | `light`, `photon_budget`, `source_cell`, `excess_absorption` |
//! | Whether the light will do for another step | `staleness` |
//! | Memory and precision | `medium`, `units` |

mod absorbers;
mod all_blocks;
mod attenuation;
mod background;
mod beams;
mod block_trace;
mod boundary;
mod excess_absorption;
mod groups;
mod healpix;
mod light;
mod local_columns;
mod medium;
mod merging;
mod mirrors;
mod photon_budget;
mod plane_parallel;
mod ray;
mod ray_tree;
mod settings;
mod six_ray;
mod source;
mod source_cell;
mod splitting;
mod staleness;
mod thresholds;
mod tracer;
mod traversal;
mod units;

pub use absorbers::{Absorbers, CrossSections};
pub use background::Background;
pub use excess_absorption::Audit;
pub use light::{LIGHT_VALUES, Light, Lit};
pub use photon_budget::Photons;
pub use settings::Settings;
pub use source::{MAX_SOURCES, Source};
pub use source_cell::Vent;
pub use staleness::Staleness;
pub use tracer::Tracer;
