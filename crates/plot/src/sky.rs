//! Synthetic observations: maps as they lie on the sky, with east to the left, and a line's mean spectrum.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::axis::Axis;
use crate::chart::Chart;
use crate::colours::Colours;
use crate::curve::Curve;
use crate::drawing::{Point, Rect};
use crate::legend::{Entry, Sample};
use crate::map::{Map, Outline};
use crate::marks::Marks;
use crate::panel::Panel;
use crate::scale::Scale;

/// The decades of brightness that a map shows. What is derived from fainter pixels is left blank.
const DECADES: f64 = 3.0;
/// Of the magnetic field's strokes, along the image's longer side.
const STROKES: f64 = 20.0;
/// That gets a stroke, %.
const LEAST_POLARIZATION: f64 = 0.1;

/// The frame of an observation's maps, whose values run row by row from the lower left.
pub struct Sky {
    /// From left to right, pc. Its values may fall.
    pub across: Axis,
    /// Upwards, pc.
    pub up: Axis,
    /// Of pixels.
    pub columns: usize,
    /// The full width at half maximum, pc.
    pub beam: Option<f64>,
    /// At their offsets from the image's centre: to the right and upwards, as shares of its sides.
    pub marks: Marks,
}

/// The size that all but one in 200 of the finite `values` stay within, so that a few pixels do not set a scale.
fn usual_size(values: &[f64]) -> f64 {
    let mut sizes: Vec<f64> =
        values.iter().map(|value| value.abs()).filter(|size| size.is_finite() && *size > 0.0).collect();
    let place = sizes.len() - sizes.len() / 200;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(place - 1, f64::total_cmp).1 }
}

/// `values`, blank where the `brightness` is too faint to show.
fn where_bright(values: impl IntoIterator<Item = f64>, brightness: &[f64]) -> Vec<f64> {
    let faintest = brightness.iter().copied().fold(0.0, f64::max) * 10_f64.powf(-DECADES);
    values
        .into_iter()
        .zip(brightness)
        .map(|(value, &bright)| if bright > faintest { value } else { f64::NAN })
        .collect()
}

fn ellipse(centre: Point, radii: [f64; 2]) -> Outline {
    let on_rim = |angle: f64| [centre[0] + radii[0] * angle.cos(), centre[1] + radii[1] * angle.sin()];
    Outline((0..=49).map(|step| on_rim(TAU * f64::from(step) / 48.0)).collect())
}

/// The room of an outline's sample in the key.
fn around([x, y]: Point) -> Rect {
    Rect::new([x - 9.0, y - 9.0], [18.0; 2])
}

impl Sky {
    fn size(&self) -> [f64; 2] {
        [&self.across, &self.up].map(|axis| (axis.high - axis.low).abs())
    }

    fn map(&self, values: Vec<f64>, scale: Axis, colours: Colours) -> Map {
        let beam = self.beam.filter(|&beam| self.size().iter().all(|&side| beam < 0.9 * side)).map(|beam| {
            let radii = self.size().map(|side| 0.5 * beam / side);
            ellipse(radii.map(|radius| 0.03 + radius), radii)
        });
        let scale = Scale::new(scale, colours, &values);
        let map = Map::new([self.across.clone(), self.up.clone()], scale, values, self.columns);
        let sample = Sample::Symbol(|drawing, at| ellipse([0.5; 2], [0.5; 2]).draw(drawing, &around(at)));
        let key = beam.iter().map(|_| Entry::new("beam, at half maximum", sample)).chain(self.marks.key()).collect();
        let marks = self.marks.projected(|[right, up, _]| [0.5 + right, 0.5 + up]);
        Map { outlines: beam.into_iter().collect(), marks, key, ..map }
    }

    fn bright_map(&self, label: &str, values: Vec<f64>) -> Map {
        let scale = if values.iter().any(|&value| value > 0.0) {
            Axis::logarithmic(label, values.iter().copied(), DECADES)
        } else {
            Axis::linear(label, values.iter().copied().fold(0.0, f64::min), 0.0)
        };
        self.map(values, scale, Colours::Heat)
    }

    /// On a logarithmic scale.
    pub fn brightness(&self, label: &str, values: Vec<f64>) -> Panel {
        Panel::Map(self.bright_map(label, values))
    }

    /// Blue below zero, and red above.
    pub fn signed(&self, label: &str, values: Vec<f64>) -> Panel {
        let size = usual_size(&values);
        Panel::Map(self.map(values, Axis::linear(label, -size, size), Colours::Diverging))
    }

    fn positive(&self, label: &str, values: Vec<f64>) -> Panel {
        let scale = Axis::linear(label, 0.0, usual_size(&values));
        Panel::Map(self.map(values, scale, Colours::Viridis))
    }

    /// A line's first three moments in K and km/s, and its mean `spectrum` over equal channels between two `edges`.
    pub fn line(
        &self,
        [integrated, velocity, dispersion]: [Vec<f64>; 3],
        edges: [f64; 2],
        spectrum: &[f64],
    ) -> Vec<Panel> {
        let velocities = Axis::linear("velocity [km/s]", edges[0], edges[1]);
        let step = |(i, &mean): (usize, &f64)| {
            [i, i + 1].map(|edge| (velocities.at(edge as f64 / spectrum.len() as f64), mean))
        };
        let steps = Curve::through("", spectrum.iter().enumerate().flat_map(step));
        let means = Axis::around_zero("mean brightness temperature [K]", spectrum.iter().copied()).padded();
        let [velocity, dispersion] = [velocity, dispersion].map(|values| where_bright(values, &integrated));
        vec![
            self.brightness("integrated intensity [K km/s]", integrated),
            self.signed("mean velocity [km/s]", velocity),
            self.positive("velocity dispersion [km/s]", dispersion),
            Panel::Chart(Chart::new(velocities, means, vec![steps])),
        ]
    }

    /// Stokes I with the magnetic field that an observer would infer, the polarized share, and Q and U, in MJy/sr.
    pub fn polarized(&self, [i, q, u]: [Vec<f64>; 3]) -> Vec<Panel> {
        let share = where_bright((0..i.len()).map(|pixel| 100.0 * q[pixel].hypot(u[pixel]) / i[pixel]), &i);
        let mut intensity = self.bright_map("I [MJy/sr]", i);
        intensity.outlines.extend(self.field_strokes(&q, &u, &share));
        let sample = Sample::Symbol(|drawing, at| Outline(vec![[0.0; 2], [1.0; 2]]).draw(drawing, &around(at)));
        intensity.key.push(Entry::new("magnetic field, from the polarization", sample));
        vec![
            Panel::Map(intensity),
            self.positive("polarization [%]", share),
            self.signed("Q [MJy/sr]", q),
            self.signed("U [MJy/sr]", u),
        ]
    }

    /// At right angles to the polarization, whose angle runs from north through east.
    fn field_strokes(&self, q: &[f64], u: &[f64], share: &[f64]) -> Vec<Outline> {
        let (size, rows) = (self.size(), q.len() / self.columns);
        let spacing = size[0].max(size[1]) / STROKES;
        let [across, up] = size.map(|side| (side / spacing).round() as usize);
        let stroke = |index: usize| {
            let middle =
                [(index % across, across), (index / across, up)].map(|(i, count)| (i as f64 + 0.5) / count as f64);
            let pixel = (middle[1] * rows as f64) as usize * self.columns + (middle[0] * self.columns as f64) as usize;
            let (east, north) = (0.5 * u[pixel].atan2(q[pixel]) + FRAC_PI_2).sin_cos();
            let end = |reach: f64| [middle[0] - reach * east / size[0], middle[1] + reach * north / size[1]];
            (share[pixel] > LEAST_POLARIZATION).then(|| Outline(vec![end(-0.3 * spacing), end(0.3 * spacing)]))
        };
        (0..across * up).filter_map(stroke).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_to_the_north_east_is_drawn_up_and_to_the_left() {
        let sky = Sky {
            across: Axis::linear("", 0.0, 1.0),
            up: Axis::linear("", 0.0, 1.0),
            columns: 1,
            beam: None,
            marks: Marks::default(),
        };
        let Outline(ends) = &sky.field_strokes(&[0.0], &[-0.2], &[20.0])[0];
        let slope = (ends[1][1] - ends[0][1]) / (ends[1][0] - ends[0][0]);
        assert!((slope + 1.0).abs() < 1e-9, "{slope}");
    }
}
