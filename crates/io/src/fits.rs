//! Images in the Flexible Image Transport System (the FITS Standard 4.0), in single precision.

use std::io::{self, Write};

const CARD: usize = 80;
const BLOCK: usize = 2880;
/// The characters between the quotes of a card's text.
const LONGEST_TEXT: usize = 68;

/// The cards that describe an image.
#[derive(Default)]
pub(crate) struct Header(String);

impl Header {
    fn card(&mut self, key: &str, value: &str, comment: &str) {
        let mut card = format!("{key:8}= {value}");
        if !comment.is_empty() && card.len() + 3 + comment.len() <= CARD {
            card += &format!(" / {comment}");
        }
        self.0 += &format!("{card:CARD$}");
    }

    fn fixed(&mut self, key: &str, value: impl ToString, comment: &str) {
        self.card(key, &format!("{:>20}", value.to_string()), comment);
    }

    pub fn number(&mut self, key: &str, value: f64, comment: &str) {
        self.fixed(key, format!("{value:.12E}"), comment);
    }

    /// What is not printable ASCII becomes `?`, and what does not fit is cut from the front.
    pub fn text(&mut self, key: &str, value: &str, comment: &str) {
        let mut quoted = String::new();
        for c in value.chars().rev().map(|c| if (' '..='~').contains(&c) { c } else { '?' }) {
            let spelt = if c == '\'' { "''".into() } else { c.to_string() };
            if quoted.len() + spelt.len() > LONGEST_TEXT {
                break;
            }
            quoted.insert_str(0, &spelt);
        }
        self.card(key, &format!("{:20}", format!("'{quoted:8}'")), comment);
    }
}

/// Writes the file's first image, or an extension. The first axis of the `shape` runs fastest.
pub(crate) fn write_image(
    file: &mut impl Write,
    is_first: bool,
    shape: &[usize],
    header: &Header,
    values: &[f32],
) -> io::Result<()> {
    let mut head = Header::default();
    if is_first {
        head.fixed("SIMPLE", "T", "");
    } else {
        head.text("XTENSION", "IMAGE", "");
    }
    head.fixed("BITPIX", -32, "");
    head.fixed("NAXIS", shape.len(), "");
    (1..).zip(shape).for_each(|(axis, length)| head.fixed(&format!("NAXIS{axis}"), length, ""));
    if is_first {
        head.fixed("EXTEND", "T", "");
    } else {
        head.fixed("PCOUNT", 0, "");
        head.fixed("GCOUNT", 1, "");
    }
    let padding = |length: usize, byte: u8| vec![byte; length.next_multiple_of(BLOCK) - length];
    let cards = head.0 + &header.0 + "END";
    file.write_all(cards.as_bytes())?;
    file.write_all(&padding(cards.len(), b' '))?;
    values.iter().try_for_each(|value| file.write_all(&value.to_be_bytes()))?;
    file.write_all(&padding(size_of_val(values), 0))
}

/// Whether the header at the `start` of a file has this card.
pub(crate) fn has_card(start: &[u8], card: &Header) -> bool {
    start.chunks(CARD).any(|found| found == card.0.as_bytes())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_text_stays_within_its_card_and_its_quotes(text in "['a/ é\n]{0,90}") {
            let mut header = Header::default();
            header.text("OBJECT", &text, "a comment");
            prop_assert!(header.0.len() == CARD && header.0.bytes().all(|byte| (32..127).contains(&byte)));
            let value = header.0.trim_end().trim_end_matches("/ a comment").trim_end();
            let inside = value.strip_prefix("OBJECT  = '").and_then(|rest| rest.strip_suffix('\'')).unwrap();
            prop_assert!(!inside.replace("''", "").contains('\''));
        }
    }
}
