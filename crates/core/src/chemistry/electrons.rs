//! Free electrons (the paper, section 3.3).

use photism_simd::{Mask, Real};

use super::carbon::{Balance, Shares};
use super::grains;
use crate::constants::T_HOT_ELECTRONS;
use crate::cooling::hot_gas;
use crate::surroundings::Surroundings;
use crate::terms::{TINY, Temperature};
use crate::{Gas, Parameters};

const MAX_ITERATIONS: usize = 40;

/// Where the electrons come from, and how closely iterations converge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// The model's electrons. Iterations end on a Newton step below 1e-2, which leaves an error near 1e-5.
    Stepping,
    /// The model's electrons. Iterations end on a step below 1e-5, and no small term is left out.
    Exact,
    /// As `Exact`, with the gas's `x_e` as it is given.
    GivenElectrons,
}

impl Mode {
    #[inline(always)]
    pub fn last_newton_step(self) -> f64 {
        if self == Self::Stepping { 1e-2 } else { 1e-5 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Electrons<R> {
    /// NaN if the iteration failed.
    pub x_e: R,
    pub ln_x_e: R,
    pub ln_charging: R,
    /// `d x_e / d x_HII` and `d x_e / d ln T`.
    pub per_hii: R,
    pub per_ln_t: R,
    pub carbon: Shares<R>,
    pub x_ions: R,
}

impl<R: Real> Electrons<R> {
    /// Below 2e4 K, C+ and molecular ions both give electrons and depend on them. Their sum falls as `x_e` rises,
    /// so there is one fixed point, which Newton's method finds in `ln x_e` from the gas's value.
    #[inline(always)]
    pub fn new(
        parameters: &Parameters,
        around: &Surroundings<R>,
        gas: &Gas<R>,
        [t, cool]: [&Temperature<R>; 2],
        mode: Mode,
    ) -> Self {
        let (zero, z_gas) = (R::splat(0.0), around.given.z_gas);
        let per_hii = z_gas.polynomial([1.0, parameters.x_o]);
        let from_hii = gas.x_hii * per_hii;
        let mut x_e = gas.x_e.max(from_hii);
        let mut per_ln_t = zero;
        let mut known = t.kelvin.ge(R::splat(T_HOT_ELECTRONS));
        if mode == Mode::GivenElectrons {
            (x_e, known) = (gas.x_e, R::Mask::from_bits(!0));
        } else if known.any() {
            // Kim et al. 2023, eq. 28.
            let helium_and_metals = hot_gas::electrons(t, z_gas);
            x_e = R::select(known, gas.x_hii + helium_and_metals.value, x_e);
            per_ln_t = helium_and_metals.per_ln_t.only_if(known);
        }

        let balance = Balance::new(parameters, &around.given, cool, gas.x_h2);
        let mut guess = x_e.at_least(TINY);
        let mut iterations = 0;
        loop {
            let ln_guess = guess.rough_ln();
            let carbon = balance.shares(around, cool, guess, grains::ln_charging(around, cool, ln_guess));
            let x_ions = around.ions.abundance(cool, gas.x_h2, guess);
            let x_cii = z_gas * parameters.x_c * carbon.ionized;
            // Kim et al. 2023, eq. 27.
            let sum = from_hii + x_cii + x_ions;
            let feedback = x_cii * carbon.neutral * carbon.by_e;
            let ratio = sum.at_least(TINY) / guess;
            let damping = sum.at_least(TINY) / (sum.at_least(TINY) + feedback);
            let pending = (ratio - 1.0).abs().above(mode.last_newton_step()) & !known;
            iterations += 1;
            if pending.any() && iterations < MAX_ITERATIONS {
                // Settled lanes keep their guess, so that a result does not depend on its neighbours.
                guess = R::select(pending, (guess * (ratio.rough_ln() * damping).rough_exp()).at_least(TINY), guess);
                continue;
            }
            // The last step is taken to first order, without another evaluation.
            let step = ((ratio - 1.0) * ratio.polynomial([1.5, -0.5]) * damping).only_if(!known);
            let shift = carbon.ionized * carbon.neutral * carbon.by_e * step;
            let ln_x_e = ln_guess + step;
            return Self {
                x_e: R::select(pending, R::splat(f64::NAN), R::select(known, x_e, sum - feedback * step)),
                ln_x_e,
                ln_charging: grains::ln_charging(around, cool, ln_x_e),
                per_hii: R::select(known, R::splat(1.0), per_hii * damping),
                per_ln_t,
                carbon: Shares { ionized: carbon.ionized - shift, neutral: carbon.neutral + shift, by_e: carbon.by_e },
                x_ions,
            };
        }
    }
}
