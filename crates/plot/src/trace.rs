//! What shows of a curve in a frame. Points here are shares of the frame's width and height.

use crate::axis::Axis;
use crate::curve::{Curve, Stroke, styles};
use crate::drawing::{Colour, Drawing, Point, Rect, Shape};
use crate::legend::{DOT, Entry, Sample};

/// A box, by its least and its greatest corner.
pub(crate) type Corners = [Point; 2];

/// Rounding must not cut a curve that runs along an edge.
const FRAME: Corners = [[-1e-9; 2], [1.0 + 1e-9; 2]];

/// The part of a straight line that lies in a box (Liang & Barsky 1984).
fn clipped([from, to]: [Point; 2], [least, greatest]: Corners) -> Option<[Point; 2]> {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let step = to[axis] - from[axis];
        if !step.is_finite() || step == 0.0 && !(least[axis]..=greatest[axis]).contains(&from[axis]) {
            return None;
        }
        if step != 0.0 {
            let [a, b] = [least, greatest].map(|corner| (corner[axis] - from[axis]) / step);
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
    }
    let at = |share: f64| if share == 1.0 { to } else { [0, 1].map(|i| from[i] + share * (to[i] - from[i])) };
    (enters <= leaves).then(|| [at(enters), at(leaves)])
}

/// The stretches of a line through `points` that lie in the frame.
fn stretches(points: &[Point]) -> Vec<Vec<Point>> {
    let mut stretches = Vec::<Vec<Point>>::new();
    for [from, to] in points.windows(2).filter_map(|pair| clipped([pair[0], pair[1]], FRAME)) {
        match stretches.last_mut() {
            Some(stretch) if stretch.last() == Some(&from) => stretch.push(to),
            _ if from != to => stretches.push(vec![from, to]),
            _ => (),
        }
    }
    stretches
}

/// Without the points that a straight line passes too near to tell, so that a long history makes a small file.
fn simplified(points: &[Point]) -> Vec<Point> {
    const TOLERANCE: f64 = 1e-4;
    const LONGEST_RUN: usize = 200;
    let bridges = |from: usize, to: usize| {
        let ([x0, y0], [x1, y1]) = (points[from], points[to]);
        let length = (x1 - x0).hypot(y1 - y0);
        let is_close = |&[x, y]: &Point| {
            ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs() <= TOLERANCE * length
                && (x - x0).hypot(y - y0) <= length + TOLERANCE
        };
        to - from < LONGEST_RUN && points[from..to].iter().all(is_close)
    };
    let mut kept = vec![0];
    for i in 1..points.len() {
        if i + 1 == points.len() || !bridges(kept[kept.len() - 1], i + 1) {
            kept.push(i);
        }
    }
    kept.into_iter().map(|i| points[i]).collect()
}

pub(crate) struct Trace<'a> {
    pub curve: &'a Curve,
    colour: Colour,
    stroke: Stroke,
    lines: Vec<Vec<Point>>,
    dots: Vec<Point>,
}

impl<'a> Trace<'a> {
    /// Of those `curves` that show at all. One that makes no line is drawn as dots.
    pub fn all(curves: &'a [Curve], [x, y]: [&Axis; 2]) -> Vec<Self> {
        let trace = |(curve, (colour, stroke)): (&'a Curve, (Colour, Stroke))| {
            let mut dots: Vec<Point> = curve.points.iter().map(|point| [x.share(point.0), y.share(point.1)]).collect();
            let lines = if stroke == Stroke::Dots { Vec::new() } else { stretches(&dots) };
            dots.retain(|&dot| lines.is_empty() && clipped([dot; 2], FRAME).is_some());
            Self { curve, colour, stroke, lines: lines.iter().map(|line| simplified(line)).collect(), dots }
        };
        let traces = curves.iter().zip(styles(curves)).map(trace);
        traces.filter(|trace| !(trace.lines.is_empty() && trace.dots.is_empty())).collect()
    }

    pub fn enters(&self, corners: Corners) -> bool {
        let pieces = self.lines.iter().flat_map(|line| line.windows(2)).map(|pair| [pair[0], pair[1]]);
        pieces.chain(self.dots.iter().map(|&dot| [dot; 2])).any(|piece| clipped(piece, corners).is_some())
    }

    /// None, if the curve has no label.
    pub fn entry(&self) -> Option<Entry> {
        let is_line = self.dots.is_empty();
        let sample = if is_line { Sample::Line(self.stroke.pen(self.colour)) } else { Sample::Dot(self.colour) };
        (!self.curve.label.is_empty()).then(|| Entry::new(&self.curve.label, sample))
    }

    /// Its lines as points of the page.
    pub fn lines_in(&self, frame: &Rect) -> impl Iterator<Item = Vec<Point>> {
        self.lines.iter().map(|line| line.iter().map(|&point| frame.at(point)).collect())
    }

    pub fn draw(&self, drawing: &mut Drawing, frame: &Rect) {
        self.lines_in(frame).for_each(|line| drawing.add(Shape::Line(line, self.stroke.pen(self.colour))));
        if !self.dots.is_empty() {
            let radius = if self.dots.len() > 100 { 0.4 * DOT } else { DOT };
            drawing.add(Shape::Discs(self.dots.iter().map(|&dot| frame.at(dot)).collect(), radius, self.colour));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_at_every_side_and_at_gaps() {
        let points = [[-1.0, 0.5], [0.5, 0.5], [0.5, 2.0], [0.75, 0.0], [f64::NAN; 2], [0.5, 0.25], [3.0, 0.25]];
        let expected =
            [vec![[0.0, 0.5], [0.5, 0.5], [0.5, 1.0]], vec![[0.625, 1.0], [0.75, 0.0]], vec![[0.5, 0.25], [1.0, 0.25]]];
        let rounded = |line: Vec<Point>| line.iter().map(|at| at.map(|x| (x * 1e6).round() / 1e6)).collect::<Vec<_>>();
        assert_eq!(stretches(&points).into_iter().map(rounded).collect::<Vec<_>>(), expected);
    }
}
