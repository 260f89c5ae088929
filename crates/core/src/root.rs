//! Roots of a function of one variable, by bracketing.

const MAX_ITERATIONS: usize = 200;
const TOLERANCE: f64 = 1e-8;

/// The first root on the way from `start` to `end`, where `f` is positive before the root. `f` gives the length of
/// the next stride too. Without a change of sign, it is the end at which the search stops. `None` if `f` fails.
pub(crate) fn first_root(start: f64, end: f64, mut f: impl FnMut(f64) -> Option<(f64, f64)>) -> Option<f64> {
    let mut checked = |x: f64| f(x).filter(|found| !found.0.is_nan());
    let (mut x, (mut value, mut stride)) = (start, checked(start)?);
    while value > 0.0 && x != end {
        let next = if end > start { (x + stride).min(end) } else { (x - stride).max(end) };
        let found = checked(next)?;
        if found.0 <= 0.0 {
            return refine((x, value), (next, found.0), |x| Some(checked(x)?.0));
        }
        (x, (value, stride)) = (next, found);
    }
    Some(x)
}

/// Narrows a bracket of `(x, f(x))` by the Illinois form of regula falsi. At a jump in `f` it finds the jump. The
/// result is where `f` was last called.
fn refine(mut kept: (f64, f64), mut last: (f64, f64), mut f: impl FnMut(f64) -> Option<f64>) -> Option<f64> {
    for iteration in 0..MAX_ITERATIONS {
        if last.1.abs() < TOLERANCE || (last.0 - kept.0).abs() < TOLERANCE {
            return Some(last.0);
        }
        // An occasional bisection bounds the work.
        let share = if iteration > 6 && iteration % 3 == 0 { 0.5 } else { last.1 / (last.1 - kept.1) };
        let x = last.0 + share * (kept.0 - last.0);
        let value = f(x)?;
        kept = if (value > 0.0) == (last.1 > 0.0) { (kept.0, 0.5 * kept.1) } else { last };
        last = (x, value);
    }
    None
}
