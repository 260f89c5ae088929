//! A plane of cells in colour, with what is drawn over it.

use crate::axis::Axis;
use crate::curve::Curve;
use crate::drawing::{BLACK, Drawing, Image, Pen, Point, Rect, Shape, WHITE};
use crate::frame::draw_frame;
use crate::legend::Entry;
use crate::marks::Mark;
use crate::scale::Scale;
use crate::trace::Trace;

/// A line over a map, through points that are shares of its width and height.
pub(crate) struct Outline(pub Vec<Point>);

impl Outline {
    /// White on black, to show on any colour.
    pub fn draw(&self, drawing: &mut Drawing, frame: &Rect) {
        for pen in [Pen::solid(BLACK, 4.5), Pen::solid(WHITE, 2.2)] {
            drawing.add(Shape::Line(self.0.iter().map(|&point| frame.at(point)).collect(), pen));
        }
    }
}

pub struct Map {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) scale: Scale,
    /// Row by row, from the lower left. NaN is left blank.
    pub(crate) values: Vec<f64>,
    pub(crate) columns: usize,
    /// Whether colours run linearly between the cells' centres. If not, each cell has one.
    pub(crate) is_smooth: bool,
    pub(crate) marks: Vec<Mark>,
    pub(crate) outlines: Vec<Outline>,
    pub(crate) curves: Vec<Curve>,
    /// What explains its marks and outlines.
    pub(crate) key: Vec<Entry>,
}

impl Map {
    /// With nothing over it.
    pub(crate) fn new([x, y]: [Axis; 2], scale: Scale, values: Vec<f64>, columns: usize) -> Self {
        let (marks, outlines, curves, key) = Default::default();
        Self { x, y, scale, values, columns, is_smooth: false, marks, outlines, curves, key }
    }

    fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    /// The place on the scale at these shares of the width and height; `None` where it is blank.
    fn share_at(&self, [across, up]: Point) -> Option<f64> {
        let (rows, scale) = (self.rows(), &self.scale.axis);
        let of_cell =
            |column: usize, row: usize| self.values[row.min(rows - 1) * self.columns + column.min(self.columns - 1)];
        let [x, y] = [across * self.columns as f64, up * rows as f64];
        let nearest = Some(of_cell(x as usize, y as usize)).filter(|value| !value.is_nan())?;
        if !self.is_smooth {
            return Some(scale.share(nearest));
        }
        let [x, y] = [x, y].map(|place| (place - 0.5).max(0.0));
        let corner = |i: usize, j: usize| scale.share(of_cell(x as usize + i, y as usize + j)).max(0.0);
        let in_row = |j: usize| corner(0, j) + x.fract() * (corner(1, j) - corner(0, j));
        Some(in_row(0) + y.fract() * (in_row(1) - in_row(0)))
    }

    /// Viewers blur a small image, so each cell has as many whole pixels as fill the frame.
    fn image(&self, frame: &Rect) -> Image {
        const MOST_PIXELS: usize = 2048;
        let pixels = |cells: usize, length: f64| (length as usize).next_multiple_of(cells).min(MOST_PIXELS);
        let size = [pixels(self.columns, frame.width), pixels(self.rows(), frame.height)];
        Image::sampled(size, |point| self.share_at(point).map_or(WHITE, |share| self.scale.colours.at(share)))
    }

    /// Its width over its height, if its axes are lengths.
    pub(crate) fn aspect(&self) -> Option<f64> {
        // A very long box is drawn less long.
        const MAX_ASPECT: f64 = 4.0;
        let lengths = ((self.x.high - self.x.low) / (self.y.high - self.y.low)).abs();
        (!self.x.logarithmic && lengths.is_finite()).then(|| lengths.clamp(1.0 / MAX_ASPECT, MAX_ASPECT))
    }

    fn traces(&self) -> Vec<Trace<'_>> {
        Trace::all(&self.curves, [&self.x, &self.y])
    }

    pub(crate) fn entries(&self) -> Vec<Entry> {
        self.key.iter().cloned().chain(self.traces().iter().filter_map(Trace::entry)).collect()
    }

    pub(crate) fn draw(&self, drawing: &mut Drawing, frame: &Rect) {
        drawing.add(Shape::Image(*frame, self.image(frame)));
        let traces = self.traces();
        // A white edge sets curves off from dark colours.
        for line in traces.iter().flat_map(|trace| trace.lines_in(frame)) {
            drawing.add(Shape::Line(line, Pen::solid(WHITE, 5.0)));
        }
        traces.iter().for_each(|trace| trace.draw(drawing, frame));
        draw_frame(drawing, frame, [&self.x, &self.y]);
        self.outlines.iter().for_each(|outline| outline.draw(drawing, frame));
        self.marks.iter().for_each(|mark| mark.draw(drawing, frame));
        self.scale.draw_bar(drawing, frame);
    }
}
