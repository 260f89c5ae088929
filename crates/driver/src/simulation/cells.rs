//! The grid's variables as the microphysics sees them, and back.

use std::f64::consts::PI;

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, EV, K_B, M_H};
use photism_core::{Column, Conditions, Gas};
use photism_hydro::state::{self, DENSITY, ENERGY, FRACTIONS, MOTION, PLAIN, TRACED};
use photism_mesh::Block;
use photism_rt::{Light, Tracer};
use photism_simd::Single;

use crate::Case;

/// The variables that a cell keeps from one step of chemistry to the next, without advecting them. Electrons other
/// than those of H+ only split the pressure into temperature and particles, which the next step sets right.
pub(super) const OTHER_ELECTRONS: usize = 0;
pub(super) const ATOMIC_CARBON: usize = 1;
pub(super) const KEPT: usize = 2;

/// Cells converted at a time, so that their arrays stay in cache.
const CHUNK: usize = 1024;

/// What is the same in every cell.
pub(crate) struct Setting {
    /// g.
    pub mass_per_h: f64,
    /// The ambient gas under the background alone.
    pub ambient: Conditions,
    /// Whether the regions differ in metals or dust, which are then the fluid's two tracers.
    pub traced: bool,
    photons_per_erg: f64,
}

impl Setting {
    pub fn new(case: &Case) -> Self {
        let (background, gas, parameters) = (&case.tables.background, &case.zones[0], case.model.parameters());
        let mut ambient = Conditions::solar_neighbourhood(gas.n_h).with_chi(background.chi.cgs);
        (ambient.z_gas, ambient.z_dust, ambient.xi_cr, ambient.dvdr) =
            (gas.z_gas, gas.z_dust, background.xi_cr.cgs, 0.0);
        if !background.dissociates_h2 {
            ambient.chi_h2 = 0.0;
        }
        Self {
            mass_per_h: parameters.mu_h * M_H,
            ambient,
            traced: case.zones.iter().any(|zone| (zone.z_gas, zone.z_dust) != (gas.z_gas, gas.z_dust)),
            photons_per_erg: 1.0 / (parameters.photon_energy_ev * EV),
        }
    }

    /// The number of the fluid's variables.
    pub fn variables(&self) -> usize {
        if self.traced { TRACED } else { PLAIN }
    }

    /// The conserved variables of a cell, tracers included.
    #[inline]
    pub fn conserved(&self, gas: &Gas, conditions: &Conditions, [vx, vy, vz]: [f64; 3]) -> [f64; TRACED] {
        let (density, pressure) =
            (conditions.n_h * self.mass_per_h, conditions.n_h * K_B * gas.temperature * gas.particles());
        let w =
            [density, vx, vy, vz, pressure, gas.x_hi, gas.x_hii, 2.0 * gas.x_h2, conditions.z_gas, conditions.z_dust];
        state::conserved(&w.map(Single)).map(|value| value.0)
    }

    /// The inverse of [`Setting::conserved`], with the background and `light` as the radiation field.
    #[inline]
    fn cell(&self, u: [f64; TRACED], other_electrons: f64, light: &Light) -> (Gas, Conditions, [f64; 3]) {
        let w = state::primitive(&u.map(Single)).map(|value| value.0);
        let mut conditions = self.ambient;
        conditions.n_h = w[DENSITY] * self.mass_per_h.recip();
        if self.traced {
            (conditions.z_gas, conditions.z_dust) = (w[PLAIN], w[PLAIN + 1]);
        }
        let (per_pe, per_lw) = (1.0 / (4.0 * PI * DRAINE_J_PE), 1.0 / (4.0 * PI * DRAINE_J_LW));
        conditions.chi_pe += light.pe * per_pe;
        conditions.chi_lw += light.lw * per_lw;
        conditions.chi_h2 += light.lw_for_h2 * per_lw;
        conditions.chi_c += light.lw_for_carbon * per_lw;
        conditions.chi_opt = conditions.chi_pe;
        conditions.lyc_flux = light.lyc * self.photons_per_erg;

        let (x_hi, x_hii, x_h2) = (w[FRACTIONS], w[FRACTIONS + 1], 0.5 * w[FRACTIONS + 2]);
        let mut gas = Gas { temperature: 0.0, x_hi, x_hii, x_h2, x_e: x_hii + other_electrons };
        gas.temperature = w[ENERGY] / (conditions.n_h * K_B * gas.particles());
        (gas, conditions, [w[MOTION], w[MOTION + 1], w[MOTION + 2]])
    }
}

/// Consecutive cells of a block, as arrays.
pub(crate) struct Chunk {
    /// The offset of the first in its block.
    pub first: usize,
    pub count: usize,
    pub gas: Gas<Box<[f64; CHUNK]>>,
    pub conditions: Conditions<Box<[f64; CHUNK]>>,
    pub velocity: Vec<[f64; 3]>,
    /// Of the point sources alone.
    pub light: Vec<Light>,
}

impl Chunk {
    pub fn gas(&self) -> Gas<&[f64]> {
        self.gas.each_ref().map(|column| &column[..self.count])
    }

    pub fn conditions(&self) -> Conditions<Column<'_, f64>> {
        columns(&self.conditions, self.count)
    }

    /// One cell.
    #[inline]
    pub fn at(&self, i: usize) -> (Gas, Conditions) {
        (self.gas.each_ref().map(|column| column[i]), self.conditions.each_ref().map(|column| column[i]))
    }
}

pub(super) fn columns(conditions: &Conditions<Box<[f64; CHUNK]>>, count: usize) -> Conditions<Column<'_, f64>> {
    conditions.each_ref().map(|column| Column::PerCell(&column[..count]))
}

/// Reads one block, a [`Chunk`] at a time.
pub(crate) struct Reader<'a, L> {
    setting: &'a Setting,
    cells: usize,
    light: Option<L>,
    chunk: Chunk,
}

/// A reader of `block`, lit by `tracer`.
pub(super) fn reader<'a>(
    setting: &'a Setting,
    block: &Block,
    tracer: Option<&'a Tracer>,
) -> Reader<'a, impl Iterator<Item = Light> + use<'a>> {
    let column = |_| Box::new([0.0; CHUNK]);
    let (gas, conditions) = (Gas::new(0.0, 0.0, 0.0).map(column), setting.ambient.map(column));
    let chunk = Chunk {
        first: 0,
        count: 0,
        gas,
        conditions,
        velocity: vec![[0.0; 3]; CHUNK],
        light: vec![Light::default(); CHUNK],
    };
    Reader { setting, cells: block.count(), light: tracer.map(|tracer| tracer.light(block.index)), chunk }
}

impl<L: Iterator<Item = Light>> Reader<'_, L> {
    /// The next cells, from the block's arrays of conserved and kept variables.
    pub fn next(&mut self, fluid: &[f64], kept: &[f64]) -> Option<&mut Chunk> {
        let (chunk, cells, variables) = (&mut self.chunk, self.cells, self.setting.variables());
        chunk.first += chunk.count;
        chunk.count = CHUNK.min(cells - chunk.first);
        for i in 0..chunk.count {
            let offset = chunk.first + i;
            let u = std::array::from_fn(|v| if v < PLAIN || v < variables { fluid[v * cells + offset] } else { 0.0 });
            let light = self.light.as_mut().and_then(Iterator::next).unwrap_or_default();
            let (gas, conditions, velocity) = self.setting.cell(u, kept[OTHER_ELECTRONS * cells + offset], &light);
            chunk.gas.each_mut().zip(gas).map(|(column, value)| column[i] = value);
            chunk.conditions.each_mut().zip(conditions).map(|(column, value)| column[i] = value);
            (chunk.velocity[i], chunk.light[i]) = (velocity, light);
        }
        (chunk.count > 0).then_some(chunk)
    }
}
