//! Curves with a legend.

use crate::axis::Axis;
use crate::curve::Curve;
use crate::drawing::{Colour, Drawing, Pen, Point, Rect, Shape, WHITE};
use crate::frame::{draw_frame, draw_grid};
use crate::legend::{Entry, Legend, Sample};
use crate::trace::Trace;

const BAND: Colour = [218; 3];
const STRIPE: Colour = [236; 3];
/// Of a series of more curves than this, the legend names an even sample, and says so.
const MOST_NAMED: usize = 60;
/// That a legend keeps from the frame and from curves.
const CLEARANCE: f64 = 12.0;

/// Curves on common axes.
pub struct Chart {
    /// Above its frame; empty for none.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// In the legend's order.
    pub curves: Vec<Curve>,
    /// A shaded range of `y`, and its label.
    pub band: Option<(&'static str, [f64; 2])>,
    /// Shaded ranges of `x`.
    pub stripes: Vec<[f64; 2]>,
}

impl Chart {
    /// Without a title or shading.
    pub fn new(x: Axis, y: Axis, curves: Vec<Curve>) -> Self {
        Self { title: String::new(), x, y, curves, band: None, stripes: Vec::new() }
    }

    /// With this [title](Chart::title).
    pub fn titled(self, title: &str) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Over this range of `x`.
    pub fn across(self, [low, high]: [f64; 2]) -> Self {
        Self { x: Axis { low, high, ..self.x }, ..self }
    }

    /// Over this range of `y`.
    pub fn upwards(self, [low, high]: [f64; 2]) -> Self {
        Self { y: Axis { low, high, ..self.y }, ..self }
    }

    /// Without a legend, for curves that another chart names.
    pub fn unlabelled(mut self) -> Self {
        self.curves.iter_mut().for_each(|curve| curve.label.clear());
        self
    }

    /// Logarithmic axes around `curves`, over at most `decades` upwards. Points at `x` = 0 have no place on them.
    pub fn logarithmic(x: &str, y: &str, decades: f64, mut curves: Vec<Curve>) -> Self {
        curves.iter_mut().for_each(|curve| curve.points.retain(|point| point.0 > 0.0));
        Self::keeping_zero(x, y, decades, curves)
    }

    /// The same, but with a linear horizontal axis if a point is at `x` = 0.
    pub(crate) fn keeping_zero(x: &str, y: &str, decades: f64, curves: Vec<Curve>) -> Self {
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let across = || points().map(|point| point.0);
        let x = if across().any(|x| x == 0.0) {
            Axis::from_zero(x, across())
        } else {
            Axis::logarithmic(x, across(), 30.0)
        };
        let y = Axis::logarithmic(y, points().map(|point| point.1), decades).padded();
        Self::new(x, y, curves)
    }

    /// What shows of it.
    pub(crate) fn traced(&self) -> Traced<'_> {
        let band = self.band.map(|(label, ends)| (label, ends.map(|end| self.y.share(end).clamp(0.0, 1.0))));
        let traces = Trace::all(&self.curves, [&self.x, &self.y]);
        Traced { chart: self, traces, band: band.filter(|(_, [low, high])| low < high) }
    }
}

pub(crate) struct Traced<'a> {
    pub chart: &'a Chart,
    traces: Vec<Trace<'a>>,
    /// Its ends are shares of the height.
    band: Option<(&'static str, [f64; 2])>,
}

impl Traced<'_> {
    pub fn entries(&self) -> Vec<Entry> {
        let is_in_series = |trace: &Trace| trace.curve.look.is_none() && !trace.curve.label.is_empty();
        let count = self.traces.iter().filter(|trace| is_in_series(trace)).count();
        let (every, mut places) = (count.div_ceil(MOST_NAMED), 0..);
        let named = self.traces.iter().filter(|trace| {
            !is_in_series(trace) || places.next().is_some_and(|place| place % every == 0 || place + 1 == count)
        });
        let remark = (every > 1).then(|| Entry::new(&format!("(1 in {every} of {count} curves)"), Sample::Blank));
        let band = self.band.map(|(label, _)| Entry::new(label, Sample::Patch(BAND)));
        named.filter_map(Trace::entry).chain(remark).chain(band).collect()
    }

    /// A place in `frame` where `legend` covers nothing, as near to a corner as can be: its upper left corner.
    pub fn clear_place(&self, legend: &Legend, frame: &Rect) -> Option<Point> {
        const STEPS: [f64; 7] = [0.0, 1.0, 0.5, 0.15, 0.85, 0.3, 0.7];
        let size = [0, 1].map(|axis| (legend.size()[axis] + 2.0 * CLEARANCE) / [frame.width, frame.height][axis]);
        if size[0] > 1.0 || size[1] > 1.0 {
            return None;
        }
        let mut places: Vec<[usize; 2]> = (0..STEPS.len().pow(2)).map(|i| [i % STEPS.len(), i / STEPS.len()]).collect();
        places.sort_by_key(|&[across, down]| (across.min(down) > 1, across.max(down)));
        let corners = |[across, down]: [usize; 2]| {
            let least = [STEPS[across] * (1.0 - size[0]), (1.0 - STEPS[down]) * (1.0 - size[1])];
            [least, [least[0] + size[0], least[1] + size[1]]]
        };
        let [least, greatest] = places.into_iter().map(corners).find(|&[least, greatest]| {
            self.band.is_none_or(|(_, [low, high])| high < least[1] || low > greatest[1])
                && !self.traces.iter().any(|trace| trace.enters([least, greatest]))
        })?;
        Some(frame.at([least[0], greatest[1]]).map(|edge| edge + CLEARANCE))
    }

    pub fn draw(&self, drawing: &mut Drawing, frame: &Rect, inside: Option<&(Legend, Point)>) {
        let axes = [&self.chart.x, &self.chart.y];
        for stripe in &self.chart.stripes {
            let [low, high] = stripe.map(|end| self.chart.x.share(end).clamp(0.0, 1.0));
            let corners = [[low, 0.0], [high, 0.0], [high, 1.0], [low, 1.0]];
            drawing.add(Shape::Polygon(corners.map(|corner| frame.at(corner)).into(), STRIPE));
        }
        draw_grid(drawing, frame, axes);
        if let Some((_, [low, high])) = self.band {
            let corners = [[0.0, low], [1.0, low], [1.0, high], [0.0, high]];
            drawing.add(Shape::Polygon(corners.map(|corner| frame.at(corner)).into(), BAND));
        }
        if let Some((legend, [across, down])) = inside {
            let corner = [frame.left + across, frame.top + down];
            // In a box, so that its samples are not taken for data.
            let border =
                Rect::new(corner.map(|edge| edge - 0.4 * CLEARANCE), legend.size().map(|side| side + 0.8 * CLEARANCE));
            drawing.add(Shape::Polygon(border.corners(), WHITE));
            drawing.outline(&border.corners(), Pen::solid([170; 3], 1.0));
            legend.draw(drawing, corner);
        }
        draw_frame(drawing, frame, axes);
        self.traces.iter().for_each(|trace| trace.draw(drawing, frame));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level_lines(count: usize) -> Chart {
        let line = |i: usize| Curve::new(&format!("curve {i}"), &[0.0, 1.0], &[(i as f64 + 0.5) / count as f64; 2]);
        Chart::new(Axis::linear("", 0.0, 1.0), Axis::linear("", 0.0, 1.0), (0..count).map(line).collect())
    }

    fn labels(chart: &Chart) -> Vec<String> {
        chart.traced().entries().into_iter().map(|entry| entry.label).collect()
    }

    #[test]
    fn a_legend_names_every_curve_or_says_that_it_does_not() {
        assert_eq!(labels(&level_lines(MOST_NAMED)).len(), MOST_NAMED);
        let sample = labels(&level_lines(200));
        assert_eq!(sample[..2], ["curve 0", "curve 4"]);
        assert_eq!(sample[sample.len() - 2..], ["curve 199", "(1 in 4 of 200 curves)"]);
    }

    #[test]
    fn a_legend_keeps_off_the_lines_between_points_and_off_the_band() {
        let frame = Rect::new([0.0; 2], [500.0, 400.0]);
        let place = |chart: &Chart| {
            let traced = chart.traced();
            traced.clear_place(&Legend::in_one_column(&traced.entries()), &frame)
        };
        assert_eq!(place(&level_lines(5)), None);
        let mut chart = level_lines(1);
        assert_eq!(place(&chart), Some([CLEARANCE; 2]));
        chart.band = Some(("observed", [0.6, 0.95]));
        assert!(place(&chart).unwrap()[1] > 200.0);
    }
}
