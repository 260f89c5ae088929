//! Quantities in case files.

use std::fmt;
use std::marker::PhantomData;

use photism_calculators::units::{self, Kind};
use serde::de::{Error as _, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A value in cgs. It keeps its text, so that the resolved case reads as it was written and reruns exactly.
#[derive(Clone, Debug)]
pub struct Quantity<K> {
    /// The value.
    pub cgs: f64,
    text: Option<String>,
    kind: PhantomData<K>,
}

impl<K: Kind> Quantity<K> {
    pub(crate) fn bare(cgs: f64) -> Self {
        Self { cgs, text: None, kind: PhantomData }
    }

    /// A default, as a user would write it.
    pub(crate) fn of(text: &str) -> Self {
        Self::written(units::parse::<K>(text).expect("a default is valid"), text.into())
    }

    pub(crate) fn written(cgs: f64, text: String) -> Self {
        Self { cgs, text: Some(text), kind: PhantomData }
    }
}

impl<K> PartialEq for Quantity<K> {
    fn eq(&self, other: &Self) -> bool {
        self.cgs == other.cgs
    }
}

impl<K> fmt::Display for Quantity<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.text {
            Some(text) => text.fmt(formatter),
            None => write!(formatter, "{:?}", self.cgs),
        }
    }
}

pub(crate) fn in_cgs<K>(vector: &[Quantity<K>; 3]) -> [f64; 3] {
    vector.each_ref().map(|component| component.cgs)
}

impl<K> Serialize for Quantity<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.text {
            Some(text) => serializer.serialize_str(text),
            None => serializer.serialize_f64(self.cgs),
        }
    }
}

impl<'de, K: Kind> Deserialize<'de> for Quantity<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader(PhantomData))
    }
}

struct Reader<K>(PhantomData<K>);

impl<K: Kind> Visitor<'_> for Reader<K> {
    type Value = Quantity<K>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}, such as {}", K::NAME, K::EXAMPLE)
    }

    fn visit_f64<E: serde::de::Error>(self, value: f64) -> Result<Self::Value, E> {
        units::bare::<K>(value).map(Quantity::bare).map_err(E::custom)
    }

    fn visit_i64<E: serde::de::Error>(self, value: i64) -> Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Self::Value, E> {
        units::parse::<K>(text).map(|cgs| Quantity::written(cgs, text.into())).map_err(E::custom)
    }
}

/// Declares types that hold a quantity, or else one word.
macro_rules! or_word {
    ($($(#[$meta:meta])* $type:ident: $word:literal;)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $type<K>(pub(crate) Option<Quantity<K>>);

        impl<K> $type<K> {
            /// None, if it is the word.
            pub fn cgs(&self) -> Option<f64> {
                self.0.as_ref().map(|quantity| quantity.cgs)
            }
        }

        impl<K> Serialize for $type<K> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match &self.0 {
                    Some(quantity) => quantity.serialize(serializer),
                    None => serializer.serialize_str($word),
                }
            }
        }

        impl<'de, K: Kind> Deserialize<'de> for $type<K> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = toml::Value::deserialize(deserializer)?;
                if value.as_str() == Some($word) {
                    return Ok(Self(None));
                }
                let quantity = Quantity::deserialize(value);
                quantity
                    .map(|quantity| Self(Some(quantity)))
                    .map_err(|error| D::Error::custom(format!("{}, or \"{}\"", error.message(), $word)))
            }
        }
    )*};
}

or_word! {
    /// A quantity, or the word `"equilibrium"`.
    OrEquilibrium: "equilibrium";
    /// A quantity, or the word `"star-formation"`.
    OrStarFormation: "star-formation";
}
