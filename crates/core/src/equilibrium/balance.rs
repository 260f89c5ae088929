//! The equations of equilibrium, in logarithmic unknowns, in which they are nearly linear.

use core::cell::Cell;

use libm::log;
use photism_simd::{Kernel, Real, Scalar, Single, load_columns, store_columns};

use super::constraints::{Constraints, Thermal};
use crate::chemistry::electrons::Mode;
use crate::processes::{Chemistry, Processes};
use crate::surroundings::Surroundings;
use crate::{Conditions, Gas, Model, State, shielding};

/// The unknowns: `ln T`, `ln(x_HII / x_HI)`, `ln(x_H2 / x_HI)`, and the `ln x_CI` that shields carbon.
pub(super) type Point = [f64; 4];
pub(super) const LN_T: usize = 0;
pub(super) const HII: usize = 1;
pub(super) const H2: usize = 2;
pub(super) const CARBON: usize = 3;

/// The last three unknowns stay within this of zero. At the lower end, the abundance is zero.
pub(super) const RANGE: f64 = 69.0;
/// The most points that one evaluation takes: a base, and one more for each unknown.
pub(super) const MAX_POINTS: usize = 5;

/// The gas that shields a cell's H2 and C, per cm².
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Columns {
    /// In front of the cell.
    pub h2: f64,
    pub carbon: f64,
    /// H nuclei of the cell's own gas.
    pub own: f64,
}

pub(super) struct Problem<'a> {
    pub model: &'a Model,
    /// Before self-shielding.
    pub conditions: Conditions,
    pub fixed: Constraints,
    pub columns: Columns,
    /// The last evaluation's, to start the next one's iteration.
    x_e: Cell<f64>,
}

impl<'a> Problem<'a> {
    pub fn new(model: &'a Model, conditions: Conditions, fixed: Constraints, columns: Columns) -> Self {
        Self { model, conditions, fixed, columns, x_e: Cell::new(1e-4) }
    }

    /// Which unknowns have an equation.
    pub fn free(&self) -> [bool; 4] {
        let Constraints { thermal, x_h2, x_hii } = self.fixed;
        [!matches!(thermal, Thermal::Temperature(_)), x_hii.is_none(), x_h2.is_none(), self.columns.own > 0.0]
    }

    /// The least `ln T`.
    pub fn floor(&self) -> f64 {
        log(if self.fixed.thermal == Thermal::Balance { self.model.parameters().t_floor } else { 1e-10 })
    }

    /// The residuals at each of `points`. Each is positive where its unknown is too small.
    pub fn residuals(&self, points: &[Point]) -> [Point; MAX_POINTS] {
        f64::dispatch(self.model.isa(), Residuals { problem: self, points })
    }

    /// The gas and its self-shielded conditions.
    #[inline(always)]
    fn cell<R: Real<Scalar = f64>>(&self, point: [R; 4]) -> (Gas<R>, Conditions<R>) {
        let free = self.free();
        let mut ratios = point;
        for i in 1..4 {
            ratios[i] = if free[i] { point[i].exp().only_if(point[i].above(-RANGE)) } else { R::splat(0.0) };
        }
        let given = Gas::new(0.0, self.fixed.x_h2.unwrap_or(0.0), self.fixed.x_hii.unwrap_or(0.0));
        let x_hi = R::splat(given.x_hi) / (ratios[HII] + ratios[H2] * 2.0 + 1.0);
        let gas = Gas {
            temperature: if let Thermal::Temperature(kelvin) = self.fixed.thermal {
                R::splat(kelvin)
            } else {
                point[LN_T].exp()
            },
            x_hi,
            x_hii: x_hi * ratios[HII] + given.x_hii,
            x_h2: x_hi * ratios[H2] + given.x_h2,
            x_e: R::splat(self.x_e.get()),
        };
        let mut conditions = self.conditions.map(
            #[inline(always)]
            |value| R::splat(value),
        );
        if self.columns != Columns::default() {
            let column_h2 = gas.x_h2 * self.columns.own + self.columns.h2;
            let column_c = ratios[CARBON] * self.columns.own + self.columns.carbon;
            conditions.chi_h2 = conditions.chi_h2 * shielding::h2_by_lane(column_h2);
            conditions.chi_c = conditions.chi_c * shielding::carbon_by_lane(column_c, column_h2);
        }
        (gas, conditions)
    }

    /// The state at a root.
    pub fn state(&self, point: &Point) -> State {
        let (mut gas, conditions) = self.cell(point.map(Single));
        let parameters = self.model.parameters();
        gas.x_e =
            Chemistry::new(parameters, &Surroundings::new(&conditions, parameters), &gas, Mode::Exact).electrons.x_e;
        let mut gas = gas.map(|value| value.0);
        // Exactly what was asked for, without the rounding of a logarithm.
        match self.fixed.thermal {
            Thermal::Pressure(pressure) => gas.temperature = pressure / (self.conditions.n_h * gas.particles()),
            Thermal::Balance if point[LN_T] <= self.floor() => gas.temperature = parameters.t_floor,
            _ => {}
        }
        State { gas, conditions: conditions.map(|value| value.0) }
    }
}

struct Residuals<'a> {
    problem: &'a Problem<'a>,
    points: &'a [Point],
}

/// `ln(gain / loss)` within the range; its lower end if there is no gain.
#[inline(always)]
fn ln_balance<R: Real>(gain: R, loss: R) -> R {
    let ratio = (gain.ln() - loss.ln()).at_least(-RANGE).at_most(RANGE);
    R::select(gain.above(0.0), ratio, R::splat(-RANGE))
}

impl Kernel<f64> for Residuals<'_> {
    type Output = [Point; MAX_POINTS];

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> Self::Output {
        let (problem, count, parameters) = (self.problem, self.points.len(), self.problem.model.parameters());
        let mut values = [0.0; 4 * MAX_POINTS];
        for entry in 0..4 * count {
            values[entry % 4 * MAX_POINTS + entry / 4] = self.points[entry / 4][entry % 4];
        }
        for first in (0..count).step_by(R::LANES) {
            let point: [R; 4] = load_columns(&values[first..], MAX_POINTS, count - first);
            let (mut gas, conditions) = problem.cell(point);
            let around = Surroundings::new(&conditions, parameters);
            let chemistry = Chemistry::new(parameters, &around, &gas, Mode::Exact);
            gas.x_e = chemistry.electrons.x_e;
            let thermal = match problem.fixed.thermal {
                Thermal::Temperature(_) => R::splat(0.0),
                Thermal::Pressure(pressure) => {
                    -point[LN_T] - (gas.particles_by_lane() * conditions.n_h / pressure).ln()
                }
                Thermal::Balance => {
                    let processes = Processes::new(parameters, &around, &chemistry, Mode::Exact);
                    let budget = processes.budget(parameters, &gas);
                    // Dust that is warmer than the gas counts as a gain, so that both sides stay positive. A little of
                    // the exchange's slope goes on both too, lest they vanish where only dust sets the temperature.
                    let exchange = processes.dust.exchange;
                    let from_dust = ((-exchange.value).at_least(0.0) + exchange.per_ln_t.abs() * 0.01)
                        * processes.hot_weight.0.complement();
                    let (gain, loss) = (budget.heating + from_dust, budget.cooling + from_dust);
                    R::select(gain.above(0.0), gain.ln() - loss.ln(), R::splat(-1.0)) + (gain + loss) * 0.0
                }
            };
            let reactions = &chemistry.reactions;
            let residuals = [
                // A NaN must not be lost in a logarithm or a select.
                thermal + gas.x_e * 0.0,
                ln_balance(reactions.hii_creation().value, reactions.hii_destruction().value) - point[HII],
                ln_balance(reactions.h2_formation, reactions.h2_destruction().value) - point[H2],
                ln_balance(chemistry.metals.x_ci, R::splat(1.0)) - point[CARBON],
            ];
            store_columns(residuals, &mut values[first..], MAX_POINTS, count - first);
            if gas.x_e.lanes()[0].is_finite() {
                problem.x_e.set(gas.x_e.lanes()[0]);
            }
        }
        core::array::from_fn(|point| core::array::from_fn(|unknown| values[unknown * MAX_POINTS + point]))
    }
}
