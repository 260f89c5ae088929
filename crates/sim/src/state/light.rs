//! The radiation field, and the gas as rays see it.

use std::f64::consts::PI;

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, MYR};
use photism_core::{Conditions, Gas, Model, Parameters};
use photism_hydro::state::{DENSITY, FRACTIONS, PLAIN};
use photism_mesh::Block;
use photism_rt::{Absorbers, CrossSections, Photons, Settings, Source, Tracer};

use super::clock::Clock;
use super::equation_of_state::EquationOfState;
use super::fields::{ATOMIC_CARBON, ConservedGas};
use crate::case::Case;

/// What the last trace found.
pub(crate) struct RadiationField {
    /// `None` without sources or light from outside.
    pub tracer: Option<Tracer>,
    /// The light of the sources in their order, then that of the young particles.
    pub sources: Vec<Source>,
    pub photons: Photons,
    /// The largest share of light that a warning has said to be cut off.
    warned_cut_off: f64,
}

pub(super) fn tracer(case: &Case) -> Option<Tracer> {
    let parameters = case.model.parameters();
    let dust =
        CrossSections { lyc: parameters.sigma_dust_lyc, pe: parameters.sigma_dust_pe, lw: parameters.sigma_dust_lw };
    case.has_rays().then(|| {
        Tracer::new(case.model.isa(), &case.grid, Settings { negligible: negligible(case), ..case.rays }, dust)
    })
}

/// The rate at which unshielded light and cosmic rays destroy a molecule of cold gas, 1/s.
pub(crate) fn h2_destruction(model: &Model, chi: f64, xi_cr: f64) -> f64 {
    let mut conditions = Conditions::solar_neighbourhood(1.0).with_chi(chi);
    conditions.xi_cr = xi_cr;
    model.rates(&Gas::new(100.0, 0.5, 0.0), &conditions).map_or(0.0, |rates| rates.h2_destruction)
}

/// `rays.negligible` times the uniform background in its two bands. If that leaves H2 alone, the light that dissociates it is
/// measured against the cosmic rays that do.
fn negligible(case: &Case) -> [f64; 3] {
    let background = &case.tables.background;
    let share = case.tables.rays.negligible.as_ref().map_or(0.0, |share| share.cgs);
    let chi = if case.rays.background.is_some() { 0.0 } else { background.least().chi };
    let destruction = |chi: f64, xi_cr: f64| h2_destruction(&case.model, chi, xi_cr);
    let for_h2 = if background.dissociates_h2 {
        chi
    } else {
        destruction(0.0, background.least().xi_cr) / destruction(1.0, 0.0)
    };
    [chi * DRAINE_J_PE, chi * DRAINE_J_LW, for_h2 * DRAINE_J_LW].map(|intensity| 4.0 * PI * intensity * share)
}

/// To ionizing light, per cm, of so many atoms and molecules per cm³.
#[inline]
pub(crate) fn gas_opacity(parameters: &Parameters, atoms: f64, molecules: f64) -> f64 {
    atoms * parameters.sigma_hi + molecules * parameters.sigma_h2
}

impl RadiationField {
    pub fn new(case: &Case) -> Self {
        Self { tracer: tracer(case), sources: Vec::new(), photons: Photons::default(), warned_cut_off: 0.0 }
    }

    /// Solves the transfer equation (Kim et al. 2023, eq. 6) for the sources and the light from outside. Collective.
    pub(super) fn trace(&mut self, case: &Case, eos: &EquationOfState, gas: &ConservedGas, clock: &Clock) {
        let Some(tracer) = &mut self.tracer else { return };
        let parameters = case.model.parameters();
        tracer.set_surroundings(case.grid.shear_offset(), case.light_from_outside(eos.ambient.chi_pe));
        let per_mass = eos.mass_per_h.recip();
        self.photons = tracer.trace(&self.sources, clock.steps, |block: &Block| {
            let arrays = gas.block(block);
            let cells = block.count();
            (0..cells).map(move |offset| {
                let nuclei = |variable: usize| arrays.fluid[variable * cells + offset] * per_mass;
                let h2 = 0.5 * nuclei(FRACTIONS + 2);
                Absorbers {
                    gas_opacity: gas_opacity(parameters, nuclei(FRACTIONS), h2),
                    dust: if eos.has_scalars() { nuclei(PLAIN + 1) } else { nuclei(DENSITY) * eos.ambient.z_dust },
                    h2,
                    carbon: nuclei(DENSITY) * arrays.unadvected[ATOMIC_CARBON * cells + offset],
                }
            })
        });
        self.warn_of_cut_off(case, clock.time);
    }

    /// When over 1% of the light is cut off, and again whenever that share has doubled.
    fn warn_of_cut_off(&mut self, case: &Case, time: f64) {
        let [ionizing, far_ultraviolet] = self.photons.cut_off;
        let share = ionizing.max(far_ultraviolet);
        if share > (2.0 * self.warned_cut_off).max(0.01) {
            self.warned_cut_off = share;
            let cause = format!(
                "at {:.4} Myr, {:.0}% of the ionizing and {:.0}% of the far-ultraviolet light is cut off inside the box, \
                 and counts as escaped; a longer distance keeps it",
                time / MYR,
                100.0 * ionizing,
                100.0 * far_ultraviolet
            );
            let is_horizontal = case.rays.max_horizontal <= case.rays.max_distance;
            case.warn(if is_horizontal { "rays.max_horizontal" } else { "rays.max_distance" }, cause);
        }
    }
}
