//! What users may mean by the name of a column that Photism does not know.

use crate::words::nearest;

/// Known columns, and other names for them in [`plain`] spelling.
const OTHER_NAMES: [(&[&str], &[&str]); 10] = [
    (&["T"], &["temperature", "temp", "tgas", "tkin", "tk", "te", "gastemperature", "temperaturek", "tempk"]),
    (&["n_H"], &["n", "density", "dens", "nhtot", "ntot", "hden"]),
    (&["chi_PE", "chi_LW"], &["chi", "chi0", "g0", "chifuv", "chiuv", "fuv", "iuv", "isrf"]),
    (&["z_gas", "z_dust"], &["z", "metallicity", "metals", "zsun", "ztot"]),
    (&["column"], &["cdmol", "ncol", "columndensity"]),
    (&["fwhm_kms"], &["fwhm", "deltav", "dv", "linewidth", "width"]),
    (&["z_gas"], &["zg"]),
    (&["z_dust"], &["zd", "dust"]),
    (&["xi_cr"], &["xi", "cr", "crir", "zetacr", "xicr0"]),
    (&["xi_cr", "zeta_HI"], &["zeta", "zetah"]),
];

/// In lower case, with only its letters and digits.
pub fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn meanings(name: &str) -> &'static [&'static str] {
    let name = plain(name);
    OTHER_NAMES.iter().find(|names| names.1.contains(&name.as_str())).map_or(&[], |names| names.0)
}

/// Whether `name` is another name for the column `known`, or another spelling of it.
pub fn means(name: &str, known: &str) -> bool {
    meanings(name).contains(&known) || plain(known) == plain(name)
}

/// `; did you mean ...?` with those of the `absent` columns that `name` may stand for, or nothing.
pub fn hint<'a>(name: &str, absent: impl Iterator<Item = &'a str> + Clone) -> String {
    let mut meant: Vec<&str> = absent.clone().filter(|known| means(name, known)).collect();
    if meant.is_empty() {
        meant.extend(nearest(name, absent));
    }
    if meant.is_empty() { String::new() } else { format!("; did you mean `{}`?", meant.join("` or `")) }
}

/// The remark on an unknown column, with its [`hint`].
pub fn passed_through<'a>(name: &str, absent: impl Iterator<Item = &'a str> + Clone) -> String {
    format!("the column {name:?} is unknown, and is passed through{}", hint(name, absent))
}

/// Refuses to take the column `found` for `known` by its letters alone while one of `all` has a better claim, as
/// `temperature` has beside a time `t`.
pub fn require_no_rival<'a>(known: &str, found: &str, mut all: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let is_rival = |name: &&str| meanings(name) == [known] || known == "T" && plain(name).starts_with("temp");
    match all.find(is_rival) {
        Some(rival) if found != known && known.len() == 1 => {
            Err(format!("either {found:?} or {rival:?} may be the column {known}; name the right one `{known}`"))
        }
        _ => Ok(()),
    }
}
