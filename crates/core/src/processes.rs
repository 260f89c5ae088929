//! Every process at one state, and their sum.

use photism_simd::{Mask, Real};

use crate::chemistry::carbon::{self, Metals};
use crate::chemistry::electrons::{Electrons, Mode};
use crate::chemistry::hydrogen::Reactions;
use crate::constants::{DRAINE_J_LW, DRAINE_J_PE, HABING_PER_DRAINE, K_B, T_HOT, T_HOT_ELECTRONS};
use crate::cooling::dust::{self, Dust};
use crate::cooling::{carbon_monoxide, fine_structure, hot_gas, hydrogen, nebular};
use crate::curves::ForColdGas;
use crate::heating::{self, ByHydrogen, Charging};
use crate::surroundings::{IonFit, Surroundings};
use crate::terms::{Partners, Rate, Sum, Temperature};
use crate::{Conditions, Gas, HydrogenCooling, Parameters};

/// A step leaves out the lines of CO where it holds less of the carbon than this.
const TRACE_OF_CO: f64 = 1e-8;

/// A step leaves out Lyman α and the nebular lines up to this temperature, K, where their Boltzmann factors leave
/// less than 1e-16 of what they emit at 1e4 K.
const T_NO_OPTICAL_LINES: f64 = 290.0;

impl<R: Real> Surroundings<R> {
    #[inline(always)]
    pub fn new(given: &Conditions<R>, parameters: &Parameters) -> Self {
        // Kim et al. 2023, eq. 11, in Habing fields.
        const HABING_PER_INTENSITY: f64 = HABING_PER_DRAINE / (DRAINE_J_PE + DRAINE_J_LW);
        let g0 =
            given.chi_pe * (DRAINE_J_PE * HABING_PER_INTENSITY) + given.chi_lw * (DRAINE_J_LW * HABING_PER_INTENSITY);
        let ln_n = given.n_h.rough_ln();
        Self {
            given: *given,
            ln_n,
            g0,
            ln_g0_over_n: g0.rough_ln() - ln_n,
            // Kim et al. 2023, eq. 21, and for H2 eq. 19.
            zeta_hi: given.lyc_flux * parameters.sigma_hi,
            zeta_h2: given.lyc_flux * parameters.sigma_h2,
            // Kim et al. 2023, eq. 18, with the rate of Heays et al. (2017).
            zeta_dissociation: given.chi_h2 * 5.7e-11,
            co_share: carbon::co_share(given, ln_n),
            cosmic_ray_heat_h2: heating::cosmic_ray_heat_h2(ln_n),
            ions: IonFit::new(given),
            dust_absorption: dust::absorption(given, parameters),
        }
    }
}

/// A state's abundances and reactions.
#[derive(Clone, Copy)]
pub(crate) struct Chemistry<R> {
    pub t: Temperature<R>,
    /// `t`, capped where hot gas begins: beyond it the fits for cold gas do not count, and would overflow.
    pub cool: Temperature<R>,
    pub electrons: Electrons<R>,
    pub metals: Metals<R>,
    pub partners: Partners<R>,
    pub reactions: Reactions<R>,
}

impl<R: Real> Chemistry<R> {
    #[inline(always)]
    pub fn new(parameters: &Parameters, around: &Surroundings<R>, gas: &Gas<R>, mode: Mode) -> Self {
        const LN_T_HOT: f64 = 10.463_103_340_471_55;
        const SQRT_T_HOT: f64 = 187.082_869_338_697_07;
        let t = Temperature::new(gas.temperature);
        let cool = t.at_most(T_HOT, LN_T_HOT, SQRT_T_HOT);
        let electrons = Electrons::new(parameters, around, gas, [&t, &cool], mode);
        let n_h = around.given.n_h;
        let partners = Partners { hi: n_h * gas.x_hi, h2: n_h * gas.x_h2, e: n_h * electrons.x_e };
        let reactions = Reactions::new(parameters, around, gas, [&t, &cool], &electrons, &partners);
        Self {
            t,
            cool,
            electrons,
            metals: Metals::new(parameters, around, gas, &electrons.carbon),
            partners,
            reactions,
        }
    }
}

/// Heating and cooling by process, in K/s, before the hot-gas factors.
#[derive(Clone, Copy)]
pub(crate) struct Processes<R> {
    pub cosmic_rays: ByHydrogen<R>,
    pub h2_heating: ByHydrogen<R>,
    pub photoionization: ByHydrogen<R>,
    // Per H atom.
    pub lyman_alpha: Rate<R>,
    pub ionization: Rate<R>,
    // Per H+ ion.
    pub ionized_hydrogen: Rate<R>,
    pub nebular: Rate<R>,
    // Per H2 molecule.
    pub h2_lines: Rate<R>,
    pub h2_dissociation: Rate<R>,
    // Per H nucleus.
    pub photoelectric: Rate<R>,
    pub cii: Rate<R>,
    pub ci: fine_structure::Emission<R>,
    pub oi: fine_structure::Emission<R>,
    pub co: Rate<R>,
    pub grain_recombination: Rate<R>,
    pub dust: Dust<R>,
    pub helium_and_metals: Sum<R>,
    pub hydrogen_in_cie: Rate<R>,
    /// Of either sign. It has no hot-gas factor.
    pub extra_heating: R,
    /// `S` and `dS / d ln T`.
    pub hot_weight: (R, R),
}

/// Heating less cooling per H nucleus, K/s, with its derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Budget<R> {
    pub heating: R,
    pub cooling: R,
    pub per_ln_t: R,
    pub per_ln_e: R,
    pub per_hi: R,
    pub per_hii: R,
    pub per_h2: R,
}

impl<R: Real> Processes<R> {
    #[inline(always)]
    pub fn new(parameters: &Parameters, around: &Surroundings<R>, chemistry: &Chemistry<R>, mode: Mode) -> Self {
        let Chemistry { t, cool, electrons, metals, partners, reactions } = chemistry;
        let (given, zero) = (&around.given, R::splat(0.0));
        let stepping = mode == Mode::Stepping;

        let with_co = metals.x_co.gt(given.z_gas * if stepping { parameters.x_c * TRACE_OF_CO } else { 0.0 });
        let co = if with_co.any() {
            carbon_monoxide::lines(cool, partners, given.n_h * metals.x_co, given.dvdr)
                .times(metals.x_co)
                .only_if(with_co)
        } else {
            Rate::zero()
        };
        // Where `S` is zero, the terms that it multiplies may be anything finite.
        let (mut hot_weight, mut helium_and_metals, mut hydrogen_in_cie) =
            ((zero, zero), Sum::constant(zero), Rate::zero());
        if !stepping || t.kelvin.above(T_HOT_ELECTRONS).any() {
            hot_weight = hot_gas::weight(t.kelvin);
            helium_and_metals = hot_gas::helium_and_metals(t, given.n_h, given.z_gas);
            if parameters.hydrogen_cooling == HydrogenCooling::Cie {
                hydrogen_in_cie = hot_gas::hydrogen(t, given.n_h);
            }
        }
        let (mut lyman_alpha, mut nebular) = (Rate::zero(), Rate::zero());
        let excited = t.kelvin.above(if stepping { T_NO_OPTICAL_LINES } else { 0.0 });
        if excited.any() {
            lyman_alpha = hydrogen::lyman_alpha(t, partners.e).only_if(excited);
            nebular =
                nebular::lines(cool, partners.e, around.ln_n + electrons.ln_x_e).times(given.z_gas).only_if(excited);
        }
        let (nothing, no_lines) = (
            ByHydrogen { per_hi: zero, per_h2: zero },
            fine_structure::Emission { total: Rate::zero(), lines: [zero; 2] },
        );
        let mut processes = Self {
            cosmic_rays: nothing,
            h2_heating: nothing,
            photoionization: heating::photoionization(parameters, around),
            lyman_alpha,
            // Kim et al. 2023, eq. 43.
            ionization: reactions.electron_ionization.times(R::splat(hydrogen::IONIZATION_ENERGY)),
            ionized_hydrogen: hydrogen::ionized(t, partners.e, reactions.radiative_recombination.value),
            nebular,
            h2_lines: if parameters.h2_lines { hydrogen::h2_lines(cool, partners) } else { Rate::zero() },
            // Kim et al. 2023, eq. 44.
            h2_dissociation: reactions.h2_collisional_dissociation.times(R::splat(hydrogen::DISSOCIATION_ENERGY)),
            photoelectric: Rate::zero(),
            cii: Rate::zero(),
            ci: no_lines,
            oi: no_lines,
            co,
            grain_recombination: Rate::zero(),
            dust: Dust { temperature: zero, exchange: Sum::constant(zero) },
            helium_and_metals,
            hydrogen_in_cie,
            extra_heating: given.extra_heating * K_B.recip(),
            hot_weight,
        };
        // The rest is multiplied by `1 - S`, which in hot gas is zero.
        if stepping && !t.kelvin.below(T_HOT).any() {
            return processes;
        }
        let charging = Charging::new(electrons.ln_charging);
        processes.cosmic_rays = heating::cosmic_rays(around, electrons.x_e);
        processes.grain_recombination = dust::grain_recombination(given.z_dust, cool, &charging, partners.e);
        processes.dust = Dust::new(around, cool, mode.last_newton_step());
        let fits = ForColdGas::at(cool.ln);
        processes.ci = fine_structure::carbon(cool, &fits.carbon, partners).times(metals.x_ci);
        processes.oi = fine_structure::oxygen(cool, &fits.oxygen, partners).times(metals.x_oi);
        processes.cii = fine_structure::ionized_carbon(cool, fits.ionized_carbon, partners).times(metals.x_cii);
        processes.h2_heating =
            heating::molecular_hydrogen(around, fits.h2_deexcitation, partners, reactions.h2_formation);
        processes.photoelectric = heating::photoelectric(around, fits.photoelectric, &charging);
        processes
    }

    /// The sums of heating (Kim et al. 2023, eq. 29) and of cooling (eq. 40). Heating and the cold coolants fade as
    /// `1 - S`, and CIE cooling enters as `S`.
    #[inline(always)]
    pub fn budget(&self, parameters: &Parameters, gas: &Gas<R>) -> Budget<R> {
        let (hot, hot_per_ln_t) = self.hot_weight;
        let cold = hot.complement();

        let heat_per_hi = self.cosmic_rays.per_hi + self.h2_heating.per_hi + self.photoionization.per_hi;
        let heat_per_h2 = self.cosmic_rays.per_h2 + self.h2_heating.per_h2 + self.photoionization.per_h2;
        let heating =
            Sum::constant(ByHydrogen { per_hi: heat_per_hi, per_h2: heat_per_h2 }.total(gas)).plus(self.photoelectric);

        // Kim et al. 2023, eq. 41.
        let per_hi = Sum::of(self.lyman_alpha).plus(self.ionization);
        let per_h2 = Sum::of(self.h2_lines).plus(self.h2_dissociation);
        let hydrogen = Sum::of(self.ionized_hydrogen.times(gas.x_hii))
            .plus_weighted(gas.x_hi, per_hi)
            .plus_weighted(gas.x_h2, per_h2);
        let lines = self.dust.exchange.plus(self.cii).plus(self.ci.total).plus(self.oi.total).plus(self.co);
        let coolants = lines.plus(self.grain_recombination).plus(self.nebular.times(gas.x_hii));
        let cie = self.helium_and_metals.plus(self.hydrogen_in_cie);

        let (hydrogen_weight, fading) = match parameters.hydrogen_cooling {
            HydrogenCooling::Nonequilibrium => (R::splat(1.0), coolants.value),
            HydrogenCooling::Cie => (cold, coolants.value + hydrogen.value),
        };
        let cooling = Sum::constant(R::splat(0.0)).plus_weighted(hydrogen_weight, hydrogen);
        let cooling = cooling.plus_weighted(cold, coolants).plus_weighted(hot, cie);
        Budget {
            heating: cold * heating.value + self.extra_heating.at_least(0.0),
            cooling: cooling.value - self.extra_heating.at_most(0.0),
            per_ln_t: cold * heating.per_ln_t - cooling.per_ln_t + hot_per_ln_t * (fading - heating.value - cie.value),
            per_ln_e: cold * heating.per_ln_e - cooling.per_ln_e,
            per_hi: cold * heat_per_hi - hydrogen_weight * per_hi.value,
            per_hii: -(cold * self.nebular.value + hydrogen_weight * self.ionized_hydrogen.value),
            per_h2: cold * heat_per_h2 - hydrogen_weight * per_h2.value,
        }
    }
}
