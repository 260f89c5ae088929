//! A drawing as pixels, and those as PNG.

use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::Encoded;
use super::font::Segment;
use super::shapes::{Colour, Drawing, Image, Pen, Point, Rect, Shape};

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn path_of(segments: impl IntoIterator<Item = Segment>) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for segment in segments {
        match segment {
            Segment::Move([x, y]) => path.move_to(x as f32, y as f32),
            Segment::Line([x, y]) => path.line_to(x as f32, y as f32),
            Segment::Quadratic([a, b], [x, y]) => path.quad_to(a as f32, b as f32, x as f32, y as f32),
            Segment::Cubic([a, b], [c, d], [x, y]) => {
                path.cubic_to(a as f32, b as f32, c as f32, d as f32, x as f32, y as f32)
            }
        }
    }
    path.finish()
}

fn through(points: &[Point]) -> Option<tiny_skia::Path> {
    path_of(points.iter().enumerate().map(|(i, &to)| if i == 0 { Segment::Move(to) } else { Segment::Line(to) }))
}

fn fill(canvas: &mut Pixmap, path: Option<tiny_skia::Path>, colour: Colour) {
    if let Some(path) = path {
        canvas.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }
}

fn stroke(canvas: &mut Pixmap, points: &[Point], &Pen { colour, width, dashes }: &Pen) {
    let dash = StrokeDash::new(dashes.to_vec(), 0.0);
    let stroke = Stroke { width, dash, line_join: LineJoin::Round, ..Stroke::default() };
    if let Some(path) = through(points) {
        canvas.stroke_path(&path, &paint(colour), &stroke, Transform::identity(), None);
    }
}

/// Each pixel of `place` takes the nearest of `image`, so that cells keep their edges.
fn paste(canvas: &mut Pixmap, place: &Rect, Image { size: [columns, rows], pixels }: &Image) {
    let nearest = |pixel: usize, start: f64, length: f64, count: usize| {
        (((pixel as f64 + 0.5 - start) / length * count as f64) as usize).min(count - 1)
    };
    let row_bytes = 4 * canvas.width() as usize;
    let lines = canvas.data_mut().chunks_mut(row_bytes).enumerate();
    for (y, line) in lines.take(place.bottom() as usize).skip(place.top as usize) {
        let row = &pixels[nearest(y, place.top, place.height, *rows) * columns..];
        for (x, pixel) in line.chunks_mut(4).enumerate().take(place.right() as usize).skip(place.left as usize) {
            pixel[..3].copy_from_slice(&row[nearest(x, place.left, place.width, *columns)]);
        }
    }
}

pub(crate) fn image(drawing: &Drawing) -> Result<Image, &'static str> {
    let mut canvas = Pixmap::new(drawing.size[0], drawing.size[1]).ok_or("the picture is too large")?;
    canvas.fill(tiny_skia::Color::WHITE);
    for shape in &drawing.shapes {
        match shape {
            Shape::Line(points, pen) => stroke(&mut canvas, points, pen),
            Shape::Polygon(corners, colour) => fill(&mut canvas, through(corners), *colour),
            Shape::Discs(centres, radius, colour) => {
                for &[x, y] in centres {
                    fill(&mut canvas, PathBuilder::from_circle(x as f32, y as f32, *radius), *colour);
                }
            }
            Shape::Text(text) => fill(&mut canvas, path_of(text.outline()), super::BLACK),
            Shape::Image(place, image) => paste(&mut canvas, place, image),
        }
    }
    let pixels = canvas.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    Ok(Image { size: drawing.size.map(|side| side as usize), pixels })
}

pub(crate) fn png(image: &Image) -> Encoded {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, image.size[0].try_into()?, image.size[1].try_into()?);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(image.pixels.as_flattened())?;
    Ok(file)
}
