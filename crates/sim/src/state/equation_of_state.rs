//! From the grid's conserved variables to the primitive ones that the microphysics sees, and back.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, EV, K_B};
use photism_core::{Conditions, Gas, shielding};
use photism_hydro::Isothermal;
use photism_hydro::state::{self, DENSITY, ENERGY, FRACTIONS, Layout, MOTION, PLAIN};
use photism_rt::Light;
use photism_simd::{Isa, Real, Single};

use super::fields::{ConservedGas, OTHER_ELECTRONS, WITH_SCALARS};
use crate::case::{Case, Strength};
use crate::thermal::model::{HELIUM, ThermalModel};

/// The fluid's unit of magnetic field: `√(4π)` gauss.
pub(crate) const GAUSS: f64 = 4.0 / FRAC_2_SQRT_PI;

/// What is the same in every cell.
pub(crate) struct EquationOfState {
    pub isa: Isa,
    /// g.
    pub mass_per_h: f64,
    /// The ambient gas under the whole background.
    pub ambient: Conditions,
    /// The same without the light that rays bring.
    unlit: Conditions,
    pub layout: Layout,
    pub isothermal: Option<Isothermal>,
    pub photons_per_erg: f64,
    /// Particles per H nucleus that the thermal model has beyond those of [`Gas::particles`].
    more_particles: f64,
    /// If cosmic rays are attenuated: the cross section that turns the optical depth into their column, cm².
    sigma_for_cosmic_rays: Option<f64>,
}

/// The sound speeds of gas that the case holds at one temperature, unless a user's thermal model has taken its place.
pub(crate) fn isothermal(case: &Case, thermal: &dyn ThermalModel) -> Option<Isothermal> {
    let temperature = case.fixed_temperature().filter(|_| !thermal.evolves())?;
    let pure = [(0.0, 0.0), (0.0, 1.0), (0.5, 0.0)].map(|(x_h2, x_hii)| Gas::new(temperature, x_h2, x_hii));
    let particles = pure.map(|gas| Gas { x_e: gas.x_hii, ..gas }.particles() + thermal.helium() - HELIUM);
    Some(Isothermal { sound_speeds_squared: particles.map(|count| count * K_B * temperature / case.mass_per_h()) })
}

impl EquationOfState {
    pub fn new(case: &Case, thermal: &dyn ThermalModel) -> Self {
        let background = &case.tables.background;
        let parameters = case.model.parameters();
        let mut ambient = Conditions::solar_neighbourhood(case.fluid.n_h);
        ambient.z_gas = case.zones[0].z_gas;
        ambient.z_dust = case.zones[0].z_dust;
        ambient.dvdr = 0.0;
        ambient.extra_heating = background.heating.as_ref().map_or(0.0, |rate| rate.cgs);
        if background.zeta_hi.cgs > 0.0 {
            ambient.lyc_flux = background.zeta_hi.cgs / parameters.sigma_hi;
        }
        let mut eos = Self {
            isa: case.model.isa(),
            mass_per_h: case.mass_per_h(),
            ambient,
            unlit: ambient,
            layout: case.layout(),
            isothermal: isothermal(case, thermal),
            photons_per_erg: 1.0 / (parameters.photon_energy_ev * EV),
            more_particles: thermal.helium() - HELIUM,
            sigma_for_cosmic_rays: background.attenuate_cosmic_rays.then_some(parameters.sigma_dust_pe),
        };
        eos.set_background(case, case.background_at_start());
        eos
    }

    pub fn set_background(&mut self, case: &Case, Strength { chi, xi_cr }: Strength) {
        self.ambient = self.ambient.with_chi(chi);
        self.ambient.xi_cr = xi_cr;
        if !case.tables.background.dissociates_h2 {
            self.ambient.chi_h2 = 0.0;
        }
        self.unlit = if case.rays.background.is_some() { self.ambient.with_chi(0.0) } else { self.ambient };
    }

    #[inline]
    pub fn has_scalars(&self) -> bool {
        self.layout.tracers > 0
    }

    /// Free particles per H nucleus.
    #[inline(always)]
    fn particles_by_lane<R: Real>(&self, gas: &Gas<R>) -> R {
        gas.particles_by_lane() + self.more_particles
    }

    /// [`EquationOfState::particles_by_lane`] of one cell.
    #[inline]
    pub fn particles(&self, gas: &Gas) -> f64 {
        self.particles_by_lane(&gas.map(Single)).0
    }

    /// [`EquationOfState::pressure`] in each lane.
    #[inline(always)]
    pub fn pressure_by_lane<R: Real>(&self, gas: &Gas<R>, conditions: &Conditions<R>) -> R {
        conditions.n_h * K_B * gas.temperature * self.particles_by_lane(gas)
    }

    /// dyn/cm².
    #[inline]
    pub fn pressure(&self, gas: &Gas, conditions: &Conditions) -> f64 {
        self.pressure_by_lane(&gas.map(Single), &conditions.map(Single)).0
    }

    /// The conserved variables, passive scalars included.
    #[inline(always)]
    pub fn conserved<R: Real>(
        &self,
        gas: &Gas<R>,
        conditions: &Conditions<R>,
        [vx, vy, vz]: [R; 3],
        field: [R; 3],
    ) -> [R; WITH_SCALARS] {
        let density = conditions.n_h * self.mass_per_h;
        let pressure = self.pressure_by_lane(gas, conditions);
        let w =
            [density, vx, vy, vz, pressure, gas.x_hi, gas.x_hii, gas.x_h2 * 2.0, conditions.z_gas, conditions.z_dust];
        state::conserved(&w, state::magnetic(field))
    }

    /// The inverse of [`EquationOfState::conserved`], with the velocity, and without the light of rays.
    #[inline(always)]
    pub fn primitive<R: Real>(
        &self,
        u: &[R; WITH_SCALARS],
        field: [R; 3],
        other_electrons: R,
    ) -> (Gas<R>, Conditions<R>, [R; 3]) {
        let w = state::primitive(u, state::magnetic(field));
        let mut conditions = self.unlit.map(
            #[inline(always)]
            |value| R::splat(value),
        );
        conditions.n_h = w[DENSITY] * self.mass_per_h.recip();
        if self.has_scalars() {
            conditions.z_gas = w[PLAIN];
            conditions.z_dust = w[PLAIN + 1];
        }
        let x_hi = w[FRACTIONS];
        let x_hii = w[FRACTIONS + 1];
        let x_h2 = w[FRACTIONS + 2] * 0.5;
        let mut gas = Gas { temperature: R::splat(1.0), x_hi, x_hii, x_h2, x_e: x_hii + other_electrons };
        gas.temperature = w[ENERGY] / self.pressure_by_lane(&gas, &conditions);
        (gas, conditions, [w[MOTION], w[MOTION + 1], w[MOTION + 2]])
    }

    /// One cell of the grid, without the light of rays.
    pub fn cell_of(&self, ConservedGas { fluid, unadvected }: &ConservedGas, cell: [usize; 3]) -> (Gas, Conditions) {
        let block = fluid.grid().block_holding(cell);
        let u = std::array::from_fn(|v| Single(if v < self.layout.faces() { fluid.at(v, cell) } else { 0.0 }));
        let field = self.layout.field(fluid.block(block.index), block.count(), block.offset_of(cell));
        let (gas, conditions, _) = self.primitive(&u, field, Single(unadvected.at(OTHER_ELECTRONS, cell)));
        (gas.map(|value| value.0), conditions.map(|value| value.0))
    }

    /// Adds the light of rays, with the optical light that is `warming` the dust. The effective optical depth of all the
    /// photoelectric band, a uniform background included, dims cosmic rays (Kim et al. 2023, eqs. 54 and 55).
    #[inline(always)]
    pub fn add_light<R: Real>(&self, conditions: &mut Conditions<R>, light: &Light<R>, warming: R) {
        // In Draine fields (Kim et al. 2023, eqs. 7 to 10).
        let per_pe = 1.0 / (4.0 * PI * DRAINE_J_PE);
        let per_lw = 1.0 / (4.0 * PI * DRAINE_J_LW);
        conditions.chi_pe = conditions.chi_pe + light.pe * per_pe;
        conditions.chi_lw = conditions.chi_lw + light.lw * per_lw;
        conditions.chi_h2 = conditions.chi_h2 + light.lw_for_h2 * per_lw;
        conditions.chi_c = conditions.chi_c + light.lw_for_carbon * per_lw;
        conditions.lyc_flux = conditions.lyc_flux + light.lyc * self.photons_per_erg;
        conditions.chi_opt = conditions.chi_opt + warming * per_pe;
        if let Some(sigma) = self.sigma_for_cosmic_rays {
            let unattenuated = light.pe_unattenuated * per_pe + self.unlit.chi_pe;
            let depth = (-(conditions.chi_pe / unattenuated).at_least(f64::MIN_POSITIVE).ln()).at_least(1e-300);
            let sigma = conditions.z_dust * sigma;
            let attenuated = conditions.xi_cr * shielding::cosmic_rays_by_lane(depth / sigma);
            let is_dimmed = unattenuated.gt(conditions.chi_pe) & sigma.above(0.0);
            conditions.xi_cr = R::select(is_dimmed, attenuated, conditions.xi_cr);
        }
    }
}
