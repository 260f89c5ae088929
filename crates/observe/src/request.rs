//! What an observer chooses.

use photism_core::constants::{C_LIGHT, KM, PC};

use crate::error::{Error, require};
use crate::tracer::Tracer;

/// An observation's settings, in cgs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What is observed.
    pub tracer: Tracer,
    /// From the observer into the grid, of any length.
    pub direction: [f64; 3],
    /// Along the image's longer side. By default a pixel is as large as a cell.
    pub pixels: Option<usize>,
    /// It only turns lengths into angles: all rays are parallel.
    pub distance: f64,
    /// The full width at half maximum of a Gaussian beam, as a length at the grid.
    pub beam: Option<f64>,
    /// Of a line.
    pub channels: Channels,
    /// A line's Doppler parameter `b` from motions within a cell. By default it follows from the cell's size.
    pub turbulence: Option<f64>,
    /// Of free-free emission or dust.
    pub frequency: Option<f64>,
}

impl Request {
    /// Along z from 1 kpc, with 100 channels from -20 to 20 km/s.
    pub fn new(tracer: Tracer) -> Self {
        Self {
            tracer,
            direction: [0.0, 0.0, 1.0],
            pixels: None,
            distance: 1e3 * PC,
            beam: None,
            channels: Channels { edges: [-20.0 * KM, 20.0 * KM], count: 100 },
            turbulence: None,
            frequency: None,
        }
    }
}

/// Equal intervals of velocity, which is positive for gas that recedes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channels {
    /// The outer edges of the first and the last, cm/s.
    pub edges: [f64; 2],
    /// How many.
    pub count: usize,
}

impl Channels {
    /// As many as a large spectrometer has.
    const MOST: usize = 1 << 16;
    /// The Doppler shift is taken to first order.
    pub(crate) const FASTEST: f64 = 0.1 * C_LIGHT;
    /// 1 mm/s.
    const NARROWEST: f64 = 0.1;

    /// cm/s.
    pub fn width(&self) -> f64 {
        (self.edges[1] - self.edges[0]) / self.count as f64
    }

    /// cm/s.
    pub fn centre(&self, channel: usize) -> f64 {
        self.edges[0] + (channel as f64 + 0.5) * self.width()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let Self { edges: [low, high], count } = *self;
        require((1..=Self::MOST).contains(&count), || {
            format!("there may be 1 to {} channels, not {count}", Self::MOST)
        })?;
        require(low < high, || "the first of the velocities must be below the second".into())?;
        require(low.abs().max(high.abs()) <= Self::FASTEST, || {
            "the velocities must be within a tenth of light's".into()
        })?;
        require(self.width() >= Self::NARROWEST, || "the velocities are so close that a channel is under 1 mm/s".into())
    }
}
