//! Other recipes for heating and cooling, in equilibrium beside the full model (the paper, sections 8.2 and 8.3).

use alloc::vec::Vec;

use libm::{exp, log, pow, sqrt};
use photism_simd::Single;

use crate::chemistry::grains::ln_charging;
use crate::chemistry::hydrogen::{case_b_recombination, electron_ionization};
use crate::constants::K_B;
use crate::heating::{Charging, photoelectric, photoelectric_fit};
use crate::root::first_root;
use crate::surroundings::Surroundings;
use crate::terms::Temperature;
use crate::{Conditions, Error, Exposure, Gas, Model};

/// A way to heat, cool and ionize gas of solar metallicity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Recipe {
    /// The full model, unshielded, in the solar neighbourhood.
    Ncr,
    /// The cooling function and constant heating of Koyama & Inutsuka (2002), in neutral gas.
    KoyamaInutsuka,
    /// The cooling function of Rosen & Bregman (1995), under the unshielded background.
    RosenBregman(Background),
    /// The cooling function that the full model has along its equilibrium curve, under the unshielded background.
    Uvb(Background),
    /// The same, with the background shielded after Rahmati et al. (2013), and with photoelectric heating in one
    /// Draine field.
    UvbShielded(Background),
}

/// The metagalactic ultraviolet background of Faucher-Giguère (2020).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// At redshift 0.
    Redshift0,
    /// At redshift 3.
    Redshift3,
}

impl Background {
    /// Photoionization, 1/s, and its heating, erg/s, per H atom.
    fn rates(self) -> (f64, f64) {
        match self {
            Self::Redshift0 => (3.62e-14, 3.22e-25),
            Self::Redshift3 => (9.15e-13, 6.03e-24),
        }
    }

    /// The share that reaches gas of density `n_h` (Rahmati et al. 2013, appendix A).
    fn transmission(self, n_h: f64, kelvin: f64) -> f64 {
        let (onset, a, b, beta, w) = match self {
            Self::Redshift0 => (pow(10.0, -2.94), -3.98, -1.09, 1.29, 0.01),
            Self::Redshift3 => {
                (6.73e-3 * pow(kelvin / 1e4, 0.17) * pow(self.rates().0 / 1e-12, 2.0 / 3.0), -2.28, -0.84, 1.64, 0.02)
            }
        };
        let x = n_h / onset;
        (1.0 - w) * pow(1.0 + pow(x, beta), a) + w * pow(1.0 + x, b)
    }
}

/// A recipe's equilibrium at one density.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The gas.
    pub gas: Gas,
    /// Per H nucleus, erg/s.
    pub heating: f64,
    /// Per H nucleus, erg/s.
    pub cooling: f64,
}

/// The heating of Koyama & Inutsuka (2002), erg/s per H nucleus.
pub const KOYAMA_INUTSUKA_HEATING: f64 = 2e-26;

/// Their cooling function, erg cm³/s.
pub fn koyama_inutsuka(kelvin: f64) -> f64 {
    KOYAMA_INUTSUKA_HEATING * (1e7 * exp(-1.184e5 / (kelvin + 1000.0)) + 0.014 * sqrt(kelvin) * exp(-92.0 / kelvin))
}

/// erg cm³/s. As in galaxy simulations, the first piece goes on below 300 K.
fn rosen_bregman(kelvin: f64) -> f64 {
    const PIECES: [(f64, f64, f64); 4] =
        [(2e3, 2.238e-32, 2.0), (8e3, 1.0012e-30, 1.5), (1e5, 4.624e-36, 2.867), (4e7, 1.67e-18, -0.65)];
    let (_, scale, power) = PIECES.into_iter().find(|piece| kelvin < piece.0).unwrap_or((0.0, 3.2217e-27, 0.5));
    scale * pow(kelvin, power)
}

/// Atomic gas in balance between photoionization at `zeta`, collisions and radiative recombination
/// (Kim et al. 2023, eq. 72).
fn ionized(n_h: f64, t: &Temperature<Single<f64>>, zeta: f64) -> Gas {
    let (collisions, recombination) = (n_h * electron_ionization(t).value.0, n_h * case_b_recombination(t).value.0);
    // The root of `(ζ + k x)(1 - x) = α x²`, in the form that does not cancel.
    let (a, b) = (recombination + collisions, zeta - collisions);
    let root = sqrt(b * b + 4.0 * a * zeta);
    let x = if b > 0.0 { 2.0 * zeta / (b + root) } else { (root - b) / (2.0 * a) };
    Gas { x_hi: recombination * x * x / (zeta + collisions * x), ..Gas::new(t.kelvin.0, 0.0, x) }
}

impl Model {
    /// The equilibrium of `recipe` at each of `densities`; of several, the warmest below 1e6 K.
    pub fn compare(&self, recipe: Recipe, densities: &[f64]) -> Result<Vec<Balance>, Error> {
        densities.iter().try_for_each(|&n_h| Conditions::solar_neighbourhood(n_h).validate())?;
        let own = match recipe {
            Recipe::Ncr => return self.local_balances(densities),
            Recipe::Uvb(_) | Recipe::UvbShielded(_) => self.cooling_function()?,
            _ => Vec::new(),
        };
        let at = |n_h: f64, kelvin: f64| {
            let t = Temperature::new(Single(kelvin));
            let lit = |background: Background, share: f64, lambda: f64| {
                let (zeta, heat) = background.rates();
                let gas = ionized(n_h, &t, zeta * share);
                Balance { gas, heating: gas.x_hi * heat * share, cooling: n_h * lambda }
            };
            match recipe {
                Recipe::RosenBregman(background) => lit(background, 1.0, rosen_bregman(kelvin)),
                Recipe::Uvb(background) => lit(background, 1.0, interpolate(&own, t.ln.0)),
                Recipe::UvbShielded(background) => {
                    let balance = lit(background, background.transmission(n_h, kelvin), interpolate(&own, t.ln.0));
                    let around =
                        Surroundings::new(&Conditions::solar_neighbourhood(n_h).map(Single), self.parameters());
                    let charging = Charging::new(ln_charging(&around, &t, Single(log(balance.gas.x_e))));
                    Balance {
                        heating: balance.heating
                            + K_B * photoelectric(&around, Single(photoelectric_fit(t.ln.0)), &charging).value.0,
                        ..balance
                    }
                }
                _ => Balance {
                    gas: Gas::new(kelvin, 0.0, 0.0),
                    heating: KOYAMA_INUTSUKA_HEATING,
                    cooling: n_h * koyama_inutsuka(kelvin),
                },
            }
        };
        // Kim et al. 2023, eq. 71.
        let solve = |&n_h: &f64| {
            let hottest = log(1e6);
            let ln_t = first_root(hottest, log(self.parameters().t_floor), |ln_t| {
                let Balance { heating, cooling, .. } = at(n_h, exp(ln_t));
                Some(((cooling - heating) / (cooling + heating), 0.25))
            });
            ln_t.filter(|&ln_t| ln_t < hottest).map(|ln_t| at(n_h, exp(ln_t))).ok_or(Error::NoEquilibrium { n_h })
        };
        densities.iter().map(solve).collect()
    }

    fn local_balances(&self, densities: &[f64]) -> Result<Vec<Balance>, Error> {
        let states = self.equilibrium_curve(&Conditions::solar_neighbourhood(1.0), densities, Exposure::Unshielded)?;
        let balance = |state: &crate::State| {
            let rates = self.rates(&state.gas, &state.conditions)?;
            Ok(Balance { gas: state.gas, heating: rates.heating, cooling: rates.cooling })
        };
        states.iter().map(balance).collect()
    }

    /// `(ln T, ln Λ)` along the full model's curve from 1e-3 to 300 H nuclei per cm³, where its temperature falls.
    fn cooling_function(&self) -> Result<Vec<(f64, f64)>, Error> {
        let densities: Vec<f64> = (-120..=100).map(|i| pow(10.0, f64::from(i) / 40.0)).collect();
        let balances = self.local_balances(&densities)?;
        let mut points: Vec<_> =
            balances.iter().zip(&densities).map(|(at, n_h)| (log(at.gas.temperature), log(at.cooling / n_h))).collect();
        points.dedup_by(|later, earlier| later.0 >= earlier.0);
        if points.len() < 2 { Err(Error::NoEquilibrium { n_h: densities[0] }) } else { Ok(points) }
    }
}

/// `Λ` from [`Model::cooling_function`], extended past its ends as a power law.
fn interpolate(points: &[(f64, f64)], ln_t: f64) -> f64 {
    let colder = points.partition_point(|point| point.0 > ln_t).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[colder - 1], points[colder]);
    exp(y0 + (y1 - y0) * (ln_t - x0) / (x1 - x0))
}
