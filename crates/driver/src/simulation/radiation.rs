//! The gas as rays see it.

use photism_hydro::state::{DENSITY, FRACTIONS, PLAIN};
use photism_mesh::Block;
use photism_rt::{Absorbers, CrossSections, Tracer};

use super::Simulation;
use super::cells::ATOMIC_CARBON;
use crate::Case;

/// A tracer, if the case has sources.
pub(super) fn tracer(case: &Case) -> Option<Tracer> {
    let parameters = case.model.parameters();
    let dust =
        CrossSections { lyc: parameters.sigma_dust_lyc, pe: parameters.sigma_dust_pe, lw: parameters.sigma_dust_lw };
    (!case.sources.is_empty()).then(|| Tracer::new(case.model.isa(), &case.grid, case.rays, dust))
}

impl Simulation {
    /// Finds the radiation field in the gas as it is.
    pub(super) fn trace(&mut self) {
        let Some(tracer) = &mut self.tracer else { return };
        let (setting, parameters, per_mass) =
            (&self.setting, self.case.model.parameters(), self.setting.mass_per_h.recip());
        let (fluid, kept) = (&self.fluid, &self.kept);
        self.photons = tracer.trace(&self.case.sources, self.steps, |block: &Block| {
            let (fluid, kept, cells) = (fluid.block(block.index), kept.block(block.index), block.count());
            (0..cells).map(move |offset| {
                let nuclei = |variable: usize| fluid[variable * cells + offset] * per_mass;
                let h2 = 0.5 * nuclei(FRACTIONS + 2);
                Absorbers {
                    gas_opacity: nuclei(FRACTIONS) * parameters.sigma_hi + h2 * parameters.sigma_h2,
                    dust: if setting.traced { nuclei(PLAIN + 1) } else { nuclei(DENSITY) * setting.ambient.z_dust },
                    h2,
                    carbon: nuclei(DENSITY) * kept[ATOMIC_CARBON * cells + offset],
                }
            })
        });
    }
}
