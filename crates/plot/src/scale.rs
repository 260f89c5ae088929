//! How a map's values become colours, and the bar that shows it.

use crate::axis::Axis;
use crate::colours::Colours;
use crate::drawing::{Drawing, Image, Rect, Shape};
use crate::frame::{AXIS_HEIGHT, RULE, Side, draw_horizontal_axis};

const THICKNESS: f64 = 16.0;
const ABOVE_MAP: f64 = 14.0;
/// What a bar takes above its map, with its labels and its title.
pub(crate) const BAR_HEIGHT: f64 = ABOVE_MAP + THICKNESS + AXIS_HEIGHT;

#[derive(Clone)]
pub(crate) struct Scale {
    pub axis: Axis,
    pub colours: Colours,
    /// Whether values lie below it, and above it. The bar then ends in a point.
    pub is_exceeded: [bool; 2],
}

impl Scale {
    pub fn new(axis: Axis, colours: Colours, values: &[f64]) -> Self {
        let outside = || values.iter().filter(|&&value| !axis.holds(value));
        let is_exceeded = [outside().any(|&value| value < axis.low), outside().any(|&value| value > axis.high)];
        Self { axis, colours, is_exceeded }
    }

    /// Above `map`, and exactly as wide.
    pub fn draw_bar(&self, drawing: &mut Drawing, map: &Rect) {
        let [before, after] = self.is_exceeded.map(|is_exceeded| if is_exceeded { THICKNESS } else { 0.0 });
        let bar =
            Rect::new([map.left + before, map.top - ABOVE_MAP - THICKNESS], [map.width - before - after, THICKNESS]);
        drawing.add(Shape::Image(bar, Image::sampled([256, 8], |[share, _]| self.colours.at(share))));
        let middle = bar.at([0.0, 0.5])[1];
        let ends = [(0.0, map.left), (1.0, map.right())];
        let ends = ends.map(|(end, tip)| [bar.at([end, end]), [tip, middle], bar.at([end, 1.0 - end])]);
        for (end, corners) in ends.iter().enumerate().filter(|(end, _)| self.is_exceeded[*end]) {
            drawing.add(Shape::Polygon(corners.into(), self.colours.at(end as f64)));
        }
        drawing.outline(ends.as_flattened(), RULE);
        draw_horizontal_axis(drawing, &self.axis, &bar, Side::Top);
    }
}
