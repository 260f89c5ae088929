//! The gas as rays see it.

use std::f64::consts::PI;

use photism_core::Parameters;
use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE};
use photism_hydro::state::{DENSITY, FRACTIONS, PLAIN};
use photism_mesh::Block;
use photism_rt::{Absorbers, CrossSections, Settings, Source, Tracer};

use super::Simulation;
use super::cells::ATOMIC_CARBON;
use super::dissociation::h2_destruction;
use crate::Case;

/// A tracer, if the case has sources or light from outside.
pub(super) fn tracer(case: &Case) -> Option<Tracer> {
    let parameters = case.model.parameters();
    let dust =
        CrossSections { lyc: parameters.sigma_dust_lyc, pe: parameters.sigma_dust_pe, lw: parameters.sigma_dust_lw };
    case.has_rays().then(|| {
        Tracer::new(case.model.isa(), &case.grid, Settings { negligible: negligible(case), ..case.rays }, dust)
    })
}

/// `rays.negligible` times the uniform background in its two bands. If that leaves H2 alone, the light that dissociates it is
/// measured against the cosmic rays that do.
fn negligible(case: &Case) -> [f64; 3] {
    let (background, share) =
        (&case.tables.background, case.tables.rays.negligible.as_ref().map_or(0.0, |share| share.cgs));
    let chi = if case.rays.background.is_some() { 0.0 } else { background.chi.cgs };
    let destruction = |chi: f64, xi_cr: f64| h2_destruction(&case.model, chi, xi_cr);
    let for_h2 =
        if background.dissociates_h2 { chi } else { destruction(0.0, background.xi_cr.cgs) / destruction(1.0, 0.0) };
    [chi * DRAINE_J_PE, chi * DRAINE_J_LW, for_h2 * DRAINE_J_LW].map(|intensity| 4.0 * PI * intensity * share)
}

/// To ionizing light, per cm, of so many atoms and molecules per cm³.
#[inline]
pub(super) fn gas_opacity(parameters: &Parameters, atoms: f64, molecules: f64) -> f64 {
    atoms * parameters.sigma_hi + molecules * parameters.sigma_h2
}

impl Simulation {
    /// Finds the radiation field in the gas as it is, and returns the sources as they are at `time`.
    pub(super) fn trace(&mut self, time: f64) -> Vec<Source> {
        let stars: Vec<Source> = self.case.stars.iter().map(|star| star.at(time, &self.case.tables)).collect();
        let Some(tracer) = &mut self.tracer else { return stars };
        let (setting, parameters, per_mass) =
            (&self.setting, self.case.model.parameters(), self.setting.mass_per_h.recip());
        let (fluid, kept) = (&self.fluid, &self.kept);
        self.photons = tracer.trace(&stars, self.steps, |block: &Block| {
            let (fluid, kept, cells) = (fluid.block(block.index), kept.block(block.index), block.count());
            (0..cells).map(move |offset| {
                let nuclei = |variable: usize| fluid[variable * cells + offset] * per_mass;
                let h2 = 0.5 * nuclei(FRACTIONS + 2);
                Absorbers {
                    gas_opacity: gas_opacity(parameters, nuclei(FRACTIONS), h2),
                    dust: if setting.is_traced() {
                        nuclei(PLAIN + 1)
                    } else {
                        nuclei(DENSITY) * setting.ambient.z_dust
                    },
                    h2,
                    carbon: nuclei(DENSITY) * kept[ATOMIC_CARBON * cells + offset],
                }
            })
        });
        self.warn_of_light_cut_off();
        stars
    }
}
