//! Loads and stores of several arrays that lie a fixed stride apart, with one bounds check for all.

use crate::real::{MAX_LANES, Real};

#[inline(always)]
fn check<const N: usize>(length: usize, stride: usize, lanes: usize) {
    assert!(stride <= usize::MAX / (2 * N) && (N - 1) * stride + lanes <= length, "a column is out of bounds");
}

/// A vector from each of `values[0..]`, `values[stride..]` and so on. Lanes from `count` on repeat the first.
#[inline(always)]
pub fn load_columns<R: Real, const N: usize>(values: &[R::Scalar], stride: usize, count: usize) -> [R; N] {
    let mut columns = [R::splat(0.0); N];
    if count >= R::LANES {
        check::<N>(values.len(), stride, R::LANES);
        for i in 0..N {
            // SAFETY: `check` has shown that the last column ends inside `values`.
            columns[i] = R::load(unsafe { values.get_unchecked(i * stride..i * stride + R::LANES) });
        }
    } else {
        for i in 0..N {
            columns[i] = R::load(&padded(&values[i * stride..][..count]));
        }
    }
    columns
}

/// The inverse of [`load_columns`]: writes at most `count` lanes of each vector.
#[inline(always)]
pub fn store_columns<R: Real, const N: usize>(columns: [R; N], values: &mut [R::Scalar], stride: usize, count: usize) {
    if count >= R::LANES {
        check::<N>(values.len(), stride, R::LANES);
        for i in 0..N {
            // SAFETY: `check` has shown that the last column ends inside `values`.
            columns[i].store(unsafe { values.get_unchecked_mut(i * stride..i * stride + R::LANES) });
        }
    } else {
        for i in 0..N {
            let column = columns[i];
            values[i * stride..][..count].copy_from_slice(&column.lanes()[..count]);
        }
    }
}

#[cold]
fn padded<S: Copy>(values: &[S]) -> [S; MAX_LANES] {
    let mut lanes = [values[0]; MAX_LANES];
    lanes[..values.len()].copy_from_slice(values);
    lanes
}
