//! Curves, and the styles that tell them apart.

use crate::colours::Colours;
use crate::drawing::{Colour, Pen};

/// The colours of Okabe & Ito (2008), which colour-blind readers can tell apart, without their yellow.
const PALETTE: [Colour; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [0, 0, 0]];

/// How a curve is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    /// An unbroken line.
    Solid,
    /// A fine unbroken line.
    Thin,
    /// A broken line.
    Dashed,
    /// A line of dashes and dots in turn.
    DashDotted,
    /// A line of dots.
    Dotted,
    /// Its points alone.
    Dots,
}

impl Stroke {
    /// One of the kinds of line, which come round in turn.
    pub(crate) fn line(number: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::DashDotted, Self::Dotted][number % 4]
    }

    pub(crate) fn pen(self, colour: Colour) -> Pen {
        let dashes: &[f32] = match self {
            Self::Solid | Self::Thin | Self::Dots => &[],
            Self::Dashed => &[11.0, 5.5],
            Self::DashDotted => &[14.0, 5.0, 3.0, 5.0],
            Self::Dotted => &[3.0, 4.0],
        };
        Pen { colour, width: if self == Self::Thin { 1.2 } else { 3.0 }, dashes }
    }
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
    pub const BLACK: usize = PALETTE.len() - 1;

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

/// The colour and stroke of each of `curves`. Where those without a look are more than the palette has colours, they run
/// through a colour map in their order, and neighbours differ in their strokes too.
pub(crate) fn styles(curves: &[Curve]) -> Vec<(Colour, Stroke)> {
    /// The rest of the colour map is too pale on white.
    const PALEST: f64 = 0.88;
    let (count, mut places) = (curves.iter().filter(|curve| curve.look.is_none()).count(), 0..);
    let automatic = |place: usize| match count > PALETTE.len() {
        true => (Colours::Viridis.at(PALEST * place as f64 / (count - 1) as f64), Stroke::line(place)),
        false => (PALETTE[place], Stroke::Solid),
    };
    let style = |curve: &Curve| match curve.look {
        Some((colour, stroke)) => (PALETTE[colour % PALETTE.len()], stroke),
        None => automatic(places.next().unwrap_or_default()),
    };
    curves.iter().map(style).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_curves_share_a_style() {
        for count in [2, 7, 8, 15, 29, 300] {
            let all = styles(&(0..count).map(|_| Curve::through("", [])).collect::<Vec<_>>());
            assert!((1..count).all(|i| !all[..i].contains(&all[i])), "of {count}");
        }
    }
}
