//! The units that a table gives its columns.

/// A bracket that is still open after so many bytes holds no unit.
const LONGEST_HEADING: usize = 200;

/// A heading such as `n_H [cm^-3]` or `T (K)`, as its name and unit.
pub(crate) fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let inside = |open: char, close: char| heading.strip_suffix(close)?.split_once(open);
    inside('[', ']').or(inside('(', ')')).map_or((heading, None), |(name, unit)| (name.trim(), Some(unit)))
}

/// The headings among the `words` of a header with spaces: a unit in brackets belongs to the name before it.
pub(super) fn with_their_units(words: Vec<String>) -> Vec<String> {
    let is_open = |heading: &str| heading.matches(['[', '(']).count() > heading.matches([']', ')']).count();
    let mut headings: Vec<String> = Vec::new();
    for word in words {
        match headings.last_mut() {
            Some(last) if last.len() < LONGEST_HEADING && (is_open(last) || word.starts_with(['[', '('])) => {
                last.extend([" ", &word]);
            }
            _ => headings.push(word),
        }
    }
    headings
}

/// The unit in which Photism takes a column.
pub(super) fn unit_of(name: &str) -> &str {
    match name {
        "column" => "cm^-2",
        "T" => "K",
        "xi_cr" | "xi_cr_0" | "zeta_HI" | "Q" => "1/s",
        "dvdr" => "km/s/pc",
        "sfr" => "Msun/yr/kpc^2",
        _ if name.starts_with("n_") => "cm^-3",
        _ if name.ends_with("_kms") => "km/s",
        _ if name.starts_with("chi_") => "Draine",
        _ => {
            name.rsplit('_').next().filter(|end| ["pc", "Myr", "Msun", "Lsun", "erg"].contains(end)).unwrap_or_default()
        }
    }
}
