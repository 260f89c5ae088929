//! Products of units, as people, astropy, unyt and the CF conventions spell them.

use photism_core::constants::{EV, HABING_PER_DRAINE, KM, L_SUN, M_H, M_SUN, MYR, PC, YEAR};

use crate::words::suggestion;

/// Powers of length, mass, time, temperature, the Draine field and the gauss.
pub type Dimension = [i32; 6];

pub(super) const NONE: Dimension = [0; 6];
pub(super) const LENGTH: Dimension = [1, 0, 0, 0, 0, 0];
pub(super) const MASS: Dimension = [0, 1, 0, 0, 0, 0];
pub(super) const TIME: Dimension = [0, 0, 1, 0, 0, 0];
pub(super) const KELVIN: Dimension = [0, 0, 0, 1, 0, 0];
pub(super) const FIELD: Dimension = [0, 0, 0, 0, 1, 0];
pub(super) const GAUSS: Dimension = [0, 0, 0, 0, 0, 1];
pub(super) const ENERGY: Dimension = [2, 1, -2, 0, 0, 0];
pub(super) const POWER: Dimension = [2, 1, -3, 0, 0, 0];
const FORCE: Dimension = [1, 1, -2, 0, 0, 0];
const PRESSURE: Dimension = [-1, 1, -2, 0, 0, 0];

/// Each unit's size in cgs.
const UNITS: &[(&str, f64, Dimension)] = &[
    ("cm", 1.0, LENGTH),
    ("m", 100.0, LENGTH),
    ("km", KM, LENGTH),
    ("au", 1.495_978_707e13, LENGTH),
    ("pc", PC, LENGTH),
    ("kpc", 1e3 * PC, LENGTH),
    ("Mpc", 1e6 * PC, LENGTH),
    ("s", 1.0, TIME),
    ("min", 60.0, TIME),
    ("h", 3600.0, TIME),
    ("day", 86_400.0, TIME),
    ("yr", YEAR, TIME),
    ("kyr", 1e3 * YEAR, TIME),
    ("Myr", MYR, TIME),
    ("Gyr", 1e3 * MYR, TIME),
    ("Hz", 1.0, [0, 0, -1, 0, 0, 0]),
    ("kHz", 1e3, [0, 0, -1, 0, 0, 0]),
    ("MHz", 1e6, [0, 0, -1, 0, 0, 0]),
    ("GHz", 1e9, [0, 0, -1, 0, 0, 0]),
    ("THz", 1e12, [0, 0, -1, 0, 0, 0]),
    ("g", 1.0, MASS),
    ("kg", 1e3, MASS),
    ("Msun", M_SUN, MASS),
    ("m_H", M_H, MASS),
    // The proton's mass and the atomic mass unit (CODATA 2018).
    ("m_p", 1.672_621_923_69e-24, MASS),
    ("amu", 1.660_539_066_60e-24, MASS),
    ("dyn", 1.0, FORCE),
    ("N", 1e5, FORCE),
    ("Ba", 1.0, PRESSURE),
    ("Pa", 10.0, PRESSURE),
    ("nPa", 1e-8, PRESSURE),
    ("erg", 1.0, ENERGY),
    ("J", 1e7, ENERGY),
    ("eV", EV, ENERGY),
    ("keV", 1e3 * EV, ENERGY),
    ("W", 1e7, POWER),
    ("Lsun", L_SUN, POWER),
    ("K", 1.0, KELVIN),
    ("Draine", 1.0, FIELD),
    ("Habing", 1.0 / HABING_PER_DRAINE, FIELD),
    ("G", 1.0, GAUSS),
    ("mG", 1e-3, GAUSS),
    ("uG", 1e-6, GAUSS),
    // The micro sign and the Greek letter.
    ("\u{b5}G", 1e-6, GAUSS),
    ("\u{3bc}G", 1e-6, GAUSS),
    ("nG", 1e-9, GAUSS),
    ("T", 1e4, GAUSS),
    ("uT", 1e-2, GAUSS),
    ("nT", 1e-5, GAUSS),
    ("pT", 1e-8, GAUSS),
    ("photons", 1.0, NONE),
    ("dimensionless", 1.0, NONE),
    ("%", 0.01, NONE),
    // Metals and dust are counted in solar values.
    ("Zsun", 1.0, NONE),
];

/// Other spellings.
const ALIASES: &[(&str, &[&str])] = &[
    ("Msun", &["Msol", "M_sun", "M_sol", "Msolar", "solMass", "M☉", "M⊙"]),
    ("Lsun", &["Lsol", "L_sun", "L_sol", "Lsolar", "solLum", "L☉", "L⊙"]),
    ("uG", &["muG", "microG", "microgauss", "uGauss"]),
    ("G", &["gauss", "Gauss"]),
    ("yr", &["yrs", "year", "years"]),
    ("s", &["sec", "second", "seconds"]),
    ("au", &["AU"]),
    ("cm", &["centimeter", "centimeters", "centimetre", "centimetres"]),
    ("m", &["meter", "meters", "metre", "metres"]),
    ("km", &["kilometer", "kilometers", "kilometre", "kilometres"]),
    ("pc", &["parsec", "parsecs"]),
    ("Hz", &["hertz"]),
    ("g", &["gram", "grams"]),
    ("kg", &["kilogram", "kilograms"]),
    ("m_H", &["mH", "mh"]),
    ("m_p", &["mp", "M_p"]),
    ("amu", &["u", "Da"]),
    ("dyn", &["dyne", "dynes"]),
    ("Ba", &["barye"]),
    ("Pa", &["pascal", "Pascal"]),
    ("erg", &["ergs"]),
    ("J", &["joule"]),
    ("K", &["kelvin", "Kelvin", "degK"]),
    ("T", &["tesla", "Tesla"]),
    ("uT", &["\u{b5}T", "\u{3bc}T"]),
    ("photons", &["photon", "ph"]),
    ("dimensionless", &["none", "None", "unitless"]),
    ("%", &["percent"]),
    ("Zsun", &["Z_sun", "Zsol", "solar"]),
];

/// How many of the unit `wanted` make one of `given`, which may begin with a factor, as in `1e-24 g / cm3`.
pub fn ratio(given: &str, wanted: &str) -> Result<f64, String> {
    let spelt = in_ascii(given.trim());
    let (factor, units) = match spelt.as_str() {
        "-" | "--" | "---" => (1.0, ""),
        "sqrt(g)/(sqrt(cm)*s)" => (1.0, "G"),
        spelt => leading_factor(spelt).unwrap_or((1.0, spelt)),
    };
    let ((size, dimension), (wanted_size, wanted_dimension)) = (product(units)?, product(wanted)?);
    let wanted = if wanted.is_empty() { "a plain number" } else { wanted };
    (dimension == wanted_dimension)
        .then(|| factor * size / wanted_size)
        .ok_or_else(|| format!("`{given}` cannot be turned into {wanted}"))
}

/// The value of a leading `1e-24`, `10^-24`, `10-24` or `1.7x10-24`, and what follows it.
fn leading_factor(units: &str) -> Option<(f64, &str)> {
    let length = units.find(|c: char| !c.is_ascii_digit() && !"+-.eEx×*^".contains(c)).unwrap_or(units.len());
    let written = units[..length].trim_end_matches(|c: char| !c.is_ascii_digit());
    let of_ten = |text: &str| {
        let power = text.strip_prefix("10").filter(|power| power.starts_with(['^', '+', '-']))?;
        format!("1e{}", power.trim_start_matches('^')).parse::<f64>().ok()
    };
    let part = |text: &str| of_ten(text).or_else(|| text.parse().ok());
    let factor: f64 = written.split(['x', '×', '*']).map(part).product::<Option<f64>>()?;
    let rest = &units[written.len()..];
    // A lone number, as in the heading `x_e (2)`, is more likely the mark of a footnote.
    let is_meant = !rest.is_empty() || (factor.log10() - factor.log10().round()).abs() < 1e-12;
    (is_meant && (1e-100..1e100).contains(&factor)).then_some((factor, rest))
}

/// With powers as `^-3`, however they were written.
fn in_ascii(units: &str) -> String {
    let (mut text, mut is_raised) = (String::new(), false);
    for c in units.chars() {
        let lowered = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
        text.extend((lowered.is_some() && !is_raised).then_some('^'));
        text.push(lowered.unwrap_or(if c == '−' { '-' } else { c }));
        is_raised = lowered.is_some();
    }
    let text = text.replace("**", "^").replace(['{', '}'], "");
    let mut parts = text.split("^(");
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |text, part| text + "^" + &part.replacen(')', " ", 1))
}

/// The size and dimension of units such as `km/s`, `K cm⁻³` or `km / (pc s)`. A slash inverts the next unit or bracket.
pub(super) fn product(units: &str) -> Result<(f64, Dimension), String> {
    let spelt = in_ascii(units).replace(['*', '·'], " ").replace(" per ", " / ");
    // A point before a letter multiplies, as in `km.s-1`.
    let multiplies = |place: usize| spelt[place + 1..].starts_with(char::is_alphabetic);
    let spaced: String = spelt.char_indices().map(|(i, c)| if c == '.' && multiplies(i) { ' ' } else { c }).collect();
    let (mut size, mut dimension, mut inverted, mut bracket) = (1.0, NONE, false, None);
    for word in spaced.replace('/', " / ").replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        match (word, bracket, inverted) {
            ("/", None, false) => inverted = true,
            ("(", None, _) => bracket = Some(std::mem::take(&mut inverted)),
            (")", Some(_), _) => bracket = None,
            _ => inverted |= bracket == Some(true),
        }
        if word == "/" && bracket.is_none() || word == "(" || word == ")" || word == "1" && !inverted {
            continue;
        }
        let (name, power) =
            word.split_at(word.find(|c: char| c.is_ascii_digit() || "^+-".contains(c)).unwrap_or(word.len()));
        let name = ALIASES.iter().find(|aliases| aliases.1.contains(&name)).map_or(name, |aliases| aliases.0);
        let power = if power.is_empty() { Ok(1) } else { power.trim_start_matches('^').parse::<i8>() };
        let (Some((_, unit_size, unit_dimension)), Ok(power)) = (UNITS.iter().find(|unit| unit.0 == name), power)
        else {
            return Err(format!("`{word}` is not a known unit{}", suggestion(word, UNITS.iter().map(|unit| unit.0))));
        };
        let power = if std::mem::take(&mut inverted) { -i32::from(power) } else { power.into() };
        size *= unit_size.powi(power);
        if !(1e-150..1e150).contains(&size) {
            return Err(format!("the powers in `{units}` are too large"));
        }
        (0..dimension.len()).for_each(|i| dimension[i] = dimension[i].saturating_add(power * unit_dimension[i]));
    }
    if bracket.is_some() {
        return Err(format!("a bracket is never closed in `{units}`"));
    }
    if inverted { Err(format!("a unit is missing at the end of `{units}`")) } else { Ok((size, dimension)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_other_programs_are_read() {
        let spellings: [(&str, f64, &[&str]); 9] = [
            ("g/cm^3", 1e-3, &["kg / m3", "kg m-3", "kg.m-3", "kg.m**-3", "kg/m**3", "kg*m**(-3)", "kilogram meter-3"]),
            ("g/cm^3", 1e-24, &["1e-24 g / cm3", "10**-24 g cm-3", "10-24g.cm-3", "1×10⁻²⁴ g cm⁻³", "1e-24*g/cm**3"]),
            ("cm/s", 1e5, &["km / s", "km.s-1", "kilometers per second", "1000 m s-1", "10+3m/s"]),
            ("erg/cm^3", 10.0, &["Pa", "N m-2", "J / m3", "kg/(m*s**2)", "10 dyn / cm2", "10 Ba"]),
            ("G", 1e-5, &["nT", "1e-9 tesla", "10 μG", "1e-5 Gauss"]),
            ("1/s", 1.0, &["ph / s", "Hz", "photon.s**-1", "s-1", "1 / s"]),
            ("cm^-3", 1e-6, &["1 / m3", "1/m**3", "m**(-3)"]),
            ("", 1.0, &["1", "dimensionless", "---", "Zsun"]),
            ("", 0.01, &["%", "10**-2", "0.01"]),
        ];
        for (wanted, size, all) in spellings {
            for given in all {
                assert!((ratio(given, wanted).unwrap() / size - 1.0).abs() < 1e-14, "{given}");
            }
        }
        let refused =
            [("degC", "K"), ("code_length", "cm"), ("cm**0.5", "cm"), ("0 K", "K"), ("2", ""), ("dex(K)", "K")];
        assert!(refused.iter().all(|(given, wanted)| ratio(given, wanted).is_err()));
    }
}
