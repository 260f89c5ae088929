//! Piecewise linear reconstruction (PLM) of the primitive variables.

use std::ops::Range;

use photism_simd::Real;

use crate::buffers::{Line, Shifted, vectors};

/// Sets the values on the cells' `lower` and `upper` faces, `w ∓ dw/2`, of each variable that those rows have, but
/// the one that is `unused`. The limiter is van Leer's (1974): `dw = 2 dw_l dw_r / (dw_l + dw_r)` where the two differences agree in sign, else 0.
/// Cells in which `first_order` is positive get no slope.
#[inline(always)]
pub(crate) fn plm<R: Real>(
    cells: &[Line<R::Scalar>],
    [before, after]: [Shifted<R::Scalar>; 2],
    first_order: Option<&Line<R::Scalar>>,
    unused: usize,
    columns: &Range<usize>,
    lower: &mut [Line<R::Scalar>],
    upper: &mut [Line<R::Scalar>],
) {
    for (v, (lower, upper)) in lower.iter_mut().zip(upper).enumerate() {
        if v == unused {
            continue;
        }
        for i in vectors::<R>(columns) {
            let w: R = cells[v].get(i);
            let dw_l = w - before.get::<R>(v, i);
            let dw_r = after.get::<R>(v, i) - w;
            let product = dw_l * dw_r;
            let mut is_sloped = product.above(0.0);
            if let Some(first_order) = first_order {
                is_sloped = is_sloped & !first_order.get::<R>(i).above(0.0);
            }
            let half_slope = (product / (dw_l + dw_r)).only_if(is_sloped);
            lower.set(i, w - half_slope);
            upper.set(i, w + half_slope);
        }
    }
}
