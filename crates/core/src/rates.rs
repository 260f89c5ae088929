//! What the model reports about a state.

use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar, Single};

use crate::batch::load_cells;
use crate::chemistry::electrons::Mode;
use crate::constants::K_B;
use crate::cooling::dust::Dust;
use crate::processes::{Budget, Chemistry, Processes};
use crate::surroundings::Surroundings;
use crate::{Column, Conditions, Error, Gas, Parameters, State};

/// What follows the gas in equilibrium. Abundances are per H nucleus.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Species {
    /// Free electrons.
    pub x_e: f64,
    /// C+.
    pub x_cii: f64,
    /// C.
    pub x_ci: f64,
    /// CO.
    pub x_co: f64,
    /// O.
    pub x_oi: f64,
    /// Molecular ions.
    pub x_ions: f64,
    /// The dust's temperature, K.
    pub t_dust: f64,
}

impl Species {
    #[inline(always)]
    fn of_lane<R: Real>(chemistry: &Chemistry<R>, dust: &Dust<R>, lane: usize) -> Self {
        let Chemistry { electrons, metals, .. } = chemistry;
        let at = |value: &R| value.lanes()[lane].as_f64();
        Self {
            x_e: at(&electrons.x_e),
            x_cii: at(&metals.x_cii),
            x_ci: at(&metals.x_ci),
            x_co: at(&metals.x_co),
            x_oi: at(&metals.x_oi),
            x_ions: at(&electrons.x_ions),
            t_dust: at(&dust.temperature),
        }
    }
}

/// A value for each of the fine-structure lines that observers use, named by its wavelength in µm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Lines {
    /// Of C+.
    pub cii_158: f64,
    /// Of O.
    pub oi_63: f64,
    /// Of O.
    pub oi_145: f64,
    /// Of C.
    pub ci_609: f64,
    /// Of C.
    pub ci_370: f64,
}

/// Every process at one state.
///
/// Heating and cooling are in erg/s per H nucleus. The parts come before the hot-gas factors `S` and `1 - S`, and
/// above 3.5e4 K those of cold gas stay at their values for that temperature. H2 counts as atoms there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Rates {
    /// The equilibrium species and the dust's temperature.
    pub species: Species,
    /// All heating.
    pub heating: f64,
    /// All cooling, the signed exchange with dust included.
    pub cooling: f64,
    /// The photoelectric effect on grains.
    pub heat_photoelectric: f64,
    /// Cosmic rays.
    pub heat_cosmic_ray: f64,
    /// Formation, pumping and photodissociation of H2.
    pub heat_h2: f64,
    /// Photoionization of H and H2.
    pub heat_photoionization: f64,
    /// Lyman α.
    pub cool_lya: f64,
    /// Ionization of H by electrons.
    pub cool_h_ionization: f64,
    /// Free-free emission and recombination of H+.
    pub cool_hii: f64,
    /// Lines of H2.
    pub cool_h2_lines: f64,
    /// Dissociation of H2 by collisions.
    pub cool_h2_dissociation: f64,
    /// The fine-structure line of C+.
    pub cool_cii: f64,
    /// Fine-structure lines of C.
    pub cool_ci: f64,
    /// Fine-structure lines of O.
    pub cool_oi: f64,
    /// Lines of CO.
    pub cool_co: f64,
    /// Recombination on grains.
    pub cool_grain_recombination: f64,
    /// Forbidden lines of metal ions.
    pub cool_nebular: f64,
    /// Collisions with dust; negative where dust is warmer than the gas.
    pub cool_dust: f64,
    /// Helium and metals in collisional ionization equilibrium; zero below 1e4 K.
    pub cool_cie: f64,
    /// Hydrogen in collisional ionization equilibrium, with [`HydrogenCooling::Cie`](crate::HydrogenCooling::Cie);
    /// else zero.
    pub cool_cie_hydrogen: f64,
    /// `S`: the weight of CIE cooling, from 0 at 2e4 K to 1 at 3.5e4 K.
    pub hot_weight: f64,
    /// The cooling in single lines.
    pub lines: Lines,
    /// Ionizations per H atom, 1/s.
    pub hii_creation: f64,
    /// Recombinations per H+ ion, 1/s.
    pub hii_destruction: f64,
    /// Molecules formed per H atom, 1/s.
    pub h2_creation: f64,
    /// Molecules destroyed per H2 molecule, 1/s.
    pub h2_destruction: f64,
}

/// Every process, in each lane.
struct Evaluated<R> {
    gas: Gas<R>,
    chemistry: Chemistry<R>,
    processes: Processes<R>,
    budget: Budget<R>,
}

impl<R: Real> Evaluated<R> {
    #[inline(always)]
    fn new(parameters: &Parameters, around: &Surroundings<R>, gas: &Gas<R>, mode: Mode) -> Self {
        let gas = gas.with_hot_h2_as_atoms();
        let chemistry = Chemistry::new(parameters, around, &gas, mode);
        let processes = Processes::new(parameters, around, &chemistry, mode);
        Self { gas, chemistry, budget: processes.budget(parameters, &gas), processes }
    }

    #[inline(always)]
    fn of_lane(&self, lane: usize) -> Rates {
        let Self { gas, chemistry, processes, budget } = self;
        Rates {
            species: Species::of_lane(chemistry, &processes.dust, lane),
            heating: in_ergs(lane, budget.heating),
            cooling: in_ergs(lane, budget.cooling),
            heat_photoelectric: in_ergs(lane, processes.photoelectric.value),
            heat_cosmic_ray: in_ergs(lane, processes.cosmic_rays.total(gas)),
            heat_h2: in_ergs(lane, processes.h2_heating.total(gas)),
            heat_photoionization: in_ergs(lane, processes.photoionization.total(gas)),
            cool_lya: in_ergs(lane, processes.lyman_alpha.value * gas.x_hi),
            cool_h_ionization: in_ergs(lane, processes.ionization.value * gas.x_hi),
            cool_hii: in_ergs(lane, processes.ionized_hydrogen.value * gas.x_hii),
            cool_h2_lines: in_ergs(lane, processes.h2_lines.value * gas.x_h2),
            cool_h2_dissociation: in_ergs(lane, processes.h2_dissociation.value * gas.x_h2),
            cool_cii: in_ergs(lane, processes.cii.value),
            cool_ci: in_ergs(lane, processes.ci.total.value),
            cool_oi: in_ergs(lane, processes.oi.total.value),
            cool_co: in_ergs(lane, processes.co.value),
            cool_grain_recombination: in_ergs(lane, processes.grain_recombination.value),
            cool_nebular: in_ergs(lane, processes.nebular.value * gas.x_hii),
            cool_dust: in_ergs(lane, processes.dust.exchange.value),
            cool_cie: in_ergs(lane, processes.helium_and_metals.value),
            cool_cie_hydrogen: in_ergs(lane, processes.hydrogen_in_cie.value),
            hot_weight: in_lane(lane, processes.hot_weight.0),
            lines: Lines {
                cii_158: in_ergs(lane, processes.cii.value),
                oi_63: in_ergs(lane, processes.oi.lines[0]),
                oi_145: in_ergs(lane, processes.oi.lines[1]),
                ci_609: in_ergs(lane, processes.ci.lines[0]),
                ci_370: in_ergs(lane, processes.ci.lines[1]),
            },
            hii_creation: in_lane(lane, chemistry.reactions.hii_creation().value),
            hii_destruction: in_lane(lane, chemistry.reactions.hii_destruction().value),
            h2_creation: in_lane(lane, chemistry.reactions.h2_formation),
            h2_destruction: in_lane(lane, chemistry.reactions.h2_destruction().value),
        }
    }
}

#[inline(always)]
fn in_lane<R: Real>(lane: usize, values: R) -> f64 {
    values.lanes()[lane].as_f64()
}

#[inline(always)]
fn in_ergs<R: Real>(lane: usize, kelvin: R) -> f64 {
    in_lane(lane, kelvin) * K_B
}

impl Rates {
    pub(crate) fn new(parameters: &Parameters, around: &Surroundings<Single<f64>>, gas: &Gas, mode: Mode) -> Self {
        Evaluated::new(parameters, around, &gas.map(Single), mode).of_lane(0)
    }

    #[inline(always)]
    pub(crate) fn require_finite(&self) -> Result<(), Error> {
        let reactions = self.hii_creation + self.hii_destruction + self.h2_creation + self.h2_destruction;
        let sum = self.heating + self.cooling + reactions + self.species.t_dust;
        if sum.is_finite() { Ok(()) } else { Err(Error::NotFinite) }
    }
}

/// Hands each state's index and [`Rates`] to `sink`.
pub(crate) struct RatesKernel<'a> {
    pub parameters: &'a Parameters,
    pub states: &'a [State],
    pub sink: &'a mut dyn FnMut(usize, Result<&Rates, Error>),
}

impl Kernel<f64> for RatesKernel<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) {
        // Spare lanes keep an earlier state.
        let mut gas = Gas::new(100.0, 0.0, 0.0).map(|value| [value; MAX_LANES]);
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(|value| [value; MAX_LANES]);
        for (number, states) in self.states.chunks(R::LANES).enumerate() {
            for (lane, state) in states.iter().enumerate() {
                gas.each_mut().zip(state.gas).map(|(lanes, value)| lanes[lane] = value);
                conditions.each_mut().zip(state.conditions).map(|(lanes, value)| lanes[lane] = value);
            }
            let gas = gas.each_ref().map(
                #[inline(always)]
                |lanes| R::load(lanes),
            );
            let conditions = conditions.each_ref().map(
                #[inline(always)]
                |lanes| R::load(lanes),
            );
            let is_valid = gas.is_valid_in(&conditions);
            // The other lanes get harmless gas.
            let gas = gas.zip(Gas::new(100.0, 0.0, 0.0)).map(
                #[inline(always)]
                |(given, harmless)| R::select(is_valid, given, R::splat(harmless)),
            );
            let conditions = conditions.zip(Conditions::solar_neighbourhood(1.0)).map(
                #[inline(always)]
                |(given, harmless)| R::select(is_valid, given, R::splat(harmless)),
            );
            let around = Surroundings::new(&conditions, self.parameters);
            let evaluated = Evaluated::new(self.parameters, &around, &gas, Mode::GivenElectrons);
            for (lane, state) in states.iter().enumerate() {
                let rates = evaluated.of_lane(lane);
                let check = if is_valid.bits() >> lane & 1 == 1 {
                    rates.require_finite()
                } else {
                    state.conditions.validate().and(state.gas.validate()).and(Err(Error::NotFinite))
                };
                (self.sink)(number * R::LANES + lane, check.map(|()| &rates));
            }
        }
    }
}

/// Hands each cell's index and [`Species`] to `sink`.
pub(crate) struct SpeciesKernel<'a> {
    pub parameters: &'a Parameters,
    pub gas: Gas<&'a [f64]>,
    pub conditions: Conditions<Column<'a, f64>>,
    pub sink: &'a mut dyn FnMut(usize, Species),
}

impl Kernel<f64> for SpeciesKernel<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) {
        let cells = self.gas.temperature.len();
        let mut gas = self.gas.map(
            #[inline(always)]
            |_| R::splat(1.0),
        );
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(
            #[inline(always)]
            |value| R::splat(value),
        );
        for first in (0..cells).step_by(R::LANES) {
            let count = R::LANES.min(cells - first);
            load_cells(&mut gas, &mut conditions, self.gas, &self.conditions, first, (1 << count) - 1);
            let around = Surroundings::new(&conditions, self.parameters);
            let chemistry = Chemistry::new(self.parameters, &around, &gas.with_hot_h2_as_atoms(), Mode::Exact);
            let dust = Dust::new(&around, &chemistry.cool, Mode::Exact.last_newton_step());
            for lane in 0..count {
                (self.sink)(first + lane, Species::of_lane(&chemistry, &dust, lane));
            }
        }
    }
}
