//! A legend: samples and their labels, in columns.

use crate::drawing::{Colour, Drawing, Pen, Point, Rect, Shape, Text, width_of};

/// The radius of a curve's dot.
pub(crate) const DOT: f32 = 5.0;
const TEXT: f64 = 20.0;
const ROW: f64 = 26.0;
const SAMPLE: f64 = 44.0;
const TO_LABEL: f64 = SAMPLE + 8.0;
const BETWEEN_COLUMNS: f64 = 24.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sample {
    Line(Pen),
    Dot(Colour),
    Patch(Colour),
    /// Draws itself about a point.
    Symbol(fn(&mut Drawing, Point)),
    Blank,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub label: String,
    sample: Sample,
}

impl Entry {
    pub fn new(label: &str, sample: Sample) -> Self {
        Self { label: label.into(), sample }
    }

    /// From the middle of its left side.
    fn draw(&self, drawing: &mut Drawing, [x, y]: Point, width: f64) {
        let middle = [x + 0.5 * SAMPLE, y];
        match self.sample {
            Sample::Line(pen) => drawing.add(Shape::Line(vec![[x, y], [x + SAMPLE, y]], pen)),
            Sample::Dot(colour) => drawing.add(Shape::Discs(vec![middle], DOT, colour)),
            Sample::Patch(colour) => {
                drawing.add(Shape::Polygon(Rect::new([x, y - 0.4 * TEXT], [SAMPLE, 0.8 * TEXT]).corners(), colour))
            }
            Sample::Symbol(draw) => draw(drawing, middle),
            Sample::Blank => (),
        }
        drawing.write(Text::starting(&self.label, TEXT, [x + TO_LABEL, y]).within(width - TO_LABEL));
    }
}

pub(crate) struct Legend {
    /// Down each column in turn.
    entries: Vec<Entry>,
    rows: usize,
    /// Of the columns.
    widths: Vec<f64>,
}

impl Legend {
    fn with_rows(entries: &[Entry], rows: usize, widest: f64) -> Self {
        let width = |column: &[Entry]| {
            column.iter().map(|entry| TO_LABEL + width_of(&entry.label, TEXT)).fold(0.0, f64::max).min(widest)
        };
        Self { entries: entries.to_vec(), rows, widths: entries.chunks(rows.max(1)).map(width).collect() }
    }

    pub fn in_one_column(entries: &[Entry]) -> Self {
        Self::with_rows(entries, entries.len(), f64::INFINITY)
    }

    /// With the fewest rows that keep it within `width`.
    pub fn within(entries: &[Entry], width: f64) -> Self {
        let mut shorter = (1..entries.len()).map(|rows| Self::with_rows(entries, rows, width));
        shorter
            .find(|legend| legend.size()[0] <= width)
            .unwrap_or_else(|| Self::with_rows(entries, entries.len(), width))
    }

    pub fn size(&self) -> [f64; 2] {
        let gaps = self.widths.len().saturating_sub(1) as f64 * BETWEEN_COLUMNS;
        [self.widths.iter().sum::<f64>() + gaps, self.rows as f64 * ROW]
    }

    /// From its upper left corner.
    pub fn draw(&self, drawing: &mut Drawing, [mut left, top]: Point) {
        for (column, width) in self.entries.chunks(self.rows.max(1)).zip(&self.widths) {
            for (row, entry) in column.iter().enumerate() {
                entry.draw(drawing, [left, top + (row as f64 + 0.5) * ROW], *width);
            }
            left += width + BETWEEN_COLUMNS;
        }
    }
}
