//! The luminosities below which a ray's light no longer counts.

use crate::healpix::Pixel;
use crate::ray::PE;
use crate::settings::Settings;
use crate::source::Source;
use crate::units::Units;

/// An optical depth whose transmission is still far from underflow.
const DARKEST: f64 = 600.0;

/// A ray keeps its faint light while it has more than this share of it, so that its momentum is delivered.
pub(crate) const SPENT: f64 = 1e-3;

/// The luminosities with which a ray adds [nothing](Settings::negligible) to a cell, erg/s.
#[derive(Clone, Copy)]
pub(crate) struct Negligible {
    pub pe: f64,
    pub lw: f64,
    /// After the self-shielding of H2.
    pub lw_for_h2: f64,
}

impl Negligible {
    /// For cells whose smallest face has this area, cm². The far-ultraviolet sources share the allowance.
    pub fn new(settings: &Settings, sources: &[Source], smallest_face: f64) -> Self {
        let count = sources.iter().filter(|source| source.pe + source.lw > 0.0).count().max(1);
        let area = if settings.unattenuated { 0.0 } else { smallest_face / count as f64 };
        let [pe, lw, lw_for_h2] = settings.negligible.map(|flux| flux * area);
        Self { pe, lw, lw_for_h2 }
    }
}

/// When a band ends: at the largest optical depth (Kim et al. 2023, section 5.1), or where it is negligible.
pub(crate) struct Termination {
    first_level: u8,
    /// `exp(-max_tau)` by band.
    least_transmission: [f64; 4],
    /// By band: what one of the rays through a cell may neglect, erg/s.
    negligible: [f64; 4],
}

impl Termination {
    pub fn new(settings: &Settings, negligible: Negligible) -> Self {
        let mut max_tau = [settings.max_tau; 4];
        // The column density to a cell is known only if some of the photoelectric band arrives.
        if settings.unattenuated {
            max_tau[PE] = DARKEST;
        }
        // Just after a split, the most rays cross a face.
        let most_rays = 4.0 * settings.per_cell;
        Self {
            first_level: settings.first_level,
            least_transmission: max_tau.map(|tau| (-tau).exp()),
            negligible: [0.0, negligible.pe / most_rays, negligible.lw.min(negligible.lw_for_h2) / most_rays, 0.0],
        }
    }

    /// By band: the luminosity at which a ray of this HEALPix `level` ends, from its source's.
    pub fn faintest(&self, units: &Units, luminosity: [f64; 4], level: u8) -> [f64; 4] {
        [0, 1, 2, 3].map(|band| {
            let unattenuated = luminosity[band] * Pixel::share_of_sky(level);
            let negligible = if level > self.first_level { self.negligible[band] } else { 0.0 };
            let faintest = (unattenuated * self.least_transmission[band]).max(negligible.min(unattenuated * SPENT));
            units.rounded(faintest, units.power)
        })
    }
}
