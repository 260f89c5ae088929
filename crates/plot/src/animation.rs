//! A run's slices as a GIF, on scales that hold for all of its frames.

use std::io::Write;

use rayon::prelude::*;

use crate::figure::Figure;
use crate::planes::{Cut, Look};
use crate::stars::Star;

/// Of a second.
const HUNDREDTHS_IN_ALL: usize = 500;

/// What one frame shows.
pub struct Slices {
    /// Above them.
    pub title: String,
    /// One for each [`Look`].
    pub planes: Vec<Vec<f64>>,
    /// Drawn on each.
    pub stars: Vec<Star>,
}

/// Writes a `count` of frames to `out`. `slices` gives each by its number, twice, so that only a few are held at once.
/// `failed` makes an error of a cause.
pub fn write<E: Send>(
    out: impl Write,
    cut: &Cut,
    looks: &[Look],
    count: usize,
    slices: impl Fn(usize) -> Result<Slices, E> + Sync,
    failed: impl Fn(String) -> E + Sync,
) -> Result<(), E> {
    // The least positive value, the least and the largest stand for a field's planes.
    let mut extremes = vec![Vec::new(); looks.len()];
    for number in 0..count {
        for (extremes, plane) in extremes.iter_mut().zip(slices(number)?.planes) {
            let values = || plane.iter().copied();
            extremes.extend(values().filter(|&value| value > 0.0).reduce(f64::min));
            extremes.extend(values().reduce(f64::min));
            extremes.extend(values().reduce(f64::max));
        }
    }
    let frame = |number: usize| {
        let Slices { title, planes, stars } = slices(number)?;
        let panel = |(i, plane): (usize, Vec<f64>)| {
            cut.panel(plane, looks[i].colours, looks[i].scale(extremes[i].iter().copied()), &stars)
        };
        let figure = Figure::in_rows(title, planes.into_iter().enumerate().map(panel).collect(), (480, 500));
        let pixels = figure.pixels().map_err(|cause| failed(cause.to_string()))?;
        let mut frame = gif::Frame::from_rgb_speed(figure.size.0 as u16, figure.size.1 as u16, &pixels, 20);
        frame.delay = if number + 1 == count { 150 } else { (HUNDREDTHS_IN_ALL / count).clamp(4, 60) as u16 };
        Ok(frame)
    };
    let not_encoded = |cause: gif::EncodingError| failed(cause.to_string());
    let first: gif::Frame = frame(0)?;
    let mut encoder = gif::Encoder::new(out, first.width, first.height, &[]).map_err(not_encoded)?;
    encoder.set_repeat(gif::Repeat::Infinite).and_then(|()| encoder.write_frame(&first)).map_err(not_encoded)?;
    for some in (1..count).collect::<Vec<_>>().chunks(rayon::current_num_threads()) {
        let frames = some.par_iter().map(|&number| frame(number)).collect::<Result<Vec<_>, E>>()?;
        frames.iter().try_for_each(|frame| encoder.write_frame(frame)).map_err(not_encoded)?;
    }
    encoder.into_inner().and_then(|mut out| Ok(out.flush()?)).map_err(not_encoded)
}
