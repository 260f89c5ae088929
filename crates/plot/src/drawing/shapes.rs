//! What a drawing is made of.

use super::text::Text;

pub(crate) type Point = [f64; 2];
/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

pub(crate) const BLACK: Colour = [0; 3];
pub(crate) const WHITE: Colour = [255; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn new([left, top]: Point, [width, height]: [f64; 2]) -> Self {
        Self { left, top, width, height }
    }

    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The point at these shares of the width and the height, from the lower left.
    pub fn at(&self, [across, up]: Point) -> Point {
        [self.left + across * self.width, self.bottom() - up * self.height]
    }

    pub fn corners(&self) -> Vec<Point> {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|shares| self.at(shares)).into()
    }

    #[cfg(test)]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right() && other.left < self.right() && self.top < other.bottom() && other.top < self.bottom()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f32,
    /// The lengths of dashes and gaps in turn; none for an unbroken line.
    pub dashes: &'static [f32],
}

impl Pen {
    pub const fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

pub(crate) struct Image {
    pub size: [usize; 2],
    /// Row by row, from the upper left.
    pub pixels: Vec<Colour>,
}

impl Image {
    /// `colour` is given each pixel's centre, as shares of the width and the height from the lower left.
    pub fn sampled([columns, rows]: [usize; 2], colour: impl Fn(Point) -> Colour) -> Self {
        let middle = |pixel: usize, pixels: usize| (pixel as f64 + 0.5) / pixels as f64;
        let of_pixel = |i: usize| colour([middle(i % columns, columns), middle(rows - 1 - i / columns, rows)]);
        Self { size: [columns, rows], pixels: (0..columns * rows).map(of_pixel).collect() }
    }
}

pub(crate) enum Shape {
    Line(Vec<Point>, Pen),
    Polygon(Vec<Point>, Colour),
    /// Their centres, and their radius.
    Discs(Vec<Point>, f32, Colour),
    Text(Text),
    Image(Rect, Image),
}

/// Shapes on white, each above those before it.
pub(crate) struct Drawing {
    pub size: [u32; 2],
    pub shapes: Vec<Shape>,
}

impl Drawing {
    pub fn add(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    pub fn write(&mut self, text: Text) {
        self.add(Shape::Text(text));
    }

    /// The edge of a polygon.
    pub fn outline(&mut self, corners: &[Point], pen: Pen) {
        // Going round past the start joins the first corner too.
        self.add(Shape::Line(corners.iter().chain(corners.iter().take(2)).copied().collect(), pen));
    }

    #[cfg(test)]
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }
}
