//! Newton's method. The lanes of one vector give the residuals and their differences at once.

use super::balance::{LN_T, MAX_POINTS, Point, Problem, RANGE};

const DIFFERENCE: f64 = 1e-5;
/// A last step below this leaves an error near 1e-8.
const LAST_STEP: f64 = 1e-4;
/// The longest step in each unknown.
const LONGEST: Point = [0.7, 10.0, 1.0, 3.0];

impl Problem<'_> {
    /// A stable root of the equations that `free` selects, and all residuals there; `None` if `iterations` do not
    /// reach one.
    pub(super) fn newton(&self, mut point: Point, free: [bool; 4], iterations: usize) -> Option<(Point, Point)> {
        let (mut moved, mut count) = ([0; 4], 0);
        for unknown in (0..4).filter(|&unknown| free[unknown]) {
            (moved[count], count) = (unknown, count + 1);
        }
        let (moved, floor) = (&moved[..count], self.floor());
        for _ in 0..iterations {
            let mut points = [point; MAX_POINTS];
            moved.iter().zip(&mut points[1..]).for_each(|(&unknown, point)| point[unknown] += DIFFERENCE);
            let [residual, shifted @ ..] = self.residuals(&points[..=count]);

            // Each row is an equation: its derivatives, then minus its residual.
            let mut rows: [[f64; 5]; 4] = [[0.0; 5]; 4];
            for equation in 0..4 {
                moved.iter().zip(shifted).for_each(|(&unknown, shifted)| {
                    rows[equation][unknown] = (shifted[equation] - residual[equation]) / DIFFERENCE
                });
                rows[equation][4] = -residual[equation];
            }
            let equations = rows;
            let on_floor = point[LN_T] <= floor && residual[LN_T] < 0.0;
            for held in (0..4).filter(|&unknown| !free[unknown] || unknown == LN_T && on_floor) {
                rows[held] = core::array::from_fn(|column| if column == held { -1.0 } else { 0.0 });
            }
            let (mut step, determinant) = solve(rows);
            if !residual.iter().chain(&step).all(|value| value.is_finite()) {
                return None;
            }
            // A difference across a step in a fit gives a short step too, but not a small residual.
            let is_root =
                (0..4).all(|unknown| step[unknown].abs() < LAST_STEP && rows[unknown][4].abs() < 100.0 * LAST_STEP);
            // Where the residuals do not restore the unknowns, Newton's step leads to an unstable root.
            if determinant <= 0.0 {
                if is_root {
                    return None;
                }
                step = rows.map(|row| -row[4]);
                step[LN_T] *= 3.0;
            }
            for unknown in 0..4 {
                let least = if unknown == LN_T { floor } else { -RANGE };
                point[unknown] =
                    (point[unknown] + step[unknown].clamp(-LONGEST[unknown], LONGEST[unknown])).clamp(least, RANGE);
            }
            if is_root {
                return Some((
                    point,
                    equations.map(|row| (0..4).map(|unknown| row[unknown] * step[unknown]).sum::<f64>() - row[4]),
                ));
            }
        }
        None
    }
}

/// The solution and the determinant, by Gauss-Jordan elimination with partial pivoting. A singular system gives
/// numbers that are not finite.
fn solve(mut rows: [[f64; 5]; 4]) -> (Point, f64) {
    let mut determinant = 1.0;
    for column in 0..4 {
        let pivot =
            (column..4).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs())).unwrap_or(column);
        determinant *= if pivot == column { 1.0 } else { -1.0 } * rows[pivot][column];
        rows.swap(column, pivot);
        let pivot = rows[column];
        for row in (0..4).filter(|&row| row != column) {
            let factor = rows[row][column] / pivot[column];
            (column..5).for_each(|entry| rows[row][entry] -= factor * pivot[entry]);
        }
    }
    (core::array::from_fn(|unknown| rows[unknown][4] / rows[unknown][unknown]), determinant)
}
