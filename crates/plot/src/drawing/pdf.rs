//! A drawing as a PDF of one page. Its text can be searched, and the glyphs that it uses are embedded.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use super::shapes::{BLACK, Colour, Drawing, Image, Pen, Point, Shape};
use super::text::Text;
use super::{Encoded, font};

/// Three maps are then about as wide as a journal's page, with text of 7 to 8 pt.
const POINTS_PER_PIXEL: f32 = 1.0 / 3.0;
const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

fn image_name(number: usize) -> String {
    format!("I{number}")
}

/// The page's operators, and what they refer to.
struct Page<'a> {
    content: Content,
    images: Vec<&'a Image>,
    glyphs: GlyphRemapper,
    /// By the number that a glyph has in the embedded font.
    characters: BTreeMap<u16, char>,
}

impl<'a> Page<'a> {
    fn of(drawing: &'a Drawing) -> Self {
        let mut content = Content::new();
        content.transform([1.0, 0.0, 0.0, -1.0, 0.0, drawing.size[1] as f32].map(|entry| entry * POINTS_PER_PIXEL));
        content.set_line_join(LineJoinStyle::RoundJoin);
        let mut page = Self { content, images: Vec::new(), glyphs: GlyphRemapper::new(), characters: BTreeMap::new() };
        drawing.shapes.iter().for_each(|shape| page.add(shape));
        page
    }

    fn path(&mut self, points: &[Point]) -> &mut Content {
        for (i, point) in points.iter().enumerate() {
            let [x, y] = point.map(|place| ((100.0 * place).round() / 100.0) as f32);
            if i == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
        &mut self.content
    }

    fn take_colour(&mut self, colour: Colour) {
        let [red, green, blue] = colour.map(|part| f32::from(part) / 255.0);
        self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
    }

    fn take_pen(&mut self, pen: Pen, cap: LineCapStyle) {
        self.take_colour(pen.colour);
        self.content.set_line_width(pen.width).set_line_cap(cap).set_dash_pattern(pen.dashes.iter().copied(), 0.0);
    }

    fn write(&mut self, text: &Text) {
        let mut codes = Vec::new();
        for character in text.words.chars() {
            let code = self.glyphs.remap(font::glyph(character));
            self.characters.insert(code, character);
            codes.extend(code.to_be_bytes());
        }
        let basis = text.basis();
        self.take_colour(BLACK);
        self.content.begin_text().set_font(FONT, text.size as f32);
        self.content.set_text_matrix(std::array::from_fn(|i| basis[i / 2][i % 2] as f32)).show(Str(&codes)).end_text();
    }

    fn add(&mut self, shape: &'a Shape) {
        match shape {
            Shape::Line(points, pen) => {
                self.take_pen(*pen, LineCapStyle::ButtCap);
                self.path(points).stroke();
            }
            Shape::Polygon(corners, colour) => {
                self.take_colour(*colour);
                self.path(corners).fill_nonzero();
            }
            // PDF has no circles, but the round ends of a line without length make one.
            Shape::Discs(centres, radius, colour) => {
                self.take_pen(Pen::solid(*colour, 2.0 * radius), LineCapStyle::RoundCap);
                centres.iter().for_each(|&centre| _ = self.path(&[centre; 2]).stroke());
            }
            Shape::Text(text) => self.write(text),
            Shape::Image(place, image) => {
                let matrix = [place.width, 0.0, 0.0, -place.height, place.left, place.bottom()];
                self.content.save_state().transform(matrix.map(|entry| entry as f32));
                self.content.x_object(Name(image_name(self.images.len()).as_bytes())).restore_state();
                self.images.push(image);
            }
        }
    }

    /// A subset's name begins with six capitals, which tell it from those of other figures in the same paper.
    fn font_name(&self) -> String {
        let hash = self.glyphs.remapped_gids().fold(0_u32, |hash, glyph| hash.wrapping_mul(31) ^ u32::from(glyph));
        let tag: String = (0..6).map(|place| char::from(b'A' + (hash / 26_u32.pow(place) % 26) as u8)).collect();
        tag + "+DejaVuSans"
    }

    fn embed_font(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref, Box<dyn std::error::Error>> {
        let [whole, glyphs, descriptor, file, to_unicode] = [(); 5].map(|()| next.bump());
        let (name, thousandths) = (self.font_name(), |ems: f64| (1000.0 * ems) as f32);
        let name = Name(name.as_bytes());
        pdf.type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(to_unicode);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(font::advance).map(thousandths));
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(pdf_writer::Rect::new(-1021.0, -463.0, 1794.0, 1233.0))
            .italic_angle(0.0)
            .ascent(thousandths(font::ASCENT))
            .descent(thousandths(-font::DESCENT))
            .cap_height(thousandths(font::CAP_HEIGHT))
            .stem_v(90.0)
            .font_file2(file);
        let subset = subsetter::subset(font::file(), 0, &self.glyphs).map_err(|cause| cause.to_string())?;
        let length = i32::try_from(subset.len())?;
        pdf.stream(file, &deflated(&subset)).filter(Filter::FlateDecode).pair(Name(b"Length1"), length);
        let mut characters = UnicodeCmap::new(Name(b"Characters"), IDENTITY);
        self.characters.iter().for_each(|(&code, &character)| characters.pair(code, character));
        pdf.cmap(to_unicode, &characters.finish());
        Ok(whole)
    }
}

fn embed_image(pdf: &mut Pdf, id: Ref, image: &Image) -> Ref {
    let bytes = deflated(image.pixels.as_flattened());
    let mut object = pdf.image_xobject(id, &bytes);
    object.filter(Filter::FlateDecode);
    object.width(image.size[0] as i32).height(image.size[1] as i32).bits_per_component(8).color_space().device_rgb();
    id
}

pub(crate) fn document(title: &str, drawing: &Drawing) -> Encoded {
    let (page, mut pdf, mut next) = (Page::of(drawing), Pdf::new(), Ref::new(1));
    // Nothing newer is used, and older versions of pdfTeX warn of more.
    pdf.set_version(1, 4);
    let [catalogue, pages, only_page, content, about] = [(); 5].map(|()| next.bump());
    pdf.catalog(catalogue).pages(pages);
    pdf.pages(pages).kids([only_page]).count(1);
    pdf.document_info(about).title(TextStr(title)).creator(TextStr("Photism"));
    let font = page.embed_font(&mut pdf, &mut next)?;
    let images: Vec<Ref> = page.images.iter().map(|image| embed_image(&mut pdf, next.bump(), image)).collect();

    let [width, height] = drawing.size.map(|side| side as f32 * POINTS_PER_PIXEL);
    let mut described = pdf.page(only_page);
    described.parent(pages).media_box(pdf_writer::Rect::new(0.0, 0.0, width, height)).contents(content);
    let mut resources = described.resources();
    resources.fonts().pair(FONT, font);
    let mut objects = resources.x_objects();
    for (number, image) in images.into_iter().enumerate() {
        objects.pair(Name(image_name(number).as_bytes()), image);
    }
    objects.finish();
    resources.finish();
    described.finish();
    pdf.stream(content, &deflated(&page.content.finish())).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}
