//! The radiation field, and the gas as rays see it.

use std::f64::consts::PI;
use std::ops::{Add, Mul};

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, MYR};
use photism_core::{Conditions, Gas, Model, Parameters};
use photism_hydro::state::{DENSITY, FRACTIONS, PLAIN};
use photism_mesh::{Block, Field, Grid};
use photism_rt::{Absorbers, CrossSections, Photons, Settings, Tracer, Vent};

use super::equation_of_state::EquationOfState;
use super::fields::{ATOMIC_CARBON, ConservedGas};
use super::held_light::{ABSORBERS, Lighting, Wear, is_tolerable};
use crate::case::Case;

/// What the last trace found.
pub(crate) struct RadiationField {
    /// `None` without sources or light from outside.
    pub tracer: Option<Tracer>,
    pub lighting: Lighting,
    /// `None` unless the light may serve the next step too.
    pub wear: Option<Wear>,
    /// Whether it is of an earlier step than this.
    pub is_reused: bool,
    /// Those in this rank's cells, once their push has been taken out of the field.
    pub vents: Option<Vec<Vent>>,
    pub photons: Photons,
    /// The largest share of light that a warning has said to be cut off.
    warned_cut_off: f64,
}

fn tracer(case: &Case) -> Option<Tracer> {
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
#[inline(always)]
pub(crate) fn gas_opacity<T: Add<Output = T> + Mul<f64, Output = T>>(
    parameters: &Parameters,
    atoms: T,
    molecules: T,
) -> T {
    atoms * parameters.sigma_hi + molecules * parameters.sigma_h2
}

/// A block's cells as rays see them, in order.
fn absorbers<'a>(
    case: &'a Case,
    eos: &'a EquationOfState,
    gas: &'a ConservedGas,
    block: &Block,
) -> impl Iterator<Item = Absorbers> + use<'a> {
    let parameters = case.model.parameters();
    let per_mass = eos.mass_per_h.recip();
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
}

impl RadiationField {
    pub fn new(case: &Case) -> Self {
        Self {
            tracer: tracer(case),
            lighting: Lighting::default(),
            wear: None,
            is_reused: false,
            vents: None,
            photons: Photons::default(),
            warned_cut_off: 0.0,
        }
    }

    /// Solves the transfer equation (Kim et al. 2023, eq. 6) for the sources and the light from outside. Collective.
    pub(super) fn trace(
        &mut self,
        case: &Case,
        eos: &EquationOfState,
        gas: &ConservedGas,
        lighting: Lighting,
        time: f64,
    ) {
        self.lighting = lighting;
        (self.wear, self.is_reused) = (None, false);
        self.trace_through(case, |block| absorbers(case, eos, gas, block));
        self.warn_of_cut_off(case, time);
    }

    fn trace_through<I: Iterator<Item = Absorbers>>(&mut self, case: &Case, absorbers: impl Fn(&Block) -> I + Sync) {
        let Some(tracer) = &mut self.tracer else { return };
        let Lighting { sources, step, shear_offset, chi, .. } = &self.lighting;
        tracer.set_surroundings(*shear_offset, case.light_from_outside(*chi));
        self.photons = tracer.trace(sources, *step, absorbers);
        self.vents = None;
    }

    /// Whether the field will do for the `present` lighting and gas. Collective.
    pub(super) fn serves(&self, case: &Case, eos: &EquationOfState, gas: &ConservedGas, present: &Lighting) -> bool {
        let Some(tracer) = self.held() else { return false };
        let bleaching = (present.time - self.lighting.time) * eos.photons_per_erg * case.model.parameters().sigma_hi;
        let staleness =
            || tracer.staleness(&self.lighting.sources, bleaching, |block| absorbers(case, eos, gas, block));
        self.lighting.resembles(present, case) && is_tolerable(staleness(), case.reuse_tolerance())
    }

    /// The tracer, if its light may serve the next step.
    fn held(&self) -> Option<&Tracer> {
        self.wear.and(self.tracer.as_ref())
    }

    /// The [arrays](ABSORBERS) of a block that such light was traced through; else none.
    pub fn held_absorbers(&self, block: &Block) -> Vec<Vec<f64>> {
        let Some(tracer) = self.held() else { return Vec::new() };
        let cells: Vec<[f64; 4]> = tracer.absorbers(block).map(Absorbers::to_array).collect();
        (0..ABSORBERS.len()).map(|variable| cells.iter().map(|cell| cell[variable]).collect()).collect()
    }

    /// Makes that light again, from a field of those arrays. Collective.
    pub fn restore(&mut self, case: &Case, absorbers: &Field) {
        self.trace_through(case, |block| {
            let (arrays, cells) = (absorbers.block(block.index), block.count());
            (0..cells)
                .map(move |offset| Absorbers::from_array([0, 1, 2, 3].map(|array| arrays[array * cells + offset])))
        });
    }

    /// Follows the blocks from the grid `before` to that of `case`. Collective.
    pub(super) fn move_blocks(&mut self, before: &Grid, case: &Case) {
        let mut absorbers = self.held().map(|_| Field::new(before, ABSORBERS.len()));
        if let Some(absorbers) = &mut absorbers {
            for block in before.own_blocks() {
                absorbers.block_mut(block.index).copy_from_slice(&self.held_absorbers(&block).concat());
            }
            absorbers.move_to(&case.grid);
        }
        self.tracer = None;
        self.tracer = tracer(case);
        absorbers.inspect(|absorbers| self.restore(case, absorbers));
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
