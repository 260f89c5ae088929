//! What a cube's spectra sum to. Velocities are in km/s.

use photism_core::constants::KM;

use crate::request::Channels;

/// Of each pixel.
pub struct Moments {
    /// `∫ T_B dv`, K km/s.
    pub integrated: Vec<f64>,
    /// The mean velocity, weighted by `T_B`; NaN without emission.
    pub velocity: Vec<f64>,
    /// The standard deviation about it.
    pub dispersion: Vec<f64>,
}

impl Moments {
    /// `cube` has a plane for each channel.
    pub fn of(cube: &[f32], channels: &Channels) -> Self {
        let pixels = cube.len() / channels.count;
        let sum = |weight: &dyn Fn(usize, f64) -> f64| {
            let mut sums = vec![0.0; pixels];
            for (channel, plane) in cube.chunks(pixels).enumerate() {
                for (pixel, (sum, &brightness)) in sums.iter_mut().zip(plane).enumerate() {
                    *sum +=
                        f64::from(brightness) * weight(pixel, channels.centre(channel) / KM) * channels.width() / KM;
                }
            }
            sums
        };
        let integrated = sum(&|_, _| 1.0);
        let velocity = sum(&|pixel, velocity| velocity / integrated[pixel]);
        let variance = sum(&|pixel, own| (own - velocity[pixel]).powi(2) / integrated[pixel]);
        Self { integrated, velocity, dispersion: variance.into_iter().map(f64::sqrt).collect() }
    }
}

/// Each channel's mean over the image.
pub fn mean_spectrum(cube: &[f32], channels: &Channels) -> Vec<f64> {
    let mean = |plane: &[f32]| plane.iter().copied().map(f64::from).sum::<f64>() / plane.len() as f64;
    cube.chunks(cube.len() / channels.count).map(mean).collect()
}
