//! An SVG back end that draws text as outlines of the built-in font, so that no viewer needs a font.

use std::fmt::{self, Write};

use ab_glyph::{Font, FontRef, InvalidFont, OutlineCurve, Point, ScaleFont};
use photism_calculators::words::escaped;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

type Drawn = Result<(), DrawingErrorKind<fmt::Error>>;

pub(crate) struct Svg<'a> {
    body: &'a mut String,
    size: (u32, u32),
    font: FontRef<'static>,
}

pub(crate) fn document(title: &str, (width, height): (u32, u32), body: &str) -> String {
    let open = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    format!("{open}\n<title>{}</title>\n{body}</svg>\n", escaped(title))
}

fn paint(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor, stroke_width: Option<u32>) -> String {
    let colour = format!("\"#{red:02x}{green:02x}{blue:02x}\"")
        + &if alpha < 1.0 { format!(r#" opacity="{alpha}""#) } else { String::new() };
    match stroke_width {
        Some(width) => format!(r#"fill="none" stroke-linejoin="round" stroke-width="{width}" stroke={colour}"#),
        None => format!("fill={colour}"),
    }
}

fn paint_of(style: &impl BackendStyle, filled: bool) -> String {
    paint(style.color(), (!filled).then(|| style.stroke_width()))
}

impl<'a> Svg<'a> {
    pub fn new(body: &'a mut String, size: (u32, u32)) -> Result<Self, InvalidFont> {
        Ok(Self { body, size, font: FontRef::try_from_slice(dejavu::sans::regular())? })
    }

    fn add(&mut self, element: fmt::Arguments) -> Drawn {
        writeln!(self.body, "<{element}/>").map_err(DrawingErrorKind::DrawingError)
    }

    /// The path of `text` along the baseline from the origin, and its width.
    fn outlines(&self, text: &str, size: f32) -> (String, f32) {
        let (font, mut path, mut pen) = (self.font.as_scaled(size), String::new(), 0.0);
        for glyph in text.chars().map(|character| font.glyph_id(character)) {
            let at = |point: &Point| {
                format!("{:.2} {:.2} ", pen + point.x * font.h_scale_factor(), -point.y * font.v_scale_factor())
            };
            let mut end = None;
            for curve in self.font.outline(glyph).map(|outline| outline.curves).unwrap_or_default() {
                let (command, points) = match curve {
                    OutlineCurve::Line(a, b) => ('L', vec![a, b]),
                    OutlineCurve::Quad(a, b, c) => ('Q', vec![a, b, c]),
                    OutlineCurve::Cubic(a, b, c, d) => ('C', vec![a, b, c, d]),
                };
                if end != Some(points[0]) {
                    path += &format!("M{}", at(&points[0]));
                }
                path.push(command);
                path.extend(points[1..].iter().map(at));
                end = points.last().copied();
            }
            pen += font.h_advance(glyph);
        }
        (path, pen)
    }
}

impl DrawingBackend for Svg<'_> {
    type ErrorType = fmt::Error;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        filled: bool,
    ) -> Drawn {
        self.add(format_args!(r#"path d="M{left} {top}H{right}V{bottom}H{left}Z" {}"#, paint_of(style, filled)))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Drawn {
        let points: String = path.into_iter().map(|(x, y)| format!("{x},{y} ")).collect();
        self.add(format_args!(r#"polyline points="{points}" {}"#, paint_of(style, false)))
    }

    fn draw_circle<S: BackendStyle>(&mut self, (x, y): BackendCoord, radius: u32, style: &S, filled: bool) -> Drawn {
        self.add(format_args!(r#"circle cx="{x}" cy="{y}" r="{radius}" {}"#, paint_of(style, filled)))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let size = style.size() as f32;
        let (path, width) = self.outlines(text, size);
        let across = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5 * width,
            HPos::Right => -width,
        };
        let down = match style.anchor().v_pos {
            VPos::Top => 0.75 * size,
            VPos::Center => 0.3 * size,
            VPos::Bottom => -0.15 * size,
        };
        let turn = match style.transform() {
            FontTransform::None => 0,
            FontTransform::Rotate90 => 90,
            FontTransform::Rotate180 => 180,
            FontTransform::Rotate270 => 270,
        };
        let place = format!("translate({x} {y}) rotate({turn}) translate({across:.1} {down:.1})");
        self.add(format_args!(
            r#"path aria-label="{}" transform="{place}" d="{path}" {}"#,
            escaped(text),
            paint(style.color(), None)
        ))
    }
}
