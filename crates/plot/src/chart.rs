//! Curves with a legend.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::axis::Axis;
use crate::frame::{Drawn, FONT, MARGINS, TEXT_SIZE, frame};

/// The colours of Okabe & Ito (2008), which colour-blind readers can tell apart, without their yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// A legend with more entries stands beside the chart, and shows no more than the second number.
const LEGEND_INSIDE: usize = 5;
const LEGEND_BESIDE: usize = 18;
const LEGEND_WIDTH: u32 = 230;

/// How a curve is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    /// An unbroken line.
    Solid,
    /// A broken line.
    Dashed,
    /// Its points alone.
    Dots,
}

/// One series of a chart.
pub struct Curve {
    /// Empty for none in the legend.
    pub label: String,
    /// Each is x and y.
    pub points: Vec<(f64, f64)>,
    /// Its place in the palette and its stroke. By default, each curve's differ from those of the others.
    pub look: Option<(usize, Stroke)>,
}

impl Curve {
    /// The palette's black.
    pub const BLACK: usize = COLOURS.len() - 1;

    /// From two columns.
    pub fn new(label: &str, x: &[f64], y: &[f64]) -> Self {
        Self::through(label, x.iter().copied().zip(y.iter().copied()))
    }

    /// From pairs of x and y.
    pub fn through(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { label: label.into(), points: points.into_iter().collect(), look: None }
    }

    /// With this [look](Curve::look).
    pub fn looking(self, colour: usize, stroke: Stroke) -> Self {
        Self { look: Some((colour, stroke)), ..self }
    }
}

/// Curves on common axes.
pub struct Chart {
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// In the legend's order.
    pub curves: Vec<Curve>,
    /// A shaded range of `y`, and its label.
    pub band: Option<(&'static str, [f64; 2])>,
}

/// A curve's sample in a legend, from its left end.
fn sample((x, y): (i32, i32), stroke: Stroke, style: ShapeStyle) -> impl Iterator<Item = Rectangle<(i32, i32)>> {
    let pieces: &[(i32, i32, i32)] = match stroke {
        Stroke::Solid => &[(0, 24, 1)],
        Stroke::Dashed => &[(0, 9, 1), (15, 24, 1)],
        Stroke::Dots => &[(8, 16, 4)],
    };
    pieces
        .iter()
        .map(move |&(from, to, half)| Rectangle::new([(x + from, y - half), (x + to, y + half)], style.filled()))
}

impl Chart {
    /// Without a band.
    pub fn new(x: Axis, y: Axis, curves: Vec<Curve>) -> Self {
        Self { x, y, curves, band: None }
    }

    /// Logarithmic axes around `curves`, over at most `decades` upwards. Points at `x` = 0 have no place on them.
    pub fn logarithmic(x: &str, y: &str, decades: f64, mut curves: Vec<Curve>) -> Self {
        curves.iter_mut().for_each(|curve| curve.points.retain(|point| point.0 > 0.0));
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let x = Axis::logarithmic(x, points().map(|point| point.0), 30.0);
        let y = Axis::logarithmic(y, points().map(|point| point.1), decades).padded();
        Self::new(x, y, curves)
    }

    pub(crate) fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, area: &DrawingArea<B, Shift>) -> Drawn {
        let look = |(i, curve): (usize, &Curve)| {
            let (colour, stroke) = curve.look.unwrap_or((i, [Stroke::Solid, Stroke::Dashed][i / COLOURS.len() % 2]));
            (
                COLOURS[colour % COLOURS.len()].stroke_width(3),
                if curve.points.len() == 1 { Stroke::Dots } else { stroke },
            )
        };
        let shown = self.curves.iter().zip(self.curves.iter().enumerate().map(look));
        let shown: Vec<_> =
            shown.filter(|(curve, _)| curve.points.iter().any(|point| self.y.share(point.1) >= 0.0)).collect();
        let entries: Vec<_> = shown.iter().filter(|(curve, _)| !curve.label.is_empty()).take(LEGEND_BESIDE).collect();
        let (width, beside) = (area.dim_in_pixel().0, entries.len() > LEGEND_INSIDE);
        let (left, _) = area.split_horizontally(if beside { width - LEGEND_WIDTH } else { width });
        let mut frame = frame(&left, &self.x, &self.y)?;

        if let Some((label, [low, high])) =
            self.band.filter(|(_, [low, high])| *high > self.y.low && *low < self.y.high)
        {
            let (low, high) = (low.max(self.y.low), high.min(self.y.high));
            frame.draw_series([Rectangle::new([(self.x.low, low), (self.x.high, high)], BLACK.mix(0.13).filled())])?;
            let font =
                (FONT, TEXT_SIZE - 2).into_font().color(&RGBColor(70, 70, 70)).pos(Pos::new(HPos::Left, VPos::Center));
            frame.draw_series([Text::new(label, (self.x.at(0.01), (low * high).sqrt()), font)])?;
        }
        for &(curve, (style, stroke)) in &shown {
            if stroke == Stroke::Dots {
                let inside = curve.points.iter().filter(|point| (0.0..=1.0).contains(&self.y.share(point.1)));
                let radius = if curve.points.len() > 100 { 2 } else { 5 };
                frame.draw_series(inside.map(|&point| Circle::new(point, radius, style.filled())))?;
                continue;
            }
            for piece in self.visible(curve) {
                if stroke == Stroke::Dashed {
                    frame.draw_series(DashedLineSeries::new(piece, 10, 7, style))?;
                } else {
                    frame.draw_series([PathElement::new(piece, style)])?;
                }
            }
        }

        let ((width, height), row) = (left.dim_in_pixel(), TEXT_SIZE as i32 + 4);
        let font = (FONT, TEXT_SIZE - 2).into_text_style(area).pos(Pos::new(HPos::Left, VPos::Center));
        let widest = entries
            .iter()
            .filter_map(|(curve, _)| area.estimate_text_size(&curve.label, &font).ok())
            .map(|size| size.0)
            .max();
        let size = (widest.unwrap_or(0) as i32 + 48, entries.len() as i32 * row + 8);
        let [left_margin, bottom, top, right] = MARGINS.map(|margin| margin as i32);
        let room = (width as i32 - left_margin - right, height as i32 - top - bottom);
        let (x, y) = if beside { (room.0 + 4, 0) } else { self.emptiest_place(size, room) };
        let (x, y) = (x + left_margin, y + top);
        if !entries.is_empty() {
            area.draw(&Rectangle::new([(x, y), (x + size.0, y + size.1)], WHITE.mix(0.85).filled()))?;
        }
        for (i, (curve, (style, stroke))) in (0..).zip(entries) {
            let start = (x + 8, y + 4 + row * i + row / 2);
            sample(start, *stroke, *style).try_for_each(|piece| area.draw(&piece))?;
            area.draw_text(&curve.label, &font, (start.0 + 32, start.1))?;
        }
        Ok(())
    }

    /// The stretches of `curve` within the vertical range, cut where they leave it.
    fn visible(&self, curve: &Curve) -> Vec<Vec<(f64, f64)>> {
        let shares: Vec<(f64, f64)> = curve.points.iter().map(|&(x, y)| (self.x.share(x), self.y.share(y))).collect();
        let (mut pieces, mut joined) = (Vec::<Vec<(f64, f64)>>::new(), false);
        for pair in shares.windows(2) {
            let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
            if !(y0.max(y1) >= 0.0 && y0.min(y1) <= 1.0 && (x0 + y0 + x1 + y1).is_finite()) {
                joined = false;
                continue;
            }
            let cut = |(x, y): (f64, f64)| {
                let inside = y.clamp(0.0, 1.0);
                (self.x.at(if inside == y { x } else { x + (inside - y) * (x1 - x0) / (y1 - y0) }), self.y.at(inside))
            };
            match pieces.last_mut() {
                Some(piece) if joined => piece.push(cut(pair[1])),
                _ => pieces.push(vec![cut(pair[0]), cut(pair[1])]),
            }
            joined = (0.0..=1.0).contains(&y1);
        }
        pieces.iter().flat_map(|piece| self.without_hairpins(self.simplified(piece))).collect()
    }

    /// Cuts `piece` where it turns back, since a thick line's mitre would overshoot there.
    fn without_hairpins(&self, piece: Vec<(f64, f64)>) -> Vec<Vec<(f64, f64)>> {
        let step = |i: usize| {
            [
                self.x.share(piece[i + 1].0) - self.x.share(piece[i].0),
                self.y.share(piece[i + 1].1) - self.y.share(piece[i].1),
            ]
        };
        let turns = (1..piece.len() - 1).filter(|&i| step(i - 1)[0] * step(i)[0] + step(i - 1)[1] * step(i)[1] < 0.0);
        let ends: Vec<usize> = [0].into_iter().chain(turns).chain([piece.len() - 1]).collect();
        ends.windows(2).map(|ends| piece[ends[0]..=ends[1]].to_vec()).collect()
    }

    /// `piece` without the points that a straight line passes within a pixel or so of. Rounded to whole pixels, many
    /// close points would look ragged.
    fn simplified(&self, piece: &[(f64, f64)]) -> Vec<(f64, f64)> {
        const TOLERANCE: f64 = 8e-4;
        const LONGEST_RUN: usize = 200;
        let shares: Vec<(f64, f64)> = piece.iter().map(|&(x, y)| (self.x.share(x), self.y.share(y))).collect();
        let bridges = |from: usize, to: usize| {
            let ((x0, y0), (x1, y1)) = (shares[from], shares[to]);
            let length = (x1 - x0).hypot(y1 - y0);
            let is_close = |&(x, y): &(f64, f64)| {
                ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs() <= TOLERANCE * length
                    && (x - x0).hypot(y - y0) <= length + TOLERANCE
            };
            to - from < LONGEST_RUN && shares[from..to].iter().all(is_close)
        };
        let mut kept = vec![0];
        for i in 1..piece.len() {
            if i + 1 == piece.len() || !bridges(kept[kept.len() - 1], i + 1) {
                kept.push(i);
            }
        }
        kept.into_iter().map(|i| piece[i]).collect()
    }

    /// The upper left corner, in pixels, of the place along the frame where a legend hides the fewest points.
    fn emptiest_place(&self, size: (i32, i32), room: (i32, i32)) -> (i32, i32) {
        const GAP: i32 = 8;
        let hidden = |&(left, top): &(i32, i32)| {
            let pixel = |&(x, y): &(f64, f64)| {
                (self.x.share(x) * f64::from(room.0), (1.0 - self.y.share(y)) * f64::from(room.1))
            };
            let pixels =
                self.curves.iter().flat_map(|curve| &curve.points).map(pixel).map(|(x, y)| (x as i32, y as i32));
            pixels
                .filter(|(x, y)| {
                    (left - GAP..left + size.0 + GAP).contains(x) && (top - GAP..top + size.1 + GAP).contains(y)
                })
                .count()
        };
        let [across, down] = [room.0 - size.0, room.1 - size.1].map(|spare| [GAP, spare - GAP, spare / 2]);
        down.into_iter().flat_map(|y| across.map(|x| (x, y))).min_by_key(hidden).unwrap_or_default()
    }
}
