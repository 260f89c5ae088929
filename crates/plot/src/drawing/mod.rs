//! A picture's shapes, and the formats that they are written in. Lengths are pixels of a PNG, from the upper left.

mod font;
pub(crate) mod pdf;
pub(crate) mod raster;
mod shapes;
pub(crate) mod svg;
mod text;

pub(crate) use shapes::{BLACK, Colour, Drawing, Image, Pen, Point, Rect, Shape, WHITE};
pub(crate) use text::{Text, width_of};

pub(crate) type Encoded = Result<Vec<u8>, Box<dyn std::error::Error>>;
