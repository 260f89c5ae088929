//! Curves with a legend.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::{Axis, Drawn, FONT, TEXT_SIZE, frame};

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

pub(crate) struct Curve {
    /// Empty for none in the legend.
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

impl Curve {
    pub fn new(label: &str, x: &[f64], y: &[f64]) -> Self {
        Self { label: label.into(), points: x.iter().copied().zip(y.iter().copied()).collect() }
    }
}

pub(crate) struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub curves: Vec<Curve>,
}

impl Chart {
    pub(super) fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, area: &DrawingArea<B, Shift>) -> Drawn {
        let mut frame = frame(area, &self.x, &self.y)?;
        for (curve, colour) in self.curves.iter().zip(COLOURS.into_iter().cycle()) {
            let style = colour.stroke_width(2);
            let drawn =
                frame.draw_series(self.visible(curve).into_iter().map(|piece| PathElement::new(piece, style)))?;
            if !curve.label.is_empty() {
                drawn.label(&curve.label).legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
            }
        }
        if self.curves.iter().any(|curve| !curve.label.is_empty()) {
            let mut legend = frame.configure_series_labels();
            legend
                .position(self.emptiest_place())
                .label_font((FONT, TEXT_SIZE - 2))
                .background_style(WHITE.mix(0.85))
                .draw()?;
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
        pieces
    }

    /// The corner or side with the fewest points of the curves.
    fn emptiest_place(&self) -> SeriesLabelPosition {
        use SeriesLabelPosition::{LowerLeft, LowerRight, MiddleLeft, MiddleRight, UpperLeft, UpperRight};
        let height = (0.04 + 0.06 * self.curves.len() as f64).min(1.0);
        let covered = |(left, middle): (f64, f64)| {
            let points = self.curves.iter().flat_map(|curve| &curve.points);
            points
                .filter(|(x, y)| {
                    (left..=left + 0.4).contains(&self.x.share(*x)) && (self.y.share(*y) - middle).abs() <= 0.5 * height
                })
                .count()
        };
        let (upper, lower) = (1.0 - 0.5 * height, 0.5 * height);
        let places = [
            (UpperLeft, (0.0, upper)),
            (UpperRight, (0.6, upper)),
            (LowerRight, (0.6, lower)),
            (LowerLeft, (0.0, lower)),
            (MiddleRight, (0.6, 0.5)),
            (MiddleLeft, (0.0, 0.5)),
        ];
        places.into_iter().min_by_key(|(_, place)| covered(*place)).map_or(UpperLeft, |(position, _)| position)
    }
}
