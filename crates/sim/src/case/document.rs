//! A case's text with the command line's changes, and the place of each key in them.

use std::sync::{Arc, OnceLock};

use photism_calculators::words::suggestion;
use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::places::Places;
use crate::error::Error;

pub(super) const FACES: [&str; 6] = ["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"];

/// The name of a case that a program has put together, whose lines nobody has seen.
pub const UNWRITTEN: &str = "the case";

/// A mistake at a key such as `source.0.position`.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub key: String,
    pub cause: String,
}

impl Mistake {
    pub fn new(key: impl Into<String>, cause: impl ToString) -> Self {
        Self { key: key.into(), cause: cause.to_string() }
    }

    /// Its words, where its keys came from a row of a table.
    pub(super) fn of_a_row(self) -> String {
        format!("{}: {}", self.key, self.cause).trim_start_matches(['.', ':', ' ']).into()
    }
}

pub(super) fn require(holds: bool, key: impl Into<String>, cause: impl ToString) -> Result<(), Mistake> {
    if holds { Ok(()) } else { Err(Mistake::new(key, cause)) }
}

/// Where a case came from.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub name: String,
    text: Arc<str>,
    settings: Vec<String>,
    /// Found when the first message needs them.
    places: OnceLock<Places>,
}

/// At most so many bytes are taken to parse `text`, and to find the places of its keys.
pub fn bytes_to_parse(text: &str) -> f64 {
    let cost = |byte: u8| match byte {
        b'[' | b'{' | b'.' => 800.0,
        b'=' | b',' => 600.0,
        b'\n' | b' ' | b'\t' | b'#' => 120.0,
        _ => 12.0,
    };
    text.bytes().map(cost).sum()
}

impl Document {
    pub fn new(name: &str, text: &str, settings: &[String]) -> Self {
        let text = text.trim_start_matches('\u{feff}').into();
        Self { name: name.into(), text, settings: settings.to_vec(), places: OnceLock::new() }
    }

    fn places(&self) -> &Places {
        self.places.get_or_init(|| Places::of(&self.text))
    }

    /// Whether the text or a setting gives the table `key`.
    pub fn has(&self, key: &str) -> bool {
        self.places().find(key).is_some() || self.settings.iter().any(|setting| is_within(key_of(setting), key))
    }

    /// The text's keys, with each `KEY=VALUE` setting applied.
    pub fn table(&self) -> Result<Table, Error> {
        let table = self.text.parse::<Table>().map_err(|error| {
            let (place, line) = self.line_at(error.span().map_or(0, |span| span.start));
            Error::Input(format!("{place}: {}{line}", error.message()))
        })?;
        let mut root = Value::Table(table);
        spell_out(&mut root);
        for setting in &self.settings {
            set(&mut root, setting).map_err(|cause| Error::Input(format!("--set {setting}: {cause}")))?;
            spell_out(&mut root);
        }
        make_whole(&mut root);
        let Value::Table(root) = root else { unreachable!("a setting has a key") };
        Ok(root)
    }

    /// The mistake with its place: the last setting that touches its key, or else its line.
    pub fn locate(&self, Mistake { key, cause }: Mistake) -> Error {
        let key_and_cause = if key.is_empty() { cause } else { format!("{key}: {cause}") };
        let found = self.places().find(&key);
        let touches = |setting: &&String| {
            let set = key_of(setting);
            is_within(&key, set) || is_within(set, &key) && !found.is_some_and(|found| found.is_exact)
        };
        Error::Input(match (self.settings.iter().rfind(touches), found.filter(|_| self.name != UNWRITTEN)) {
            (Some(setting), _) => format!("--set {setting}: {key_and_cause}"),
            (None, Some(found)) => {
                let (place, line) = self.line_at(found.offset);
                format!("{place}: {key_and_cause}{line}")
            }
            (None, None) => format!("{}: {key_and_cause}", self.name),
        })
    }

    /// `name:line:column`, and that line with the place marked, to show under a message.
    fn line_at(&self, offset: usize) -> (String, String) {
        const SHOWN_BEFORE: usize = 120;
        const SHOWN: usize = 160;
        let before = self.text.get(..offset).unwrap_or(&self.text);
        let (number, start) = self.places().line_of(before.len());
        let column = before[start..].chars().count();
        let indent = column.min(SHOWN_BEFORE);
        let first_shown = before.char_indices().rev().take(indent).last().map_or(before.len(), |(first, _)| first);
        let shown = self.text[first_shown..].chars().take(SHOWN).take_while(|&c| c != '\n');
        let line: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let mark = format!("{} | {}^", " ".repeat(number.to_string().len()), " ".repeat(indent));
        (format!("{}:{number}:{}", self.name, column + 1), format!("\n  {number} | {}\n  {mark}", line.trim_end()))
    }
}

/// Of `KEY=VALUE`.
fn key_of(setting: &str) -> &str {
    setting.split('=').next().unwrap_or_default().trim()
}

/// Whether the key `inner` is `outer`, or lies inside it.
fn is_within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Lets `1e4` stand for a count.
fn make_whole(value: &mut Value) {
    match value {
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 9e15 => *value = Value::Integer(*number as i64),
        Value::Array(items) => items.iter_mut().for_each(make_whole),
        Value::Table(table) => table.iter_mut().for_each(|(_, inner)| make_whole(inner)),
        _ => {}
    }
}

/// Turns `grid.boundary = "periodic"` into the table by face that it stands for, and `gravity.disc = true` into a
/// table of defaults.
fn spell_out(root: &mut Value) {
    if let Some(gravity) = root.get_mut("gravity").and_then(Value::as_table_mut) {
        match gravity.get("disc").and_then(Value::as_bool) {
            Some(true) => gravity.insert("disc".into(), Table::new().into()),
            Some(false) => gravity.remove("disc"),
            None => None,
        };
    }
    if let Some(boundary) = root.get_mut("grid").and_then(|grid| grid.get_mut("boundary"))
        && boundary.is_str()
    {
        *boundary = Value::Table(FACES.iter().map(|face| (face.to_string(), boundary.clone())).collect());
    }
}

/// Applies `KEY=VALUE`. The value is read as TOML, or failing that as a string.
fn set(root: &mut Value, setting: &str) -> Result<(), String> {
    const DEEPEST: usize = 8;
    let (key, text) = setting.split_once('=').ok_or("a setting is KEY=VALUE, as in time.end=1Myr")?;
    let parts: Vec<&str> = key.trim().split('.').collect();
    if parts.len() > DEEPEST {
        return Err("there is no such key".into());
    }
    let mut place = root;
    for (depth, &part) in parts.iter().enumerate() {
        let outer = parts[..depth].join(".");
        let holds_list = parts.get(depth + 1).is_some_and(|next| next.parse::<usize>().is_ok());
        let empty = || if holds_list { Value::Array(Vec::new()) } else { Value::Table(Table::new()) };
        place = match place {
            Value::Table(table) => table.entry(part).or_insert_with(empty),
            Value::Array(items) => {
                let count = items.len();
                let index = part.parse::<usize>().ok().filter(|&index| index <= count);
                let index = index
                    .ok_or_else(|| format!("{outer} is a list of {count}, whose items are named as in {outer}.0"))?;
                if index == count {
                    items.push(empty());
                }
                &mut items[index]
            }
            _ => return Err(format!("{outer} is a value, with no keys inside")),
        };
    }
    *place = text.trim().parse().unwrap_or_else(|_| Value::String(text.trim().into()));
    Ok(())
}

/// Reads `value` as a `T`, or says at which key that fails.
pub(crate) fn deserialize<T: DeserializeOwned>(value: Value) -> Result<T, Mistake> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let part = |segment: &Segment| match segment {
            Segment::Seq { index } => Some(index.to_string()),
            Segment::Map { key } => Some(key.clone()),
            Segment::Enum { .. } | Segment::Unknown => None,
        };
        let key: Vec<String> = error.path().iter().filter_map(part).collect();
        Mistake::new(key.join("."), in_plain_words(error.inner().message()))
    })
}

/// TOML's writer spells 1e50 out in zeros. This gives large and small numbers their exponents back.
pub(super) fn with_exponents(text: String) -> String {
    let root = DeTable::parse(&text).expect("the text was written as TOML").into_inner();
    let (mut values, mut numbers): (Vec<_>, _) = (root.values().collect(), Vec::new());
    while let Some(value) = values.pop() {
        match value.get_ref() {
            DeValue::Table(table) => values.extend(table.values()),
            DeValue::Array(list) => values.extend(list),
            DeValue::Float(number) => {
                numbers.extend(number.as_str().parse::<f64>().map(|parsed| (value.span(), parsed)))
            }
            _ => {}
        }
    }
    numbers.retain(|(_, number)| *number != 0.0 && !(1e-3..1e5).contains(&number.abs()));
    numbers.sort_by_key(|(span, _)| span.start);
    let mut rewritten = String::with_capacity(text.len());
    let mut copied = 0;
    for (span, number) in numbers {
        rewritten += &format!("{}{number:e}", &text[copied..span.start]);
        copied = span.end;
    }
    rewritten + &text[copied..]
}

/// Serde's message in the manual's words, with the nearest valid name.
fn in_plain_words(message: &str) -> String {
    const WORDS: [(&str, &str); 9] = [
        ("unknown field", "unknown key"),
        ("missing field", "missing key"),
        ("unknown variant", "unknown choice"),
        ("expected u8", "expected a whole number from 0 to 255"),
        ("expected u32", "expected a whole number from 0 to 4294967295"),
        ("expected u64", "expected a whole number from 0 up"),
        ("expected f64", "expected a number"),
        ("expected a sequence", "expected a list, whose tables have double brackets as in [[source]]"),
        ("expected fewer elements in array", "expected an array of length 3"),
    ];
    let mut quoted = message.split('`').skip(1).step_by(2);
    let hint = quoted.next().filter(|_| message.starts_with("unknown")).map(|word| suggestion(word, quoted));
    WORDS.iter().fold(message.to_string(), |text, (from, to)| text.replace(from, to)) + &hint.unwrap_or_default()
}
