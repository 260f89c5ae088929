//! Equilibrium against density, and the range of two phases (the paper, section 7.1).

use alloc::vec::Vec;

use libm::{exp, log, pow};

use super::balance::{Columns, Point, Problem, RANGE};
use super::constraints::Constraints;
use super::search::{are_distinct, is_preferred};
use crate::{Conditions, Error, Model, State, shielding};

/// A root is followed from one density to the next if they differ by less than this in the logarithm.
const NEAR: f64 = 0.35;

/// What stands between a zone and the field outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exposure {
    /// Nothing.
    #[default]
    Unshielded,
    /// Its own gas, over `L = 5 pc (n_H / 100 cm⁻³)^-0.7`: all of it dims starlight and cosmic rays, and half of it
    /// shields H2 and C. Ionizing light is not dimmed.
    Shielded,
}

/// The ends of the range of pressure in which cold and warm gas coexist.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TwoPhase {
    /// The cold gas of least pressure.
    pub at_min: State,
    /// The warm gas of greatest pressure.
    pub at_max: State,
}

impl Model {
    fn zone(&self, outside: &Conditions, n_h: f64, exposure: Exposure, fixed: Constraints) -> Problem<'_> {
        let column = if exposure == Exposure::Shielded { n_h * shielding::length(n_h) } else { 0.0 };
        let columns = Columns { own: 0.5 * column, ..Columns::default() };
        Problem::new(self, Conditions { n_h, ..self.behind(outside, column) }, fixed, columns)
    }

    /// [`Model::equilibrium`] for a zone that may shield itself from `outside`, with the conditions inside it.
    pub fn zone_equilibrium(
        &self,
        outside: &Conditions,
        constraints: &Constraints,
        exposure: Exposure,
    ) -> Result<State, Error> {
        outside.validate()?;
        constraints.validate()?;
        let zone = self.zone(outside, outside.n_h, exposure, *constraints);
        Ok(zone.state(&zone.least_molecular()?))
    }

    /// The equilibrium at each of `densities`, under `outside`, whose own density does not count. Of several, it is
    /// the one with the least H2. Closely spaced densities are the fastest.
    ///
    /// ```
    /// use photism_core::{Conditions, Exposure, Model};
    ///
    /// let outside = Conditions::solar_neighbourhood(1.0);
    /// let states = Model::default().equilibrium_curve(&outside, &[0.3, 1000.0], Exposure::Shielded)?;
    /// assert!(states[0].gas.temperature > 6000.0 && states[1].gas.x_h2 > 0.49);
    /// # Ok::<(), photism_core::Error>(())
    /// ```
    pub fn equilibrium_curve(
        &self,
        outside: &Conditions,
        densities: &[f64],
        exposure: Exposure,
    ) -> Result<Vec<State>, Error> {
        densities.iter().try_for_each(|&n_h| Conditions { n_h, ..*outside }.validate())?;
        // Upwards in density a root is followed to where its branch ends.
        let mut order: Vec<usize> = (0..densities.len()).collect();
        order.sort_by(|&a, &b| densities[a].total_cmp(&densities[b]));
        let zones: Vec<Problem> =
            order.iter().map(|&i| self.zone(outside, densities[i], exposure, Constraints::default())).collect();
        let mut path = Path::default();
        let mut roots: Vec<Point> = Vec::with_capacity(zones.len());
        for (i, zone) in zones.iter().enumerate() {
            let ln_n = log(zone.conditions.n_h);
            // The last root is searched for afresh, since a branch may have begun on the way.
            let followed = path.guess(ln_n).filter(|_| i + 1 < zones.len()).and_then(|guess| zone.continued(guess));
            roots.push(followed.map_or_else(|| zone.least_molecular(), Ok)?);
            if followed.is_none() {
                follow_back(&zones[..=i], &mut roots);
            }
            path.push(ln_n, roots[i]);
        }

        let mut states: Vec<(usize, State)> =
            order.into_iter().zip(zones.iter().zip(&roots).map(|(zone, root)| zone.state(root))).collect();
        states.sort_by_key(|&(place, _)| place);
        Ok(states.into_iter().map(|(_, state)| state).collect())
    }

    /// The first maximum of the equilibrium pressure between 1e-5 and 1e7 H nuclei per cm³, and the lowest pressure
    /// beyond it; `None` if the pressure only rises.
    pub fn two_phase(&self, outside: &Conditions, exposure: Exposure) -> Result<Option<TwoPhase>, Error> {
        let densities: Vec<f64> = (-125..=175).map(|i| pow(10.0, f64::from(i) / 25.0)).collect();
        let states = self.equilibrium_curve(outside, &densities, exposure)?;
        let pressure = |i: usize| states[i].pressure();
        let Some(peak) =
            (1..states.len() - 1).find(|&i| pressure(i) >= pressure(i - 1) && pressure(i) > pressure(i + 1))
        else {
            return Ok(None);
        };
        let trough = (peak + 1..states.len()).min_by(|&a, &b| pressure(a).total_cmp(&pressure(b))).unwrap_or(peak);
        let around = |i: usize, sign: f64| {
            let bounds = [i - 1, (i + 1).min(states.len() - 1)].map(|i| log(densities[i]));
            least(
                bounds,
                |state| sign * state.pressure(),
                |ln_n| Ok(self.equilibrium_curve(outside, &[exp(ln_n)], exposure)?[0]),
            )
        };
        Ok(Some(TwoPhase { at_min: around(trough, 1.0)?, at_max: around(peak, -1.0)? }))
    }
}

/// Follows the last root's branch down in density for as long as it is another than that of `roots`, and takes it
/// wherever it is preferred.
fn follow_back(zones: &[Problem], roots: &mut [Point]) {
    let mut path = Path::default();
    for (steps, (zone, root)) in zones.iter().zip(roots).rev().enumerate() {
        let at = -log(zone.conditions.n_h);
        // A branch that bends sharply is found again by a search.
        let other = || {
            let other = zone.continued(path.guess(at)?).or_else(|| zone.least_molecular().ok());
            other.filter(|other| are_distinct(other, root))
        };
        let Some(other) = (if steps == 0 { Some(*root) } else { other() }) else { return };
        path.push(at, other);
        if is_preferred(&other, root) {
            *root = other;
        }
    }
}

/// The state of least `cost` between two bounds, by golden section.
fn least(
    [mut low, mut high]: [f64; 2],
    cost: impl Fn(&State) -> f64,
    state: impl Fn(f64) -> Result<State, Error>,
) -> Result<State, Error> {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let mut inner = low + GOLDEN * (high - low);
    let mut best = state(inner)?;
    while (high - low).abs() > 1e-4 {
        let probe = inner + GOLDEN * (high - inner);
        let found = state(probe)?;
        if cost(&found) < cost(&best) {
            (low, inner, best) = (inner, probe, found);
        } else {
            (low, high) = (probe, low);
        }
    }
    Ok(best)
}

/// The last two roots along a curve, by the logarithm of its coordinate.
#[derive(Default)]
pub(super) struct Path([Option<(f64, Point)>; 2]);

impl Path {
    pub fn push(&mut self, at: f64, root: Point) {
        self.0 = [self.0[1], Some((at, root))];
    }

    /// Where the root at `at` is likely to be, if the last one is near.
    pub fn guess(&self, at: f64) -> Option<Point> {
        let (last_at, last) = self.0[1].filter(|(last_at, _)| at - last_at < NEAR)?;
        let Some((earlier_at, earlier)) =
            self.0[0].filter(|(earlier_at, _)| at - last_at < 2.0 * (last_at - earlier_at))
        else {
            return Some(last);
        };
        let ahead = (at - last_at) / (last_at - earlier_at);
        // A jump between branches is no trend.
        Some(core::array::from_fn(|i| {
            (last[i] + (ahead * (last[i] - earlier[i])).clamp(-1.0, 1.0)).clamp(-RANGE, RANGE)
        }))
    }
}
