//! The species that need no file. Their figures are those that the Leiden Atomic and Molecular Database (Schöier,
//! van der Tak, van Dishoeck & Black 2005, A&A 432, 369) collects; each table names their authors.

mod atoms;
mod carbon_monoxide;
mod co_rates;

use std::sync::OnceLock;

use crate::species::Species;

/// A species that needs no file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// CO up to J = 40. Level J has the place J, and the line from it the index J - 1.
    CarbonMonoxide,
    /// C+, with the 158 µm line.
    IonizedCarbon,
    /// C, with the lines 1-0 (609 µm), 2-1 (370 µm) and 2-0.
    Carbon,
    /// O, with the lines 1-0 (63 µm), 2-0 and 2-1 (145 µm), by the levels' places.
    Oxygen,
}

impl BuiltIn {
    /// All of them.
    pub const ALL: [Self; 4] = [Self::CarbonMonoxide, Self::IonizedCarbon, Self::Carbon, Self::Oxygen];

    /// What users call it.
    pub fn name(self) -> &'static str {
        ["CO", "CII", "CI", "OI"][self as usize]
    }

    /// Its data, which the first call unpacks.
    pub fn species(self) -> &'static Species {
        static UNPACKED: [OnceLock<Species>; 4] = [const { OnceLock::new() }; 4];
        UNPACKED[self as usize].get_or_init(|| match self {
            Self::CarbonMonoxide => carbon_monoxide::species(self.name()),
            Self::IonizedCarbon => atoms::IONIZED_CARBON.species(self.name()),
            Self::Carbon => atoms::CARBON.species(self.name()),
            Self::Oxygen => atoms::OXYGEN.species(self.name()),
        })
    }
}
