//! Quantities as users write them: a number and a product of units.

mod symbols;

use photism_core::constants::{KM, M_SUN, PC, YEAR};

pub use self::symbols::{Dimension, ratio};
use self::symbols::{ENERGY, FIELD, GAUSS, KELVIN, LENGTH, MASS, NONE, POWER, TIME, product};

/// The values that a quantity may have.
#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    /// All.
    Any,
    /// Those above zero.
    Positive,
    /// Zero too.
    NotNegative,
}

/// What a quantity measures, and the values that it may have.
pub trait Kind {
    /// What messages call it.
    const NAME: &str;
    /// Its dimension.
    const DIMENSION: Dimension;
    /// Its values.
    const SIGN: Sign;
    /// The unit of a bare number, in cgs; `None` if one is refused.
    const BARE: Option<f64>;
    /// A value as users write it.
    const EXAMPLE: &str;
}

macro_rules! kinds {
    ($($type:ident: $name:literal, $dimension:expr, $sign:ident, $bare:expr, $example:literal;)*) => {$(
        #[doc = concat!("The [`Kind`] of ", $name, ".")]
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $type;
        impl Kind for $type {
            const NAME: &str = $name;
            const DIMENSION: Dimension = $dimension;
            const SIGN: Sign = Sign::$sign;
            const BARE: Option<f64> = $bare;
            const EXAMPLE: &str = $example;
        }
    )*};
}

const CGS: Option<f64> = Some(1.0);

kinds! {
    Coordinate: "a length", LENGTH, Any, None, "\"-40 pc\"";
    Distance: "a length", LENGTH, Positive, None, "\"5 pc\"";
    Duration: "a time", TIME, Positive, None, "\"3 Myr\"";
    Velocity: "a velocity", [1, 0, -1, 0, 0, 0], Any, None, "\"10 km/s\"";
    Luminosity: "a luminosity", POWER, NotNegative, None, "\"1e6 Lsun\"";
    Density: "a number density", [-3, 0, 0, 0, 0, 0], Positive, CGS, "100 or \"100 cm^-3\"";
    Temperature: "a temperature", KELVIN, Positive, CGS, "8000 or \"8000 K\"";
    Pressure: "a pressure over k_B", [-3, 0, 0, 1, 0, 0], Positive, CGS, "3000 or \"3000 K cm^-3\"";
    Rate: "a rate", [0, 0, -1, 0, 0, 0], NotNegative, CGS, "2e-16 or \"2e-16 /s\"";
    Intensity: "a radiation field", FIELD, NotNegative, CGS, "1 or \"1.7 Habing\"";
    Age: "a time", TIME, NotNegative, None, "\"3 Myr\"";
    Mass: "a mass", MASS, Positive, None, "\"1e3 Msun\"";
    ColumnDensity: "a column density", [-2, 0, 0, 0, 0, 0], Positive, CGS, "1e22 or \"1e22 cm^-2\"";
    Gradient: "a velocity gradient", [0, 0, -1, 0, 0, 0], NotNegative, Some(KM / PC), "1 or \"1 km/s/pc\"";
    SurfaceDensity: "a surface density", [-2, 1, 0, 0, 0, 0], Positive, Some(M_SUN / (PC * PC)), "10 or \"10 Msun/pc^2\"";
    FormationRate: "a star formation rate per area", [-2, 1, -1, 0, 0, 0], NotNegative, Some(M_SUN / (YEAR * 1e6 * PC * PC)), "2.4e-3 or \"2.4e-3 Msun/yr/kpc^2\"";
    Energy: "an energy", ENERGY, Positive, CGS, "1e51 or \"1e51 erg\"";
    MagneticField: "a magnetic field", GAUSS, Any, None, "\"5 uG\"";
    RateCoefficient: "a rate coefficient", [3, 0, -1, 0, 0, 0], NotNegative, CGS, "2.59e-13 or \"2.59e-13 cm^3/s\"";
    Ejecta: "a mass", MASS, NotNegative, None, "\"10 Msun\"";
    Moment: "a time", TIME, Any, None, "\"-2 Myr\"";
    Speed: "a speed", [1, 0, -1, 0, 0, 0], NotNegative, None, "\"5 km/s\"";
    Acceleration: "an acceleration", [1, 0, -2, 0, 0, 0], Any, CGS, "-1e-8 or \"-1e-8 cm/s^2\"";
    MassDensity: "a mass density", [-3, 1, 0, 0, 0, 0], NotNegative, None, "\"0.0064 Msun/pc^3\"";
    Power: "a power", POWER, Positive, CGS, "1e32 or \"1e4 Lsun\"";
    HeatingPerH: "a heating rate per H nucleus", POWER, Any, CGS, "1e-26 or \"1e-26 erg/s\"";
    AngularSpeed: "an angular speed", [0, 0, -1, 0, 0, 0], Positive, None, "\"28 km/s/kpc\"";
    Frequency: "a frequency", [0, 0, -1, 0, 0, 0], Positive, None, "\"1.4 GHz\"";
    Exponent: "a plain number", NONE, Any, CGS, "-2";
    Ratio: "a plain number", NONE, NotNegative, CGS, "0.1";
    Factor: "a plain number", NONE, Positive, CGS, "4";
}

/// The value of `text` in cgs, or what is wrong with it.
pub fn parse<K: Kind>(text: &str) -> Result<f64, String> {
    let text = text.trim().replace('−', "-");
    let text = text.as_str();
    let digits = text.find(|c: char| !matches!(c, '0'..='9' | '.' | '+' | '-' | 'e' | 'E')).unwrap_or(text.len());
    // The `e` of `erg` is no exponent.
    let number = text[..digits].trim_end_matches(['e', 'E']);
    let Ok(value) = number.parse::<f64>() else {
        return Err(format!("{text:?} is not {}, such as {}", K::NAME, K::EXAMPLE));
    };
    let units = text[number.len()..].trim();
    if units.is_empty() {
        return bare::<K>(value);
    }
    let (size, dimension) = product(units)?;
    if dimension != K::DIMENSION {
        return Err(format!("{text:?} has the wrong unit for {}, such as {}", K::NAME, K::EXAMPLE));
    }
    in_range::<K>(value * size, &format!("{text:?}"))
}

/// The most values in a range, and the most rows that a sweep may make.
pub const MAX_VALUES: usize = 1_000_000;

/// Several values in cgs.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(pub Vec<f64>);

/// A list between commas, whose items may be ranges: `FIRST:LAST:COUNT`, evenly spaced in the logarithm.
pub fn values<K: Kind>(text: &str) -> Result<Values, String> {
    let mut values = Vec::new();
    for item in text.split(',') {
        match item.split(':').collect::<Vec<_>>()[..] {
            [one] => values.push(parse::<K>(one)?),
            [first, last, count] => {
                let (first, last, room) =
                    (parse::<K>(first)?, parse::<K>(last)?, MAX_VALUES.saturating_sub(values.len()));
                let count =
                    self::count(count).ok().map(|count| count as usize).filter(|count| (2..=room).contains(count));
                let count =
                    count.ok_or_else(|| format!("the count of {item:?} must be a whole number from 2 to {room}"))?;
                if first <= 0.0 || last <= 0.0 {
                    return Err(format!("{item:?} is spaced in the logarithm, so its ends must be positive"));
                }
                let step = (last.ln() - first.ln()) / (count - 1) as f64;
                values.push(first);
                values.extend((1..count - 1).map(|i| (first.ln() + i as f64 * step).exp()).chain([last]));
            }
            _ => return Err(format!("{item:?} is neither a value nor a range FIRST:LAST:COUNT")),
        }
    }
    if values.len() > MAX_VALUES {
        return Err(format!("a list may have at most {MAX_VALUES} values"));
    }
    Ok(Values(values))
}

/// A whole number, which may be written as `1e4`.
pub fn count(text: &str) -> Result<u64, String> {
    let value = text.trim().parse::<f64>().ok().filter(|value| value.fract() == 0.0 && (0.0..9e15).contains(value));
    value.map(|value| value as u64).ok_or_else(|| format!("{text:?} is not a whole number from 0 up"))
}

/// A number without a unit.
pub fn bare<K: Kind>(value: f64) -> Result<f64, String> {
    let unit =
        K::BARE.ok_or_else(|| format!("{value:?} has no unit, which {} needs, as in {}", K::NAME, K::EXAMPLE))?;
    in_range::<K>(value * unit, &format_args!("{value:?}"))
}

/// A number that is in cgs already.
pub fn in_cgs<K: Kind>(value: f64) -> Result<f64, String> {
    in_range::<K>(value, &format_args!("{value:?}"))
}

fn in_range<K: Kind>(value: f64, written: &dyn std::fmt::Display) -> Result<f64, String> {
    match K::SIGN {
        _ if !value.is_finite() => Err(format!("{written} is not a finite number")),
        Sign::Positive if value <= 0.0 => Err(format!("{written} must be positive")),
        Sign::NotNegative if value < 0.0 => Err(format!("{written} must not be negative")),
        _ => Ok(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_that_no_number_holds_are_refused() {
        // Its first factor alone would round to zero.
        assert!(parse::<Velocity>("1 pc^-18 km^18 km/s").unwrap_err().contains("too large"));
        assert!(parse::<Velocity>("1 km / (s").unwrap_err().contains("never closed"));
        assert!(values::<Density>("1:2:1e6,3").unwrap_err().contains("at most"));
    }

    #[test]
    fn quantities_are_read_into_cgs() {
        assert_eq!(parse::<Coordinate>("-2 pc"), Ok(-6.1713552e18));
        assert_eq!(parse::<Duration>("3kyr"), Ok(9.46728e10));
        assert_eq!(["10 km/s", "10 km s^-1", "1e4m s-1"].map(parse::<Velocity>), [Ok(1e6), Ok(1e6), Ok(1e6)]);
        assert_eq!(["2erg/s", "2e-7 W"].map(parse::<Luminosity>), [Ok(2.0), Ok(2.0)]);
        assert_eq!(["5", "5/s", "5 1/s", "5 photons/s"].map(parse::<Rate>), [Ok(5.0), Ok(5.0), Ok(5.0), Ok(5.0)]);
        assert_eq!(
            ["km / (pc s)", "km s^{-1} pc⁻¹", "km/s/pc"].map(|unit| ratio(unit, "km/pc/s").map(f64::round)),
            [Ok(1.0), Ok(1.0), Ok(1.0)]
        );
        assert_eq!(["2 Msol", "2 M☉"].map(parse::<Mass>), [Ok(2.0 * M_SUN), Ok(2.0 * M_SUN)]);
        assert_eq!(parse::<Pressure>("3000 K/cm^3"), Ok(3000.0));
        assert_eq!(parse::<Intensity>("1.7 Habing"), Ok(1.0));
    }

    #[test]
    fn ranges_are_even_in_the_logarithm() {
        let Values(found) = values::<Ratio>("0, 1:100:3,7").unwrap();
        assert!(found.len() == 5 && found.iter().zip([0.0, 1.0, 10.0, 100.0, 7.0]).all(|(a, b)| (a - b).abs() < 1e-14));
        assert!(["0:1:3", "1:2", "1:2:1", "1:2:1e9", "1,,2"].iter().all(|text| values::<Ratio>(text).is_err()));
    }

    #[test]
    fn mistakes_get_their_cause() {
        let cases = [
            ("3", "no unit"),
            ("3 pc", "wrong unit"),
            ("3 myr", "`Myr`"),
            ("-3 Myr", "positive"),
            ("Myr", "not a time"),
            ("1e999 s", "finite"),
            ("3 Myr/", "missing"),
            ("3,5 Myr", "known unit"),
        ];
        for (text, cause) in cases {
            assert!(parse::<Duration>(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
