//! A drawing as SVG. Text is in outlines, so that no viewer needs a font.

use std::fmt::Write;

use base64::Engine;
use photism_calculators::words::escaped;

use super::font::Segment;
use super::shapes::{Colour, Drawing, Pen, Point, Rect, Shape};
use super::{Encoded, raster};

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.2},{y:.2} ")).collect()
}

fn command(segment: Segment) -> String {
    match segment {
        Segment::Move(a) => format!("M{}", listed(&[a])),
        Segment::Line(a) => format!("L{}", listed(&[a])),
        Segment::Quadratic(a, b) => format!("Q{}", listed(&[a, b])),
        Segment::Cubic(a, b, c) => format!("C{}", listed(&[a, b, c])),
    }
}

fn element(shape: &Shape) -> Result<String, Box<dyn std::error::Error>> {
    Ok(match shape {
        Shape::Line(points, Pen { colour, width, dashes }) => {
            let dashes = dashes.iter().map(f32::to_string).reduce(|all, next| all + "," + &next);
            let dashes = dashes.map(|lengths| format!(r#" stroke-dasharray="{lengths}""#)).unwrap_or_default();
            let (points, colour) = (listed(points), hex(*colour));
            format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>"#)
        }
        Shape::Polygon(corners, colour) => {
            format!(r#"<polygon points="{}" fill="{}"/>"#, listed(corners), hex(*colour))
        }
        Shape::Discs(centres, radius, colour) => {
            let disc = |[x, y]: &Point| format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}"/>"#);
            format!(r#"<g fill="{}">{}</g>"#, hex(*colour), centres.iter().map(disc).collect::<String>())
        }
        Shape::Text(text) => {
            let path: String = text.outline().into_iter().map(command).collect();
            format!(r#"<path aria-label="{}" d="{path}"/>"#, escaped(&text.words))
        }
        Shape::Image(Rect { left, top, width, height }, image) => {
            let place = format!(r#"x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none""#);
            let png = base64::prelude::BASE64_STANDARD.encode(raster::png(image)?);
            format!(r#"<image {place} image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,{png}"/>"#)
        }
    })
}

pub(crate) fn document(title: &str, drawing: &Drawing) -> Encoded {
    const SPACES: &str = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    let [width, height] = drawing.size;
    let (size, mut file) = (format!(r#"width="{width}" height="{height}""#), String::new());
    writeln!(file, r#"<svg {SPACES} {size} viewBox="0 0 {width} {height}" stroke-linejoin="round">"#)?;
    writeln!(file, "<title>{}</title>\n<rect {size} fill=\"white\"/>", escaped(title))?;
    for shape in &drawing.shapes {
        writeln!(file, "{}", element(shape)?)?;
    }
    Ok((file + "</svg>\n").into_bytes())
}
