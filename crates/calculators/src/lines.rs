//! The lines of uniform clouds.

use photism_core::constants::KM;
use photism_lines::{BuiltIn, Colliders, Emission, Failure, Geometry, Line, Partner, Solver, Species};

use crate::Error;
use crate::words::short;

/// What a table of clouds may give. After `n_H2`, the partners are in the order of [`Partner::ALL`].
pub const GIVEN: [&str; 10] =
    ["T", "column", "fwhm_kms", "n_H2", "n_para_H2", "n_ortho_H2", "n_e", "n_HI", "n_He", "n_HII"];
/// So many of those it must give.
pub const REQUIRED: usize = 3;
/// The columns of whole numbers that name a result's row.
pub const LABELS: [&str; 3] = ["state", "upper", "lower"];
/// The columns of [`values`].
pub const RESULTS: [&str; 6] = ["frequency_GHz", "T_ex", "tau", "T_R", "W_K_kms", "I"];
/// The geometries that users may name.
pub const GEOMETRIES: [(&str, Geometry); 3] =
    [("sphere", Geometry::Sphere), ("lvg", Geometry::Lvg), ("slab", Geometry::Slab)];

/// An inversion weaker than this amplifies by less than 5%.
const MASER_DEPTH: f64 = -0.1;

/// The built-in species of this name, in any letter case.
pub fn built_in(name: &str) -> Option<&'static Species> {
    BuiltIn::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(name)).map(BuiltIn::species)
}

/// Whether the result has a column of this name.
pub fn is_result(name: &str) -> bool {
    LABELS.contains(&name) || RESULTS.contains(&name)
}

/// Refuses a table that `has` no column of any partner.
pub fn require_partner(has: impl Fn(&str) -> bool) -> Result<(), String> {
    let partners = &GIVEN[REQUIRED..];
    let lack = || format!("no column gives a collision partner's density: {}", partners.join(", "));
    partners.iter().any(|name| has(name)).then_some(()).ok_or_else(lack)
}

/// One state.
#[derive(Clone, Copy, Debug)]
pub struct Cloud {
    /// What excites the species.
    pub gas: Colliders,
    /// Of the species, 1/cm².
    pub column: f64,
    /// cm/s.
    pub fwhm: f64,
}

impl Cloud {
    /// From the values of [`GIVEN`].
    pub fn new(given: [Option<f64>; GIVEN.len()]) -> Result<Self, String> {
        let values = given.map(Option::unwrap_or_default);
        for (name, value) in GIVEN.into_iter().zip(values) {
            let may_be_zero = !["T", "fwhm_kms"].contains(&name);
            if !(value.is_finite() && (value > 0.0 || may_be_zero && value == 0.0)) {
                let allowed = if may_be_zero { "zero or more" } else { "positive" };
                return Err(format!("{name} is {value:?}, but must be finite and {allowed}"));
            }
        }
        let [temperature, column, fwhm, h2, para_h2, ortho_h2, electrons, atomic_hydrogen, helium, protons] = values;
        if h2 > 0.0 && para_h2 + ortho_h2 > 0.0 {
            return Err("n_H2 is para-H2 plus ortho-H2; give either it, or n_para_H2 and n_ortho_H2".into());
        }
        let gas = Colliders { temperature, para_h2, ortho_h2, electrons, atomic_hydrogen, helium, protons };
        Ok(Self { gas: if h2 > 0.0 { gas.with_h2(h2) } else { gas }, column, fwhm: fwhm * KM })
    }

    /// Each line of the solver's species. An error names the cloud by `name`.
    pub fn lines(
        &self,
        solver: &mut Solver,
        geometry: Geometry,
        name: impl FnOnce() -> String,
    ) -> Result<Vec<Emission>, Error> {
        solver.one_zone(&self.gas, self.column, self.fwhm, geometry).map(Iterator::collect).map_err(|cause| {
            let kind = if cause == Failure::NotConverged { Error::Failure } else { Error::Input };
            kind(format!("{}: {cause}", name()))
        })
    }
}

/// The numbers of the upper and the lower level of the line of this index.
pub fn levels(species: &Species, index: usize) -> [usize; 2] {
    let line = &species.lines()[index];
    [line.upper, line.lower].map(|level| species.level_number(level))
}

/// The values of [`RESULTS`] for the line of this index.
pub fn values(species: &Species, index: usize, line: &Emission) -> [f64; RESULTS.len()] {
    let (frequency, integrated) = (1e-9 * species.lines()[index].frequency, line.integrated / KM);
    [frequency, line.excitation_temperature, line.optical_depth, line.radiation_temperature, integrated, line.intensity]
}

/// How many states share a doubt, and words for the first.
#[derive(Default)]
struct Tally(Option<(usize, String)>);

impl Tally {
    fn add(&mut self, first: impl FnOnce() -> String) {
        self.0.get_or_insert_with(|| (0, first())).0 += 1;
    }

    fn in_words(self, doubt: &str, consequence: &str) -> Option<String> {
        self.0.map(|(count, first)| match count {
            1 => format!("{doubt} in {first}; {consequence}"),
            _ => format!("{doubt} in {count} states, first in {first}; {consequence}"),
        })
    }
}

/// What is doubtful about a table's results. Each kind makes one remark, however many states it concerns.
#[derive(Default)]
pub struct Doubts {
    is_missing: [bool; Partner::ALL.len()],
    beyond_rates: Tally,
    masers: Tally,
}

impl Doubts {
    /// Looks at one state and its lines.
    pub fn add(&mut self, species: &Species, cloud: &Cloud, lines: &[Emission], name: impl Fn() -> String) {
        let (temperature, mut beyond) = (cloud.gas.temperature, None);
        for partner in Partner::ALL.into_iter().filter(|&partner| cloud.gas.density(partner) > 0.0) {
            match species.tabulated(partner) {
                None => self.is_missing[partner as usize] = true,
                Some([low, high]) if temperature < low || temperature > high => beyond = Some((partner, low, high)),
                Some(_) => {}
            }
        }
        if let Some((partner, low, high)) = beyond {
            self.beyond_rates.add(|| {
                let [temperature, low, high] = [temperature, low, high].map(short);
                format!("{} ({temperature} K; that for {} spans {low} to {high} K)", name(), partner.name())
            });
        }
        if let Some(index) = lines.iter().position(|line| line.optical_depth < MASER_DEPTH) {
            let ([upper, lower], tau) = (levels(species, index), lines[index].optical_depth);
            self.masers.add(|| format!("{} (levels {upper} to {lower}, tau = {})", name(), short(tau)));
        }
    }

    /// The remarks.
    pub fn in_words(self, species: &Species) -> Vec<String> {
        let missing = Partner::ALL.into_iter().filter(|&partner| self.is_missing[partner as usize]);
        let missing = missing.map(Partner::name).collect::<Vec<_>>().join(" or ");
        let name = species.name().escape_debug();
        let mislabelled = species.lines().iter().position(Line::is_mislabelled).map(|index| levels(species, index));
        let remarks = [
            mislabelled.map(|[upper, lower]| {
                format!("{name} lists a frequency for levels {upper} to {lower} that is not that of their energies, which are used")
            }),
            (!missing.is_empty())
                .then(|| format!("{name} has no rates for collisions with {missing}, so those are left out")),
            self.beyond_rates
                .in_words("T is outside a table of collision rates", "the downward rates are held at the table's end"),
            self.masers.in_words("a line is a maser", "its intensity is not to be trusted"),
        ];
        remarks.into_iter().flatten().collect()
    }
}
