//! The gas at the start.

mod file;
mod regions;
mod solenoidal;
mod survey;
mod turbulence;

use photism_core::{Conditions, Gas, Thermal};
use photism_hydro::state::{self, ENERGY};
use photism_mesh::Block;
use photism_simd::Single;
use rayon::prelude::*;

pub(crate) use self::file::{GasFile, Heat};
pub(super) use self::regions::zones_in;
use super::Simulation;
use super::cells::{ATOMIC_CARBON, GAUSS, OTHER_ELECTRONS, Setting};
use crate::case::{AXES, Zone};
use crate::{Case, Error, ThermalModel};

/// The state of a cell, or of a zone's cells.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub gas: Gas,
    pub conditions: Conditions,
    velocity: [f64; 3],
    x_ci: f64,
}

impl Start {
    fn new(
        thermal: &dyn ThermalModel,
        gas: Gas,
        conditions: Conditions,
        velocity: [f64; 3],
    ) -> Result<Self, photism_core::Error> {
        gas.validate()?;
        let rates = thermal.microphysics().map(|model| model.rates(&gas, &conditions)).transpose()?;
        Ok(Self { gas, conditions, velocity, x_ci: rates.map_or(0.0, |rates| rates.species.x_ci) })
    }

    /// Over `K_B`, K/cm³.
    pub fn pressure(&self, setting: &Setting) -> f64 {
        self.conditions.n_h * setting.particles(&self.gas) * self.gas.temperature
    }
}

/// Each zone's gas, under the unshielded background alone.
pub(crate) fn starts(case: &Case, setting: &Setting, thermal: &dyn ThermalModel) -> Result<Vec<Start>, Error> {
    let start = |zone: &Zone| {
        let conditions = zone.conditions(setting.ambient);
        Start::new(thermal, thermal.initial(&conditions, &zone.constraints)?, conditions, zone.velocity)
    };
    case.zones.iter().map(|zone| start(zone).map_err(|error| case.mistake_in(zone, error))).collect()
}

/// Whether a cell of `zone` was given a pressure but no molecules, so that its first temperature rests on a guess of them.
pub(super) fn is_given_by_pressure(zone: &Zone, of_file: Option<Heat>) -> bool {
    let has_pressure = match of_file.filter(|_| !zone.gives.heat) {
        Some(heat) => heat == Heat::Pressure { has_molecules: false },
        None => matches!(zone.constraints.thermal, Thermal::Pressure(_)),
    };
    has_pressure && zone.constraints.x_h2.is_none()
}

/// Refuses a field whose component through some face differs on its two sides, which is a divergence.
fn require_solenoidal(case: &Case) -> Result<(), Error> {
    let (grid, zones) = (&case.grid, &case.zones);
    if zones.iter().all(|zone| zone.field == zones[0].field) {
        return Ok(());
    }
    for block in grid.own_blocks() {
        let inside = zones_in(case, &block);
        let layers_beyond = [0, 1, 2].map(|axis| {
            let mut layer = block;
            layer.origin[axis] = grid.image_along(axis, block.last()[axis] as isize + 1).0;
            layer.cells[axis] = 1;
            (layer, zones_in(case, &layer))
        });
        for (offset, axis) in (0..block.count()).flat_map(|offset| [0, 1, 2].map(|axis| (offset, axis))) {
            let (cell, name) = (block.cell_at(offset), AXES[axis]);
            let mut next = cell;
            next[axis] = grid.image_along(axis, cell[axis] as isize + 1).0;
            let (layer, beyond) = &layers_beyond[axis];
            let is_last = cell[axis] == block.last()[axis];
            let pair =
                [inside[offset], if is_last { beyond[layer.offset_of(next)] } else { inside[block.offset_of(next)] }];
            let [here, there] = pair.map(|zone| zones[zone].field.unwrap_or_default()[axis]);
            if (here - there).abs() > 1e-12 * here.abs() {
                let cause = format!(
                    "its {name} component changes along {name} after cell {cell:?}, so the field has a divergence; \
                     across a region's surface, only the components along that surface may change"
                );
                return Err(case.mistake(&format!("{}.magnetic_field", zones[pair[0].max(pair[1])].key), cause));
            }
        }
    }
    Ok(())
}

impl Simulation {
    /// Fills the grid, and says for each zone whether any cell has its gas. Collective.
    pub(super) fn fill(&mut self, starts: &[Start], file: Option<&GasFile>) -> Result<Vec<bool>, Error> {
        let (case, setting, thermal) = (&self.case, &self.setting, &*self.thermal);
        let (grid, zones, layout) = (&case.grid, &case.zones, setting.layout);
        grid.team().agree(require_solenoidal(case))?;
        let field = file.filter(|file| file.is_magnetic()).map(|file| file.field(case)).transpose()?;
        let fill = |block: Block, fluid: &mut [f64], kept: &mut [f64]| {
            let (cells, mut used) = (block.count(), vec![false; zones.len()]);
            let mut of_file = file.map(|file| file.cells((case, setting, thermal), block)).transpose()?;
            for (offset, zone) in zones_in(case, &block).into_iter().enumerate() {
                let start = of_file.as_mut().map_or(Ok(starts[zone]), |cell| cell(offset, &zones[zone]))?;
                let (gas, conditions) = (start.gas.map(Single), start.conditions.map(Single));
                let u = setting
                    .conserved(&gas, &conditions, start.velocity.map(Single), [Single(0.0); 3])
                    .map(|value| value.0);
                (0..layout.faces()).for_each(|v| fluid[v * cells + offset] = u[v]);
                for face in 0..layout.variables() - layout.faces() {
                    fluid[(layout.faces() + face) * cells + offset] = match &field {
                        Some(field) => field.block(block.index)[face % field.variables() * cells + offset],
                        None => zones[zone].field.unwrap_or_default()[face % 3] / GAUSS,
                    };
                }
                fluid[ENERGY * cells + offset] += state::magnetic(layout.field::<Single<f64>>(fluid, cells, offset)).0;
                kept[OTHER_ELECTRONS * cells + offset] = (start.gas.x_e - start.gas.x_hii).max(0.0);
                kept[ATOMIC_CARBON * cells + offset] = start.x_ci;
                used[zone] = true;
            }
            Ok(used)
        };
        let used = grid.in_order(
            self.fluid
                .par_blocks_mut()
                .zip(self.kept.par_blocks_mut())
                .map(|((block, fluid), (_, kept))| fill(block, fluid, kept))
                .collect(),
        );
        let used: Vec<Vec<bool>> = used.into_iter().collect::<Result<_, Error>>()?;
        turbulence::stir(case, &mut self.fluid)?;
        Ok((0..zones.len()).map(|zone| used.iter().any(|block| block[zone])).collect())
    }
}
