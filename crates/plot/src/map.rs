//! A plane of cells in colour, with its colour bar.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::colors::colormaps::{ColorMap, DerivedColorMap};

use crate::axis::Axis;
use crate::frame::{Drawn, FONT, MARGINS, TEXT_SIZE, frame};
use crate::stars::Mark;

/// Colour maps that rise steadily in lightness, and one that is lightest in its middle.
#[derive(Clone, Copy)]
pub(crate) enum Colours {
    Viridis,
    Heat,
    Diverging,
}

impl Colours {
    fn map(self) -> Box<dyn ColorMap<RGBColor, f64>> {
        match self {
            Self::Viridis => Box::new(ViridisRGB),
            Self::Heat => Box::new(DerivedColorMap::new(&[
                RGBColor(5, 5, 25),
                RGBColor(85, 20, 110),
                RGBColor(185, 55, 85),
                RGBColor(248, 140, 15),
                RGBColor(252, 250, 170),
            ])),
            Self::Diverging => Box::new(DerivedColorMap::new(&[
                RGBColor(20, 55, 125),
                RGBColor(85, 150, 205),
                RGBColor(232, 230, 226),
                RGBColor(222, 115, 85),
                RGBColor(125, 15, 35),
            ])),
        }
    }
}

/// A line over a map, through points that are shares of its width and height.
pub(crate) struct Outline(pub Vec<[f64; 2]>);

impl Outline {
    /// White on black, to show on any colour.
    fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, map: &DrawingArea<B, Shift>) -> Drawn {
        let (width, height) = map.dim_in_pixel();
        // A thick path of short pieces would have spikes at its joints.
        for (right, down, colour) in [(-1, 0, BLACK), (1, 0, BLACK), (0, -1, BLACK), (0, 1, BLACK), (0, 0, WHITE)] {
            let pixel = |&[x, y]: &[f64; 2]| {
                ((x * f64::from(width)) as i32 + right, ((1.0 - y) * f64::from(height)) as i32 + down)
            };
            map.draw(&PathElement::new(self.0.iter().map(pixel).collect::<Vec<_>>(), colour))?;
        }
        Ok(())
    }
}

pub struct Map {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) scale: Axis,
    pub(crate) colours: Colours,
    /// Row by row, from the lower left. NaN is left blank.
    pub(crate) values: Vec<f64>,
    pub(crate) columns: usize,
    /// Whether colours run linearly between the cells' centres. If not, each cell has one.
    pub(crate) is_smooth: bool,
    pub(crate) marks: Vec<Mark>,
    pub(crate) outlines: Vec<Outline>,
}

impl Map {
    /// The place on the scale at these shares of the width and height; `None` where it is blank.
    fn share_at(&self, across: f64, up: f64) -> Option<f64> {
        let rows = self.values.len() / self.columns;
        let of_cell =
            |column: usize, row: usize| self.values[row.min(rows - 1) * self.columns + column.min(self.columns - 1)];
        let [x, y] = [across * self.columns as f64, up * rows as f64];
        let nearest = Some(of_cell(x as usize, y as usize)).filter(|value| !value.is_nan())?;
        if !self.is_smooth {
            return Some(self.scale.share(nearest));
        }
        let [x, y] = [x, y].map(|place| (place - 0.5).max(0.0));
        let corner = |i: usize, j: usize| self.scale.share(of_cell(x as usize + i, y as usize + j)).max(0.0);
        let in_row = |j: usize| corner(0, j) + x.fract() * (corner(1, j) - corner(0, j));
        Some(in_row(0) + y.fract() * (in_row(1) - in_row(0)))
    }

    pub(crate) fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, area: &DrawingArea<B, Shift>) -> Drawn {
        const BAR_HEIGHT: u32 = 76;
        // A very long box is drawn less long.
        const MAX_ASPECT: f64 = 4.0;
        let colours = self.colours.map();
        let colour = |share: f64| colours.get_color(if share > 0.0 { share.min(1.0) } else { 0.0 }).filled();
        let ([left, bottom, top, right], (bar, below)) = (MARGINS, area.split_vertically(BAR_HEIGHT));

        let (width, height) = below.dim_in_pixel();
        let (width, height) = (f64::from(width - left - right), f64::from(height - bottom - top));
        let lengths =
            ((self.x.high - self.x.low) / (self.y.high - self.y.low)).abs().clamp(1.0 / MAX_ASPECT, MAX_ASPECT);
        let aspect = if self.x.logarithmic { width / height } else { lengths };
        let (spare_width, spare_height) =
            ((width - height * aspect).max(0.0) as u32, (height - width / aspect).max(0.0) as u32);
        let fitted = below.margin(0, spare_height, spare_width / 2, spare_width / 2);
        let pixels = frame(&fitted, &self.x, &self.y)?.plotting_area().strip_coord_spec();
        let (width, height) = pixels.dim_in_pixel();
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let middle = |pixel: u32, pixels: u32| (f64::from(pixel) + 0.5) / f64::from(pixels);
            if let Some(share) = self.share_at(middle(x, width), middle(height - 1 - y, height)) {
                pixels.draw_pixel((x as i32, y as i32), &colour(share).color)?;
            }
        }
        self.outlines.iter().try_for_each(|outline| outline.draw(&pixels))?;
        self.marks.iter().try_for_each(|mark| mark.draw(&pixels))?;

        let mut builder = ChartBuilder::on(&bar);
        builder.margin_top(8).margin_left(left).margin_right(right).top_x_label_area_size(BAR_HEIGHT - 24);
        let mut scale = builder.build_cartesian_2d(self.scale.clone(), 0.0..1.0)?;
        let mut mesh = scale.configure_mesh();
        // With fewer, a linear scale about zero may be left with that label alone.
        let labels = if self.scale.logarithmic { 4 } else { 5 };
        mesh.disable_mesh().x_labels(labels).x_desc(&self.scale.label);
        mesh.label_style((FONT, TEXT_SIZE - 2)).axis_desc_style((FONT, TEXT_SIZE + 1)).draw()?;
        let strip = |i: u8| {
            let [from, to] = [f64::from(i) / 255.0, (f64::from(i) + 1.0) / 255.0];
            Rectangle::new([(self.scale.at(from), 0.0), (self.scale.at(to), 1.0)], colour(from))
        };
        scale.draw_series((0..255).map(strip))?;
        Ok(())
    }
}
