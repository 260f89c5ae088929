//! A run's slices as a GIF, on scales that hold for all of its frames.

use std::io::Write;

use rayon::prelude::*;

use crate::drawing::raster;
use crate::figure::Figure;
use crate::look::Look;
use crate::marks::Marks;
use crate::planes::Cut;

/// Of a second.
const HUNDREDTHS_IN_ALL: usize = 500;

/// What one frame shows.
pub struct Slices {
    /// Above them.
    pub title: String,
    /// One for each [`Look`].
    pub planes: Vec<Vec<f64>>,
    /// Drawn on each.
    pub marks: Marks,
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
    // One mark of each kind in each frame, for a key that leaves all frames the same size.
    let mut kinds = Marks::default();
    for number in 0..count {
        let Slices { planes, marks, .. } = slices(number)?;
        kinds.sources.extend(marks.sources.first());
        kinds.particles.extend(marks.particles.first());
        for (extremes, plane) in extremes.iter_mut().zip(planes) {
            let values = || plane.iter().copied();
            extremes.extend(values().filter(|&value| value > 0.0).reduce(f64::min));
            extremes.extend(values().reduce(f64::min));
            extremes.extend(values().reduce(f64::max));
        }
    }
    let scales: Vec<_> = looks.iter().zip(extremes).map(|(look, values)| look.scale(&look.converted(values))).collect();
    let frame = |number: usize| {
        let Slices { title, planes, marks } = slices(number)?;
        let panel = |(i, plane): (usize, Vec<f64>)| cut.panel(looks[i].converted(plane), scales[i].clone(), &marks);
        let mut figure = Figure::in_rows(title, planes.into_iter().enumerate().map(panel).collect(), (480, 560));
        if cut.is_map() {
            figure.key = kinds.key();
        }
        let image = raster::image(&figure.drawing()).map_err(|cause| failed(cause.into()))?;
        let [width, height] = image.size.map(|side| side as u16);
        let mut frame = gif::Frame::from_rgb_speed(width, height, image.pixels.as_flattened(), 20);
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
