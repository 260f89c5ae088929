//! The case files that are built in.

use photism_calculators::words::suggestion;
use photism_sim::Error;

macro_rules! examples {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../cases/", $name, ".toml")))),*]
    };
}

/// Each one's name and text. Its first line is a comment that describes it.
const EXAMPLES: [(&str, &str); 20] = examples!(
    "star_forming_cloud",
    "galactic_disc",
    "galactic_disc_r8",
    "magnetorotational",
    "collapse",
    "driven_turbulence",
    "wind_bubble",
    "cloud",
    "hii_region",
    "hii_region_256",
    "stromgren",
    "starbench",
    "radiation_shell",
    "shadow",
    "lit_cloud",
    "remnant",
    "magnetized_remnant",
    "thermal_instability",
    "cooling_shock",
    "blast"
);

/// That of the example `name`.
pub fn text(name: &str) -> Result<&'static str, Error> {
    EXAMPLES.iter().find(|example| example.0 == name).map(|example| example.1).ok_or_else(|| {
        let names = EXAMPLES.map(|example| example.0);
        Error::Input(format!("there is no example `{name}`, only {}{}", names.join(", "), suggestion(name, names)))
    })
}

/// A line for each example.
pub(crate) fn list() -> String {
    let line = |(name, text): (&str, &str)| {
        format!("{name:20}{}\n", text.lines().next().unwrap_or_default().trim_start_matches('#'))
    };
    EXAMPLES.map(line).concat()
}
