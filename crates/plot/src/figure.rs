//! Figures: a grid of panels, drawn with a built-in font.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::chart::Chart;
use crate::frame::{Drawn, FONT, TEXT_SIZE};
use crate::map::Map;
use crate::svg;

/// One part of a figure.
pub enum Panel {
    /// Curves.
    Chart(Chart),
    /// An image with a colour bar.
    Map(Map),
}

/// A whole picture.
pub struct Figure {
    /// Above all panels.
    pub title: String,
    /// Each row's panels share its width.
    pub rows: Vec<Vec<Panel>>,
    /// In pixels.
    pub size: (u32, u32),
}

/// Of a picture's file.
#[derive(Clone, Copy)]
pub enum Format {
    /// Pixels.
    Png,
    /// Lines, with text as outlines.
    Svg,
}

impl Format {
    /// In any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "png" => Some(Self::Png),
            "svg" => Some(Self::Svg),
            _ => None,
        }
    }
}

impl Figure {
    /// With a size that suits them.
    pub fn of_charts(title: String, rows: Vec<Vec<Chart>>) -> Self {
        let columns = rows.iter().map(Vec::len).max().unwrap_or(1) as u32;
        let size = (if columns > 2 { 2100 } else { 900 * columns }, 60 + 540 * rows.len() as u32);
        Self { title, size, rows: rows.into_iter().map(|row| row.into_iter().map(Panel::Chart).collect()).collect() }
    }

    /// Panels of a size, three to a row, or else four panels in two rows.
    pub fn in_rows(title: String, panels: Vec<Panel>, (width, height): (u32, u32)) -> Self {
        let (columns, mut rows) =
            (if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) }, Vec::<Vec<Panel>>::new());
        for panel in panels {
            match rows.last_mut().filter(|row| row.len() < columns) {
                Some(row) => row.push(panel),
                None => rows.push(vec![panel]),
            }
        }
        Self { title, size: ((width * columns as u32).max(800), 60 + height * rows.len().max(1) as u32), rows }
    }

    /// The bytes of its file.
    pub fn encoded(&self, format: Format) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        match format {
            Format::Png => self.png(),
            Format::Svg => self.svg(),
        }
    }

    fn svg(&self) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mut body = String::new();
        self.draw(&svg::Svg::new(&mut body, self.size)?.into_drawing_area())?;
        Ok(svg::document(&self.title, self.size, &body).into_bytes())
    }

    /// Red, green and blue, row by row.
    pub(crate) fn pixels(&self) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mut pixels = vec![0; 3 * (self.size.0 * self.size.1) as usize];
        self.draw(&BitMapBackend::with_buffer(&mut pixels, self.size).into_drawing_area())
            .map_err(|cause| cause.to_string())?;
        Ok(pixels)
    }

    fn png(&self) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let ((width, height), pixels, mut file) = (self.size, self.pixels()?, Vec::new());
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(file)
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(&self, canvas: &DrawingArea<B, Shift>) -> Drawn {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| "the built-in font is broken")?;
        canvas.fill(&WHITE)?;
        let body = canvas.margin(12, 4, 8, 8).titled(&self.title, (FONT, TEXT_SIZE + 7))?;
        for (panels, row) in self.rows.iter().zip(body.split_evenly((self.rows.len(), 1))) {
            for (panel, area) in panels.iter().zip(row.split_evenly((1, panels.len()))) {
                match panel {
                    Panel::Chart(chart) => chart.draw(&area)?,
                    Panel::Map(map) => map.draw(&area)?,
                }
            }
        }
        Ok(canvas.present()?)
    }
}
