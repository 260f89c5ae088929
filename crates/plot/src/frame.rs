//! The two axes around a panel, and the font that all share.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::axis::Axis;

pub(crate) const FONT: &str = "sans-serif";
pub(crate) const TEXT_SIZE: u32 = 19;

pub(crate) type Drawn = Result<(), Box<dyn std::error::Error>>;

type Frame<'a, B> = ChartContext<'a, B, Cartesian2d<Axis, Axis>>;

/// The room that [`frame`] leaves at the left, bottom, top and right, in pixels.
pub(crate) const MARGINS: [u32; 4] = [88, 56, 16, 18];

/// Draws two axes with their labels, and returns the area between them.
pub(crate) fn frame<'a, B: DrawingBackend<ErrorType: 'static>>(
    area: &'a DrawingArea<B, Shift>,
    x: &Axis,
    y: &Axis,
) -> Result<Frame<'a, B>, Box<dyn std::error::Error>> {
    let [left, bottom, top, right] = MARGINS;
    let mut builder = ChartBuilder::on(area);
    builder.margin_top(top).margin_right(right).x_label_area_size(bottom).y_label_area_size(left);
    let mut frame = builder.build_cartesian_2d(x.clone(), y.clone())?;
    // A narrow panel has room for fewer labels.
    let (width, height) = frame.plotting_area().dim_in_pixel();
    let [across, up] = [(width / 45).clamp(3, 6), (height / 30).clamp(3, 7)].map(|labels| labels as usize);
    let mut mesh = frame.configure_mesh();
    mesh.x_desc(&x.label).y_desc(&y.label).x_labels(across).y_labels(up).bold_line_style(RGBColor(232, 232, 232));
    mesh.label_style((FONT, TEXT_SIZE - 2)).axis_desc_style((FONT, TEXT_SIZE)).draw()?;
    Ok(frame)
}
