//! The choice among roots. One unknown is bracketed while the others follow it, by Newton's method where that works
//! and else by bracketing in turn.

use libm::log;

use super::balance::{CARBON, H2, HII, LN_T, Point, Problem, RANGE};
use super::constraints::Thermal;
use crate::root::first_root;
use crate::{Error, Gas};

/// Warm, half ionized gas without H2 or atomic carbon to speak of.
const FIRST_GUESS: Point = [9.0, 0.0, -RANGE, -25.0];
/// Pumping of H2 can make dense gas stable at two temperatures, and carbon can shield itself or not. These starting
/// values, from both sides, find the other root.
const OTHER_GUESSES: [(usize, f64); 4] = [(LN_T, 8.5), (LN_T, 3.0), (CARBON, -25.0), (CARBON, -6.0)];

/// Whether two roots differ.
pub(super) fn are_distinct(a: &Point, b: &Point) -> bool {
    [LN_T, H2, CARBON].iter().any(|&unknown| (a[unknown] - b[unknown]).abs() > 1e-3)
}

/// Whether `a` is another root than `b`, with less H2; or, where there is none, with less atomic carbon.
pub(super) fn is_preferred(a: &Point, b: &Point) -> bool {
    are_distinct(a, b) && if a[H2].max(b[H2]) > 1e-6 - RANGE { a[H2] < b[H2] } else { a[CARBON] < b[CARBON] }
}

impl Problem<'_> {
    /// The stable root with the least H2.
    pub(super) fn least_molecular(&self) -> Result<Point, Error> {
        let mut guess = FIRST_GUESS;
        if let Thermal::Pressure(pressure) = self.fixed.thermal {
            guess[LN_T] = log(pressure / self.conditions.n_h);
        }
        let mut least = self.nearest(guess)?;
        let (free, may_differ) = (self.free(), self.fixed.thermal == Thermal::Balance);
        for (unknown, value) in OTHER_GUESSES.into_iter().filter(|&(unknown, _)| may_differ && free[unknown]) {
            let mut guess = least;
            guess[unknown] = value;
            if let Some((other, _)) = self.newton(guess, free, 16).filter(|(other, _)| is_preferred(other, &least)) {
                least = other;
            }
        }
        Ok(least)
    }

    /// A stable root that `gas` leads to.
    pub(super) fn near(&self, gas: &Gas) -> Option<Point> {
        let ln_ratio = |x: f64| log(x / gas.x_hi.max(f64::MIN_POSITIVE)).clamp(-RANGE, RANGE);
        let guess =
            [log(gas.temperature).max(self.floor()), ln_ratio(gas.x_hii), ln_ratio(gas.x_h2), FIRST_GUESS[CARBON]];
        self.newton(guess, self.free(), 24).map(|(root, _)| root).or_else(|| self.nearest(guess).ok())
    }

    /// The root that gas at `point` comes to as its H2 forms or is destroyed.
    pub(super) fn nearest(&self, mut point: Point) -> Result<Point, Error> {
        let mut residuals = self.bracket(&mut point, &[H2, LN_T, HII, CARBON]);
        // H2 may change its trend just where another unknown jumps to another branch. Then that one must lead.
        for order in [[LN_T, H2, HII, CARBON], [CARBON, LN_T, H2, HII]] {
            if !residuals.is_some_and(|residuals| self.is_root(&point, &residuals)) {
                residuals = self.bracket(&mut point, &order);
            }
        }
        let found = residuals.is_some_and(|residuals| self.is_root(&point, &residuals));
        if found { Ok(point) } else { Err(Error::NoEquilibrium { n_h: self.conditions.n_h }) }
    }

    /// Heating and cooling need not balance on the floor, or where they change places at a step in a fit.
    fn is_root(&self, point: &Point, residuals: &Point) -> bool {
        const STEPS_KELVIN: [f64; 4] = [500.0, 1000.0, 3000.0, crate::constants::T_HOT_ELECTRONS];
        let on_step = STEPS_KELVIN.iter().any(|&kelvin| (point[LN_T] - log(kelvin)).abs() < 1e-6);
        let excused = on_step || point[LN_T] <= self.floor() && residuals[LN_T] < 0.0;
        (0..4).all(|unknown| !self.free()[unknown] || residuals[unknown].abs() < 1e-4 || unknown == LN_T && excused)
    }

    /// The root near `guess`, if there is one on the same branch.
    #[cfg(feature = "alloc")]
    pub(super) fn continued(&self, guess: Point) -> Option<Point> {
        let (point, _) = self.newton(guess, self.free(), 6)?;
        [LN_T, H2, CARBON].iter().all(|&unknown| (point[unknown] - guess[unknown]).abs() < 0.3).then_some(point)
    }

    /// Solves for the free ones of `unknowns`, and returns all residuals.
    fn settle(&self, point: &mut Point, unknowns: &[usize]) -> Option<Point> {
        let free = core::array::from_fn(|unknown| self.free()[unknown] && unknowns.contains(&unknown));
        let Some((root, residuals)) = self.newton(*point, free, 30) else { return self.bracket(point, unknowns) };
        *point = root;
        Some(residuals)
    }

    /// [`Problem::settle`], moving the first unknown the way that its residual points, as far as the first root.
    fn bracket(&self, point: &mut Point, unknowns: &[usize]) -> Option<Point> {
        let (&leader, followers) = unknowns.split_first()?;
        let mut residuals = self.settle(point, followers)?;
        if !self.free()[leader] {
            return Some(residuals);
        }
        let (direction, start) = (if residuals[leader] > 0.0 { 1.0 } else { -1.0 }, point[leader]);
        let end = if leader == LN_T && direction < 0.0 { self.floor() } else { direction * RANGE };
        first_root(start, end, |value| {
            if value != point[leader] {
                point[leader] = value;
                residuals = self.settle(point, followers)?;
            }
            // Shielding only helps H2 and C, so a stride as long as the residual passes no root. While H2 is a
            // trace, or nearly all, little else changes with it.
            let stride = match leader {
                LN_T => 0.2,
                H2 => (residuals[H2].abs() + 0.03).min(0.5_f64.max(value.abs() - 4.0)),
                _ => residuals[leader].abs() + 0.03,
            };
            Some((direction * residuals[leader], stride))
        })?;
        Some(residuals)
    }
}
