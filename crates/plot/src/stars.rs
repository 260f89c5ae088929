//! Star particles, as marks on a map.

use photism_core::constants::{M_SUN, MYR};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::frame::Drawn;

/// The colours of the youngest and of the oldest, and the age from which that holds.
const YOUNG: [f64; 3] = [120.0, 240.0, 255.0];
const OLD: [f64; 3] = [255.0, 70.0, 50.0];
const OLDEST: f64 = 40.0 * MYR;

/// A particle, in cgs.
#[derive(Clone, Copy)]
pub struct Star {
    /// In the grid.
    pub position: [f64; 3],
    /// It sets the mark's size.
    pub mass: f64,
    /// It sets the mark's colour.
    pub age: f64,
}

/// A star, and its place as shares of a map's width and height.
pub(crate) struct Mark {
    pub star: Star,
    pub place: [f64; 2],
}

impl Mark {
    pub fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, map: &DrawingArea<B, Shift>) -> Drawn {
        let (width, height) = map.dim_in_pixel();
        let centre = ((self.place[0] * f64::from(width)) as i32, ((1.0 - self.place[1]) * f64::from(height)) as i32);
        let radius = (2.0 * (self.star.mass / M_SUN).log10() - 1.0).clamp(2.0, 11.0) as i32;
        let oldness = (self.star.age / OLDEST).clamp(0.0, 1.0);
        let [red, green, blue] = [0, 1, 2].map(|c| (YOUNG[c] + oldness * (OLD[c] - YOUNG[c])) as u8);
        map.draw(&Circle::new(centre, radius + 1, BLACK.filled()))?;
        map.draw(&Circle::new(centre, radius, RGBColor(red, green, blue).filled()))?;
        Ok(())
    }
}
