//! A line of text, in its place.

use super::font::{self, Segment};
use super::shapes::Point;

fn printable(words: &str) -> String {
    words.replace(char::is_control, " ")
}

pub(crate) fn width_of(words: &str, size: f64) -> f64 {
    size * printable(words).chars().map(font::glyph).map(font::advance).sum::<f64>()
}

#[derive(Debug)]
pub(crate) struct Text {
    pub words: String,
    /// Of an em.
    pub size: f64,
    /// Halfway up its capitals.
    anchor: Point,
    /// The share of its width that lies before the anchor.
    before: f64,
    reads_upwards: bool,
}

impl Text {
    pub fn starting(words: &str, size: f64, anchor: Point) -> Self {
        Self { words: printable(words), size, anchor, before: 0.0, reads_upwards: false }
    }

    pub fn centred(words: &str, size: f64, anchor: Point) -> Self {
        Self { before: 0.5, ..Self::starting(words, size, anchor) }
    }

    pub fn ending(words: &str, size: f64, anchor: Point) -> Self {
        Self { before: 1.0, ..Self::starting(words, size, anchor) }
    }

    pub fn upwards(self) -> Self {
        Self { reads_upwards: true, ..self }
    }

    /// Smaller, if it would be longer than `room`.
    pub fn within(self, room: f64) -> Self {
        Self { size: self.size * (room / self.width()).min(1.0), ..self }
    }

    fn width(&self) -> f64 {
        width_of(&self.words, self.size)
    }

    /// The page's directions along the baseline and up the letters, and the baseline's start.
    pub(super) fn basis(&self) -> [Point; 3] {
        let [along, up] = if self.reads_upwards { [[0.0, -1.0], [-1.0, 0.0]] } else { [[1.0, 0.0], [0.0, -1.0]] };
        let (back, down) = (self.before * self.width(), 0.5 * font::CAP_HEIGHT * self.size);
        [along, up, [0, 1].map(|axis| self.anchor[axis] - back * along[axis] - down * up[axis])]
    }

    /// From ems along the baseline and above it, to the page.
    fn placing(&self) -> impl Fn(Point) -> Point {
        let [along, up, start] = self.basis();
        move |[x, y]| [0, 1].map(|axis| start[axis] + self.size * (x * along[axis] + y * up[axis]))
    }

    pub(super) fn outline(&self) -> Vec<Segment> {
        let (place, mut segments, mut pen) = (self.placing(), Vec::new(), 0.0);
        for glyph in self.words.chars().map(font::glyph) {
            segments.extend(font::outline(glyph, |[x, y]| place([pen + x, y])));
            pen += font::advance(glyph);
        }
        segments
    }

    #[cfg(test)]
    pub fn bounds(&self) -> super::Rect {
        let [a, b] = [[0.0, font::ASCENT], [self.width() / self.size, -font::DESCENT]].map(self.placing());
        super::Rect::new([0, 1].map(|axis| a[axis].min(b[axis])), [0, 1].map(|axis| (a[axis] - b[axis]).abs()))
    }
}
