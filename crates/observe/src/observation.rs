//! The result.

use crate::request::Channels;
use crate::tracer::Tracer;
use crate::view::View;

/// A map or a cube.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// As a FITS file has it.
    pub name: &'static str,
    /// Likewise; empty for a plain number.
    pub unit: &'static str,
    /// Whether it has a plane for each channel.
    pub is_cube: bool,
    /// Whether the beam has smoothed it.
    pub is_smoothed: bool,
    /// By plane, then by row, then by column.
    pub values: Vec<f32>,
}

/// What a telescope sees, in cgs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// Of what.
    pub tracer: Tracer,
    /// From where.
    pub view: View,
    /// From how far.
    pub distance: f64,
    /// Its full width at half maximum, as a length at the grid.
    pub beam: Option<f64>,
    /// A line's at rest, or that of free-free emission or dust.
    pub frequency: Option<f64>,
    /// Of a line.
    pub channels: Option<Channels>,
    /// The `b` that a line was given for motions within a cell.
    pub turbulence: Option<f64>,
    /// The main one first. A line has `T_B`, `TAU` and `MOMENT0`; polarized dust has `I`, `Q` and `U`.
    pub images: Vec<Image>,
    /// What the observer should know.
    pub remarks: Vec<String>,
    /// What may make it mislead.
    pub warnings: Vec<String>,
}
