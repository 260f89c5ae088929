//! Options by name.

use std::ops::RangeInclusive;

use crate::Error;
use crate::units::{self, Kind, Values};
use crate::words::suggestion;

/// An option's value, as a dynamic language gives it.
#[derive(Clone, Debug)]
pub enum Value {
    /// True or false.
    Flag(bool),
    /// Numbers, bare or in a unit.
    Numbers(Vec<f64>),
    /// Numbers with units, ranges or names.
    Texts(Vec<String>),
    /// Numbers in cgs, which the caller has converted from the unit that the user gave.
    Cgs(Vec<f64>),
}

/// The options of one call. Each is taken out as it is read, so that those left over are unknown.
#[derive(Debug, Default)]
pub struct Options {
    given: Vec<(String, Value)>,
    known: Vec<&'static str>,
    /// Whether options with several values go together one by one, as NumPy's arrays do, and not in every
    /// combination. They must then be of one length.
    pub paired: bool,
    /// Sees the zeros of a table of states before they are written, so that it can advise the system on their pages.
    pub prepare_memory: Option<fn(&mut [f64])>,
}

fn mistake(name: &str, cause: impl AsRef<str>) -> Error {
    Error::Input(format!("{name}: {}", cause.as_ref()))
}

impl Options {
    /// Gives an option.
    pub fn insert(&mut self, name: String, value: Value) {
        self.given.push((name, value));
    }

    fn take(&mut self, name: &'static str) -> Option<Value> {
        self.known.push(name);
        let place = self.given.iter().position(|given| given.0 == name)?;
        Some(self.given.remove(place).1)
    }

    pub(super) fn flag(&mut self, name: &'static str) -> Result<bool, Error> {
        match self.take(name) {
            None => Ok(false),
            Some(Value::Flag(flag)) => Ok(flag),
            Some(other) => Err(mistake(name, format!("{} is neither true nor false", other.in_words()))),
        }
    }

    pub(super) fn texts(&mut self, name: &'static str) -> Result<Option<Vec<String>>, Error> {
        match self.take(name) {
            None => Ok(None),
            Some(Value::Texts(texts)) => Ok(Some(texts)),
            Some(Value::Numbers(none)) if none.is_empty() => Ok(Some(Vec::new())),
            Some(other) => Err(mistake(name, format!("{} is not text", other.in_words()))),
        }
    }

    /// Whether the option is the `other` of two words, and not the `default`.
    pub(super) fn choice(&mut self, name: &'static str, default: &str, other: &str) -> Result<bool, Error> {
        match self.take(name) {
            None => Ok(false),
            Some(Value::Texts(words)) if words == [default] || words == [other] => Ok(words == [other]),
            Some(value) => Err(mistake(name, format!("{} is neither {default:?} nor {other:?}", value.in_words()))),
        }
    }

    pub(super) fn count(&mut self, name: &'static str, range: RangeInclusive<u32>) -> Result<Option<u32>, Error> {
        let Some(value) = self.take(name) else { return Ok(None) };
        if let Value::Numbers(numbers) = &value
            && let [number] = numbers[..]
            && f64::from(number as u32) == number
            && range.contains(&(number as u32))
        {
            return Ok(Some(number as u32));
        }
        let (least, most) = range.into_inner();
        Err(mistake(name, format!("{} is not a whole number from {least} to {most}", value.in_words())))
    }

    /// Quantities in cgs.
    pub(super) fn values<K: Kind>(&mut self, name: &'static str) -> Result<Option<Values>, Error> {
        let values: Result<Vec<f64>, String> = match self.take(name) {
            None => return Ok(None),
            Some(Value::Flag(flag)) => Err(format!("{flag} is not {}", K::NAME)),
            Some(Value::Numbers(numbers)) => numbers.into_iter().map(units::bare::<K>).collect(),
            Some(Value::Cgs(numbers)) => numbers.into_iter().map(units::in_cgs::<K>).collect(),
            Some(Value::Texts(texts)) => units::values::<K>(&texts.join(",")).map(|values| values.0),
        };
        values.map(|values| Some(Values(values))).map_err(|cause| mistake(name, cause))
    }

    pub(super) fn values_or<K: Kind>(&mut self, name: &'static str, default: &str) -> Result<Values, Error> {
        self.values::<K>(name)?.map_or_else(|| units::values::<K>(default).map_err(Error::Input), Ok)
    }

    /// One quantity in cgs.
    pub(super) fn value<K: Kind>(&mut self, name: &'static str) -> Result<Option<f64>, Error> {
        match self.values::<K>(name)?.as_ref().map(|values| &values.0[..]) {
            None => Ok(None),
            Some(&[value]) => Ok(Some(value)),
            Some(values) => Err(mistake(name, format!("it takes one value, and has {}", values.len()))),
        }
    }

    pub(super) fn value_or<K: Kind>(&mut self, name: &'static str, default: &str) -> Result<f64, Error> {
        self.value::<K>(name)?.map_or_else(|| units::parse::<K>(default).map_err(Error::Input), Ok)
    }

    /// Refuses the options that nothing has read.
    pub(super) fn finish(self) -> Result<(), Error> {
        let Some((name, _)) = self.given.first() else { return Ok(()) };
        let (known, hint) = (self.known.join(", "), suggestion(name, self.known));
        Err(Error::Input(format!("there is no option `{name}` among {known}{hint}")))
    }
}

impl Value {
    fn in_words(&self) -> String {
        match self {
            Self::Flag(flag) => flag.to_string(),
            Self::Numbers(numbers) | Self::Cgs(numbers) if numbers.len() == 1 => format!("{:?}", numbers[0]),
            Self::Texts(texts) if texts.len() == 1 => format!("{:?}", texts[0]),
            _ => "a list".into(),
        }
    }
}

/// The columns that the caller wants; by default, all.
pub(super) struct Selection(pub Option<Vec<String>>);

impl Selection {
    /// Their places among `names`.
    pub fn places(&self, names: &[&str]) -> Result<Vec<usize>, Error> {
        let place = |wanted: &String| {
            let unknown = || format!("there is no column `{wanted}`{}", suggestion(wanted, names.iter().copied()));
            names.iter().position(|name| name == wanted).ok_or_else(|| mistake("columns", unknown()))
        };
        self.0.as_ref().map_or_else(|| Ok((0..names.len()).collect()), |wanted| wanted.iter().map(place).collect())
    }
}
