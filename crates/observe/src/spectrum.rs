//! The transfer of a line along one ray (after Gong et al. 2018, 2020). Velocities are in km/s, and lengths in pc.

use std::f64::consts::FRAC_2_SQRT_PI;
use std::ops::Range;

use photism_core::constants::KM;

use crate::imaging::Medium;
use crate::ray::{Segment, escaping};
use crate::request::Channels;
use crate::velocities::slope;

/// The widest subchannel, and the largest step in velocity within a cell, over the Doppler parameter `b`.
const SUBCHANNEL: f64 = 0.25;
const STEP: f64 = 0.2;
/// A profile ends where it has fallen to `e^-16` of its peak, or of an optical depth of 1.
const WING: f64 = 16.0;
/// A cell with less than this share of both a ray's opacity and its emission is passed over.
const NEGLIGIBLE: f64 = 1e-10;
/// Of one ray. Only a line of cold gas without turbulence, in a range of many thousand km/s, asks for more.
const MOST_SUBCHANNELS: usize = 1 << 20;

/// What a cell does to a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct LineCell {
    /// `∫ τ dv` per pc.
    pub opacity: f32,
    /// `∫ T_B dv` per pc in thin gas, less what it takes from the background, K km/s.
    pub emission: f32,
    pub velocity: f32,
    /// `b`.
    pub doppler: f32,
}

/// The same for a segment of a ray, over which the velocity changes evenly.
struct Layer {
    opacity: f64,
    emission: f64,
    slowest: f64,
    spread: f64,
    doppler: f64,
}

impl Layer {
    fn new(medium: &Medium<LineCell>, segment: &Segment) -> Self {
        let own = medium.at(segment.cell);
        let (mut middle, mut change) = (f64::from(own.velocity), 0.0);
        // The slopes across a ray that runs through the cells' centres do not matter.
        for axis in (0..3).filter(|&a| medium.heading[a] != 0.0 || segment.middle[a].abs() > 1e-9) {
            let velocity = |index: usize| {
                let mut cell = segment.cell;
                cell[axis] = index;
                f64::from(medium.at(cell).velocity)
            };
            let slope = slope(
                segment.cell[axis],
                [medium.cells.origin[axis], medium.cells.last()[axis]],
                medium.wraps[axis],
                velocity,
            );
            middle += slope * segment.middle[axis];
            change += slope * medium.heading[axis] * segment.length;
        }
        Self {
            opacity: f64::from(own.opacity) * segment.length,
            emission: f64::from(own.emission) * segment.length,
            slowest: middle - 0.5 * change.abs(),
            spread: change.abs(),
            doppler: own.doppler.into(),
        }
    }

    /// How far the wings of its Gaussian reach.
    fn reach(&self) -> f64 {
        let depth = self.opacity / self.doppler;
        self.doppler * if depth > 1.0 { WING + depth.ln() } else { WING }.sqrt()
    }

    /// Adds its profile, whose integral is 1, at the subchannels' centres. Returns those that it reaches.
    fn add_profile(&self, subchannels: &Subchannels, profile: &mut [f64]) -> Range<usize> {
        let (reach, fastest) = (self.reach(), self.slowest + self.spread);
        let steps = (self.spread / (STEP * self.doppler)).ceil().max(1.0);
        let stride = self.spread / steps;
        let step_at = |velocity: f64| ((velocity - self.slowest) / stride).clamp(0.0, steps);
        let [low, high] = [subchannels.low - reach, subchannels.centre(subchannels.count) + reach];
        let seen = if steps > 1.0 { step_at(low) as usize..step_at(high).ceil() as usize } else { 0..1 };
        let (peak, spacing) = (0.5 * FRAC_2_SQRT_PI / (self.doppler * steps), subchannels.width / self.doppler);
        let ratio_of_ratios = (-2.0 * spacing * spacing).exp();
        for step in seen {
            let centre = self.slowest + (step as f64 + 0.5) * stride;
            let reached = subchannels.between(centre - reach, centre + reach);
            // At even spacing, the ratios of a Gaussian's values are a geometric sequence.
            let x = (subchannels.centre(reached.start) - centre) / self.doppler;
            let (mut value, mut ratio) = (peak * (-x * x).exp(), (-spacing * (2.0 * x + spacing)).exp());
            for sum in &mut profile[reached] {
                *sum += value;
                value *= ratio;
                ratio *= ratio_of_ratios;
            }
        }
        let reached = subchannels.between(self.slowest - reach, fastest + reach);
        // One more at each end, against rounding.
        reached.start.saturating_sub(1)..(reached.end + 1).min(subchannels.count)
    }
}

/// Equal parts of the channels, fine enough for a ray's narrowest line.
struct Subchannels {
    low: f64,
    width: f64,
    per_channel: usize,
    count: usize,
}

impl Subchannels {
    fn new(channels: &Channels, doppler: f64) -> Self {
        let needed = (channels.width() / KM / (SUBCHANNEL * doppler)).ceil() as usize;
        let per_channel = needed.clamp(1, MOST_SUBCHANNELS / channels.count);
        let width = channels.width() / KM / per_channel as f64;
        Self { low: channels.edges[0] / KM, width, per_channel, count: per_channel * channels.count }
    }

    fn centre(&self, index: usize) -> f64 {
        self.low + (index as f64 + 0.5) * self.width
    }

    /// Those whose centres lie between two velocities.
    fn between(&self, low: f64, high: f64) -> Range<usize> {
        let [start, end] =
            [low, high].map(|velocity| (((velocity - self.low) / self.width + 0.5) as usize).min(self.count));
        start..end
    }
}

/// Room for one ray. Between rays, all its spectra are zero.
#[derive(Default)]
pub(crate) struct Spectrum {
    layers: Vec<Layer>,
    profile: Vec<f64>,
    /// Above the background's, K.
    brightness: Vec<f64>,
    depth: Vec<f64>,
}

/// Where a ray's results are added.
pub(crate) struct Sums<'a> {
    /// Each channel's mean, K.
    pub brightness: &'a mut [f64],
    /// Each channel's mean.
    pub depth: &'a mut [f64],
    /// The size of the emission before any is absorbed: all of it, and that within the channels.
    pub emitted: &'a mut [f64],
}

impl Spectrum {
    /// Each layer gives `T_B += (J(T_ex) - T_B) (1 - e^-Δτ)`, written so that it holds without opacity too.
    pub fn add_ray(&mut self, channels: &Channels, medium: &Medium<LineCell>, path: &[Segment], sums: Sums) {
        self.choose_layers(medium, path);
        let narrowest = self.layers.iter().map(|layer| layer.doppler).fold(f64::INFINITY, f64::min);
        let subchannels = Subchannels::new(channels, narrowest);
        for spectrum in [&mut self.profile, &mut self.brightness, &mut self.depth] {
            spectrum.resize(spectrum.len().max(subchannels.count), 0.0);
        }
        let (mut first, mut end) = (subchannels.count, 0);
        for layer in &mut self.layers {
            // Past the most subchannels, a line is widened rather than missed.
            layer.doppler = layer.doppler.max(subchannels.width);
            let reached = layer.add_profile(&subchannels, &mut self.profile);
            (first, end) = (first.min(reached.start), end.max(reached.end));
            let spectra = self.brightness[reached.clone()].iter_mut().zip(&mut self.depth[reached.clone()]);
            let mut seen = 0.0;
            for (profile, (brightness, depth)) in self.profile[reached].iter_mut().map(std::mem::take).zip(spectra) {
                let tau = layer.opacity * profile;
                *brightness += (layer.emission * profile - *brightness * tau) * escaping(tau);
                *depth += tau;
                seen += profile;
            }
            sums.emitted[0] += layer.emission.abs();
            sums.emitted[1] += layer.emission.abs() * seen * subchannels.width;
        }
        let share = 1.0 / subchannels.per_channel as f64;
        for index in first..end {
            let channel = index / subchannels.per_channel;
            sums.brightness[channel] += share * std::mem::take(&mut self.brightness[index]);
            sums.depth[channel] += share * std::mem::take(&mut self.depth[index]);
        }
    }

    fn choose_layers(&mut self, medium: &Medium<LineCell>, path: &[Segment]) {
        let strength = |segment: &Segment| {
            let cell = medium.at(segment.cell);
            [cell.opacity, cell.emission.abs()].map(|per_pc| f64::from(per_pc) * segment.length)
        };
        let total = path.iter().map(strength).fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
        let matters =
            |segment: &&Segment| strength(segment).iter().zip(total).any(|(&part, all)| part > NEGLIGIBLE * all);
        self.layers.clear();
        self.layers.extend(path.iter().filter(matters).map(|segment| Layer::new(medium, segment)));
    }
}
