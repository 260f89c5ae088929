//! The paper's figures and its table that need no simulation.

mod averages;
mod common;
mod hot_gas;
mod local_field;
mod lyman_alpha;
mod other_codes;
mod phases;
mod photoionized;
mod recipes;
mod slabs;
mod starlight;
mod transition;

use super::exhibit::Exhibit::{self, Figure, Table3};
use super::section::Section;
use photism_sim::Error;

type Maker = fn() -> Result<Section, Error>;

pub(super) const ALL: [(Exhibit, Maker); 19] = [
    (Figure(1), lyman_alpha::section),
    (Figure(2), photoionized::section),
    (Figure(3), hot_gas::cooling_function),
    (Figure(4), hot_gas::cooling_time),
    (Figure(5), phases::unshielded_curves),
    (Figure(6), phases::unshielded_processes),
    (Figure(7), phases::two_phases),
    (Figure(8), phases::shielded_curves),
    (Figure(9), phases::shielded_processes),
    (Figure(10), slabs::section),
    (Figure(11), transition::without_cosmic_rays),
    (Figure(12), transition::with_cosmic_rays),
    (Figure(17), recipes::equilibria),
    (Figure(18), recipes::rates),
    (Figure(19), recipes::backgrounds),
    (Figure(20), starlight::spectra),
    (Figure(21), starlight::output),
    (Figure(22), starlight::cross_sections),
    (Table3, averages::section),
];
