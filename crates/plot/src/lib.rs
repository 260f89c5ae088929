//! Charts and maps, from arrays. It opens no file and knows no case. An internal crate: its interface follows Photism's
//! needs.

pub mod animation;
mod axis;
pub mod calculators;
mod chart;
mod figure;
mod frame;
pub mod history;
mod layers;
mod map;
mod planes;
mod sky;
mod stars;
mod survey;
mod svg;

pub use axis::Axis;
pub use chart::{Chart, Curve, Stroke};
pub use figure::{Figure, Format, Panel};
pub use layers::Layers;
pub use planes::{Cut, Look};
pub use sky::Sky;
pub use stars::Star;
pub use survey::Survey;
