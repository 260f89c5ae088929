//! Figures: a title, rows of panels, and a key to what is marked on their maps.

use crate::chart::Chart;
use crate::drawing::{Drawing, Text, pdf, raster, svg};
use crate::layout::{BETWEEN_ROWS, Room, draw_row};
use crate::legend::{Entry, Legend};
use crate::panel::Panel;

const TITLE_TEXT: f64 = 26.0;
/// Around the whole.
const EDGE: f64 = 14.0;
const LEAST_WIDTH: u32 = 760;
const TALL_PANEL: (u32, u32) = (440, 1100);

/// A whole picture. Its height follows from what is in it.
pub struct Figure {
    /// Above all panels.
    pub title: String,
    pub(crate) rows: Vec<Vec<Panel>>,
    /// Below all panels.
    pub(crate) key: Vec<Entry>,
    /// A panel's width in the longest row, and the greatest height of a frame.
    panel_size: (u32, u32),
    /// Whether a shorter row's panels are wider, so that they fill it.
    fills_rows: bool,
    /// Whether each row has one legend, above it.
    shares_legends: bool,
}

/// Of a picture's file.
#[derive(Clone, Copy)]
pub enum Format {
    /// Pixels.
    Png,
    /// Lines, with text as outlines and maps as images.
    Svg,
    /// Lines and text, with maps as images.
    Pdf,
}

impl Format {
    /// Those that files may have.
    pub const EXTENSIONS: [&str; 3] = ["png", "svg", "pdf"];

    /// In any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        let mut all = Self::EXTENSIONS.into_iter().zip([Self::Png, Self::Svg, Self::Pdf]);
        all.find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, format)| format)
    }
}

impl Figure {
    /// Each row's panels share its width. `panel_size` is the width of one in the longest row, with its axes, and the
    /// greatest height of a frame, in pixels.
    pub fn new(title: String, rows: Vec<Vec<Panel>>, panel_size: (u32, u32)) -> Self {
        let mut key = Vec::<Entry>::new();
        for entry in rows.iter().flatten().filter_map(Panel::map).flat_map(|map| map.entries()) {
            if key.iter().all(|known| known.label != entry.label) {
                key.push(entry);
            }
        }
        Self { title, rows, key, panel_size, fills_rows: true, shares_legends: false }
    }

    /// With a size that suits them.
    pub fn of_charts(title: String, rows: Vec<Vec<Chart>>) -> Self {
        let width = if rows.iter().any(|row| row.len() > 2) { 640 } else { 800 };
        Self::new(
            title,
            rows.into_iter().map(|row| row.into_iter().map(Panel::Chart).collect()).collect(),
            (width, 440),
        )
    }

    /// With one legend above each row, for charts in which a label always means the same.
    pub fn sharing_legends(self) -> Self {
        Self { shares_legends: true, ..self }
    }

    /// Panels of one size, three to a row, or two or four where that leaves fewer gaps. Maps of a tall box stand up to six
    /// in a row, at a size of their own that leaves room for their colour bars.
    pub fn in_rows(title: String, panels: Vec<Panel>, panel_size: (u32, u32)) -> Self {
        let is_tall = panels.iter().filter_map(Panel::map).any(|map| map.aspect().is_some_and(|aspect| aspect < 0.45));
        let (columns, panel_size) = match panels.len() {
            7 | 8 => (4, if is_tall { TALL_PANEL } else { panel_size }),
            _ if is_tall => (6, TALL_PANEL),
            4 => (2, panel_size),
            _ => (3, panel_size),
        };
        let mut rows = Vec::<Vec<Panel>>::new();
        for panel in panels {
            match rows.last_mut().filter(|row| row.len() < columns) {
                Some(row) => row.push(panel),
                None => rows.push(vec![panel]),
            }
        }
        Self { fills_rows: false, ..Self::new(title, rows, panel_size) }
    }

    /// The bytes of its file.
    pub fn encoded(&self, format: Format) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let drawing = self.drawing();
        match format {
            Format::Png => raster::png(&raster::image(&drawing)?),
            Format::Svg => svg::document(&self.title, &drawing),
            Format::Pdf => pdf::document(&self.title, &drawing),
        }
    }

    pub(crate) fn drawing(&self) -> Drawing {
        let columns = self.rows.iter().map(Vec::len).fold(1, usize::max);
        let width = f64::from((self.panel_size.0 * columns as u32).max(LEAST_WIDTH));
        let mut drawing = Drawing { size: [0; 2], shapes: Vec::new() };
        let title = Text::centred(&self.title, TITLE_TEXT, [0.5 * width, EDGE + 0.5 * TITLE_TEXT]);
        drawing.write(title.within(width - 2.0 * EDGE));

        let room = Room::new(self.rows.iter().flatten(), [width / columns as f64, self.panel_size.1.into()]);
        let mut bottom = EDGE + TITLE_TEXT - 0.3 * BETWEEN_ROWS;
        for row in self.rows.iter().filter(|row| !row.is_empty()) {
            let room = if self.fills_rows { Room { width: width / row.len() as f64, ..room } } else { room };
            bottom = draw_row(&mut drawing, row, room, bottom + BETWEEN_ROWS, self.shares_legends);
        }
        if !self.key.is_empty() {
            let key = Legend::within(&self.key, width - 2.0 * EDGE);
            key.draw(&mut drawing, [0.5 * (width - key.size()[0]), bottom + EDGE]);
            bottom += EDGE + key.size()[1];
        }
        Drawing { size: [width as u32, (bottom + EDGE) as u32], ..drawing }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::axis::Axis;
    use crate::colours::Colours;
    use crate::curve::Curve;
    use crate::drawing::{Rect, Shape};
    use crate::map::Map;
    use crate::scale::Scale;

    fn map(aspect: f64) -> Panel {
        let values = vec![2e20, 1e21, 5e21, 2e22];
        let scale = Axis::logarithmic("emission measure [cm⁻⁶ pc]", values.iter().copied(), 4.0);
        let axes = [Axis::linear("x [pc]", -500.0 * aspect, 500.0 * aspect), Axis::linear("y [pc]", -500.0, 500.0)];
        Panel::Map(Map::new(axes, Scale::new(scale, Colours::Heat, &values), values, 2))
    }

    fn chart(curves: u32) -> Panel {
        let curve = |i| Curve::new(&format!("χ = {i}, Z = 0.1"), &[1e-2, 1e6], &[1e-24 * 1.1_f64.powi(i as i32); 2]);
        Panel::Chart(Chart::logarithmic("n", "cooling [erg s⁻¹ per H]", 9.0, (0..curves).map(curve).collect()))
    }

    fn mixed(title: &str) -> Figure {
        let panels = vec![map(1.0), map(0.1), map(3.0), chart(30), chart(5), map(1.0), chart(1), chart(100), map(0.5)];
        let mut panels = panels.into_iter();
        Figure::new(title.into(), (0..3).map(|_| panels.by_ref().take(3).collect()).collect(), (560, 600))
    }

    fn images(drawing: &Drawing) -> Vec<Rect> {
        drawing
            .shapes
            .iter()
            .filter_map(|shape| if let Shape::Image(at, _) = shape { Some(*at) } else { None })
            .collect()
    }

    #[test]
    fn text_stays_on_the_page_and_off_other_text_and_maps() {
        let drawing = mixed(&"a long title ".repeat(20)).drawing();
        let (texts, [width, height]) = (drawing.texts().collect::<Vec<_>>(), drawing.size.map(f64::from));
        assert_eq!(texts.iter().filter(|text| text.words == "χ = 29, Z = 0.1").count(), 1);
        for (i, text) in texts.iter().enumerate() {
            let own = text.bounds();
            assert!(own.left >= 0.0 && own.top >= 0.0 && own.right() <= width && own.bottom() <= height, "{text:?}");
            assert!(!images(&drawing).iter().any(|image| image.overlaps(&own)), "{text:?}");
            texts[..i].iter().for_each(|other| assert!(!other.bounds().overlaps(&own), "{text:?} and {other:?}"));
        }
    }

    #[test]
    fn a_shared_legend_names_each_curve_of_its_row_once_and_keeps_off_the_titles() {
        let titled = |curves| match chart(curves) {
            Panel::Chart(chart) => Panel::Chart(chart.titled("a title")),
            map => map,
        };
        let drawing =
            Figure::new(String::new(), vec![vec![titled(2), titled(5)]], (560, 400)).sharing_legends().drawing();
        let all = |start: &str| {
            drawing.texts().filter(|text| text.words.starts_with(start)).map(Text::bounds).collect::<Vec<_>>()
        };
        let (labels, titles) = (all("χ ="), all("a title"));
        assert_eq!((labels.len(), titles.len()), (5, 2));
        assert!(labels.iter().all(|label| label.bottom() < titles[0].top));
    }

    #[test]
    fn a_colour_bar_is_as_wide_as_its_map() {
        let images = images(&mixed("").drawing());
        assert_eq!(images.len(), 10);
        for pair in images.chunks(2) {
            assert_eq!((pair[0].left, pair[0].width), (pair[1].left, pair[1].width));
        }
    }

    #[test]
    fn the_maps_of_a_tall_box_have_room_for_a_scale() {
        let drawing = Figure::in_rows(String::new(), (0..4).map(|_| map(0.25)).collect(), (560, 600)).drawing();
        assert!(images(&drawing).iter().all(|image| image.width > 250.0 && image.top < 200.0));
    }

    #[test]
    fn an_axis_title_is_nearer_to_its_own_panel_than_to_the_next_row() {
        let drawing = Figure::new(String::new(), vec![vec![map(1.0)], vec![map(1.0)]], (560, 600)).drawing();
        let all =
            |words: &str| drawing.texts().filter(|text| text.words == words).map(Text::bounds).collect::<Vec<_>>();
        let (title, label, next) = (all("x [pc]")[0], all("0")[0], all("emission measure [cm⁻⁶ pc]")[1]);
        assert!(next.top - title.bottom() > 2.0 * (title.top - label.bottom()));
    }

    #[test]
    fn vector_formats_hold_maps_as_images_and_a_title_as_text() {
        let figure = Figure::in_rows("</svg> & ) Tj\n".into(), vec![map(1.0)], (560, 600));
        let [svg, pdf] = [Format::Svg, Format::Pdf].map(|format| figure.encoded(format).unwrap());
        assert!(svg.len() < 200_000 && pdf.len() < 30_000, "{} and {} bytes", svg.len(), pdf.len());
        let [svg, pdf] = [&svg, &pdf].map(|bytes| String::from_utf8_lossy(bytes));
        assert_eq!([svg.matches("<image ").count(), pdf.matches("/Subtype /Image").count()], [2, 2]);
        assert!(svg.matches("</svg>").count() == 1 && svg.contains("&lt;/svg&gt; &amp;"));
        assert!(pdf.starts_with("%PDF-") && pdf.contains("/FontFile2") && pdf.contains("/ToUnicode"));
    }

    #[test]
    fn a_png_has_a_maps_first_value_at_the_lower_left() {
        let drawing = Figure::in_rows(String::new(), vec![map(1.0)], (560, 600)).drawing();
        let (frame, image) = (images(&drawing)[0], raster::image(&drawing).unwrap());
        let colour = |shares| {
            let [x, y] = frame.at(shares).map(|place| place as usize);
            image.pixels[y * image.size[0] + x]
        };
        assert_eq!([colour([0.25; 2]), colour([0.75; 2])], [0.0, 1.0].map(|share| Colours::Heat.at(share)));
    }
}
