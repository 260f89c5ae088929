//! The built-in font, so that a picture is the same on every machine. Lengths are in ems.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, OutlineCurve};

use super::shapes::Point;

pub(super) const ASCENT: f64 = 0.76;
pub(super) const DESCENT: f64 = 0.24;
pub(super) const CAP_HEIGHT: f64 = 0.73;

static FONT: LazyLock<FontRef> = LazyLock::new(|| FontRef::try_from_slice(file()).expect("DejaVu Sans is a font"));

/// A step along a glyph's outline.
pub(super) enum Segment {
    Move(Point),
    Line(Point),
    Quadratic(Point, Point),
    Cubic(Point, Point, Point),
}

pub(super) fn file() -> &'static [u8] {
    dejavu::sans::regular()
}

fn in_ems(units: f32) -> f64 {
    f64::from(units / FONT.units_per_em().unwrap_or(1.0))
}

pub(super) fn glyph(character: char) -> u16 {
    FONT.glyph_id(character).0
}

pub(super) fn advance(glyph: u16) -> f64 {
    in_ems(FONT.h_advance_unscaled(GlyphId(glyph)))
}

/// `place` puts a point of the glyph, whose y runs upwards, on the page.
pub(super) fn outline(glyph: u16, place: impl Fn(Point) -> Point) -> Vec<Segment> {
    let at = |point: ab_glyph::Point| place([point.x, point.y].map(in_ems));
    let (mut segments, mut pen) = (Vec::new(), None);
    for curve in FONT.outline(GlyphId(glyph)).map(|outline| outline.curves).unwrap_or_default() {
        let (start, segment, end) = match curve {
            OutlineCurve::Line(a, b) => (a, Segment::Line(at(b)), b),
            OutlineCurve::Quad(a, b, c) => (a, Segment::Quadratic(at(b), at(c)), c),
            OutlineCurve::Cubic(a, b, c, d) => (a, Segment::Cubic(at(b), at(c), at(d)), d),
        };
        if pen.replace(end) != Some(start) {
            segments.push(Segment::Move(at(start)));
        }
        segments.push(segment);
    }
    segments
}
