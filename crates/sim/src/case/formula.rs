//! Quantities that a case gives as formulas of the place.

use std::sync::Arc;

use exmex::{Express, FlatEx, FloatOpsFactory, MatchLiteral};
use photism_core::constants::PC;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const VARIABLES: [&str; 5] = ["x", "y", "z", "r", "pi"];
const LONGEST: usize = 4096;

/// Numbers as TOML writes them, with an exponent or without.
#[derive(Clone, Debug)]
struct Number;

impl MatchLiteral for Number {
    fn is_literal(text: &str) -> Option<&str> {
        let digits = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let exponent =
            text[digits..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        let rest = exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let end = rest.map_or(digits, |rest| text.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len());
        (digits > 0).then(|| &text[..end])
    }
}

/// A function of `x`, `y`, `z` and `r`, in pc.
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    expression: Arc<FlatEx<f64, FloatOpsFactory<f64>, Number>>,
    /// The places in [`VARIABLES`] of its arguments.
    arguments: Vec<usize>,
}

/// The parser takes `-r^2` as `(-r)^2`, and `a^b^c` from the left. This writes a leading sign as a subtraction, and
/// refuses what would still be read against the custom of mathematics.
fn in_the_parsers_terms(text: &str) -> Result<String, String> {
    #[derive(Clone, Copy, PartialEq)]
    enum Last {
        Opening,
        Operator,
        Operand,
    }
    let text = text.replace("**", "^").replace('−', "-");
    let mut rest = text.as_str();
    let mut rewritten = String::new();
    let mut last = Last::Opening;
    // For each open bracket: whether a power here would be misread.
    let mut doubtful = vec![false];
    while let Some(symbol) = rest.chars().next() {
        let token = Number::is_literal(rest).unwrap_or(&rest[..symbol.len_utf8()]);
        let depth = doubtful.len() - 1;
        match symbol {
            '^' if doubtful[depth] => return Err("a power after a sign or another power needs brackets".into()),
            '+' | '-' if last == Last::Opening => rewritten.push('0'),
            '^' => doubtful[depth] = true,
            '+' | '-' => doubtful[depth] = last == Last::Operator,
            '*' | '/' | ',' => doubtful[depth] = false,
            '(' => doubtful.push(false),
            ')' if depth > 0 => doubtful.truncate(depth),
            _ => {}
        }
        last = match symbol {
            '(' | ',' => Last::Opening,
            '+' | '-' | '*' | '/' | '^' => Last::Operator,
            _ if symbol.is_whitespace() => last,
            _ => Last::Operand,
        };
        rewritten += if symbol.is_whitespace() { " " } else { token };
        rest = &rest[token.len()..];
    }
    Ok(rewritten)
}

impl Formula {
    fn parse(text: &str) -> Result<Self, String> {
        if text.len() > LONGEST {
            return Err(format!("it may have at most {LONGEST} bytes"));
        }
        let expression = FlatEx::parse(&in_the_parsers_terms(text)?).map_err(|cause| cause.msg().to_string())?;
        let place = |name: &String| {
            let place = VARIABLES.iter().position(|known| known == name);
            place.ok_or_else(|| format!("`{name}` is unknown; the variables are x, y, z and r, in pc"))
        };
        let arguments = expression.var_names().iter().map(place).collect::<Result<_, _>>()?;
        Ok(Self { text: text.into(), expression: Arc::new(expression), arguments })
    }

    /// At a `point`, and a distance `r` from its centre, both in cm.
    pub(crate) fn at(&self, [x, y, z]: [f64; 3], r: f64) -> f64 {
        let values = [x / PC, y / PC, z / PC, r / PC, std::f64::consts::PI];
        let arguments: Vec<f64> = self.arguments.iter().map(|&place| values[place]).collect();
        self.expression.eval(&arguments).unwrap_or(f64::NAN)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text.split_whitespace().collect::<String>() == other.text.split_whitespace().collect::<String>()
    }
}

/// A value, or a formula for it.
#[derive(Clone, Debug, PartialEq)]
pub enum OrFormula<T> {
    /// The same everywhere.
    Value(T),
    /// In cgs.
    Formula(Formula),
}

impl<T> OrFormula<T> {
    pub(crate) fn value(&self) -> Option<&T> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}

impl<T: Serialize> Serialize for OrFormula<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => value.serialize(serializer),
            Self::Formula(formula) => serializer.serialize_str(&formula.text),
        }
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for OrFormula<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let given = toml::Value::deserialize(deserializer)?;
        T::deserialize(given.clone()).map(Self::Value).or_else(|error| {
            let text = given.as_str().filter(|text| text.trim().parse::<f64>().is_err());
            let text = text.ok_or_else(|| D::Error::custom(error.message()))?;
            let neither = |cause| D::Error::custom(format!("{}; and as a formula, {cause}", error.message()));
            Formula::parse(text).map(Self::Formula).map_err(neither)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn formulas_follow_the_custom_of_mathematics() {
        let at = |text: &str| Formula::parse(text).unwrap().at([PC, 2.0 * PC, 4.0 * PC], 3.0 * PC);
        let cases = [
            ("1e3 / (1 + (r/3)^2)", 500.0),
            ("exp(-r^2)", (-9.0_f64).exp()),
            ("-r**2 + 2.5e+1", 16.0),
            ("z^-2 * 1e-1", 0.00625),
            ("1/2*z - y - x", -1.0),
            ("z/y/y", 1.0),
            ("max(x, -y^2) * cos(pi)", -1.0),
            ("y^(r^2)", 512.0),
        ];
        for (text, exact) in cases {
            assert!((at(text) / exact - 1.0).abs() < 1e-14, "{text} is {}", at(text));
        }
        for (text, cause) in [("2 * -r^2", "brackets"), ("y^r^2", "brackets"), ("100 / R", "`R` is unknown")] {
            assert!(Formula::parse(text).unwrap_err().contains(cause), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn no_text_makes_it_panic(text in r"(max|exp|[-+*/^(){},. 1exrπé]){0,9}") {
            Formula::parse(&text).iter().for_each(|formula| _ = formula.at([PC; 3], PC));
        }
    }
}
