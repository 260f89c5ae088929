//! Charts and maps, from arrays. It opens no file and knows no case. An internal crate: its interface follows Photism's
//! needs.
//!
//! A [`Figure`] holds [`Panel`]s. `layout` gives each its place, each adds its shapes to a `Drawing`, and `drawing/`
//! writes those as PNG, SVG or PDF, so that all three show the same.

pub mod animation;
mod axis;
pub mod calculators;
mod chart;
mod colours;
mod curve;
mod drawing;
mod figure;
mod frame;
pub mod history;
mod layers;
mod layout;
mod legend;
mod look;
mod map;
mod marks;
mod panel;
mod phases;
mod planes;
mod scale;
mod sky;
mod survey;
mod ticks;
mod trace;

pub use axis::Axis;
pub use chart::Chart;
pub use curve::{Curve, Stroke};
pub use figure::{Figure, Format};
pub use layers::Layers;
pub use look::Look;
pub use marks::{Marks, Star};
pub use panel::Panel;
pub use phases::{Equilibrium, Phases};
pub use planes::Cut;
pub use sky::Sky;
pub use survey::Survey;
