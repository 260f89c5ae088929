//! The smooth fits that depend on the temperature alone, tabulated when the crate is compiled.
//!
//! Looking up eight takes as long as two exponentials. Each is a cubic in `ln T` on twelfths of a decade, from 0.1 K up,
//! and above 3 K errs by less than 5e-4; three of H2, the steepest, by less than 2e-3. Past a table's ends it is constant.

use core::f64::consts::LN_10;

use photism_simd::{Pieces, Real};

use crate::chemistry::{carbon, hydrogen};
use crate::cooling::{self, fine_structure};
use crate::heating;
use crate::terms::{ForReactions, Temperature};

const LN_LOWEST: f64 = -LN_10;
/// The fits' kinks, at 10 K and 1000 K, fall between pieces.
const WIDTH: f64 = LN_10 / 12.0;
/// Up to 3.8e4 K, past where hot gas begins; and up to 1e11 K.
const COOL_PIECES: usize = 67;
const ALL_PIECES: usize = 144;

/// Where a piece is sampled. Its ends lie just inside it, so that it sees one side of a step in a fit.
const NODES: [f64; 4] = [1e-12, 0.25, 0.75, 1.0 - 1e-12];

/// The cubics through the `values` at the [`NODES`].
const fn cubics(values: [[f64; 8]; 4]) -> [[f64; 8]; 4] {
    let (mut terms, mut i) = ([[0.0; 8]; 4], 0);
    while i < 8 {
        let a = values[0][i];
        let (b, c, d) = (values[1][i] - a, values[2][i] - a, values[3][i] - a);
        terms[0][i] = a;
        terms[1][i] = 8.0 * b - 8.0 / 3.0 * c + d;
        terms[2][i] = (40.0 * c - 56.0 * b - 16.0 * d) / 3.0;
        terms[3][i] = (32.0 * (b - c) + 16.0 * d) / 3.0;
        i += 1;
    }
    terms
}

/// A static that the compiler fills; or in a browser its first use, since the tables take longer to fetch than to fill.
macro_rules! table {
    ($name:ident: $type:ty = $value:expr) => {
        #[cfg(not(all(target_family = "wasm", feature = "std")))]
        static $name: $type = $value;
        #[cfg(all(target_family = "wasm", feature = "std"))]
        static $name: std::sync::LazyLock<alloc::boxed::Box<$type>> = std::sync::LazyLock::new(|| $value.into());
    };
}

/// The values of `$formula`, which are `$groups` times eight, at the logarithm of a temperature.
macro_rules! tabulated {
    ($formula:ident, $groups:literal, $pieces:ident, $ln_t:expr) => {{
        table!(DOUBLE: [Pieces<f64, 4, $pieces>; $groups] = {
            let (mut groups, mut node) = ([const { Pieces([[[0.0; 8]; 4]; $pieces]) }; $groups], 0);
            while node < 4 * $pieces {
                let (piece, mut group) = (node / 4, 0);
                let values = $formula(LN_LOWEST + WIDTH * (piece as f64 + NODES[node % 4]));
                while group < $groups {
                    let terms = &mut groups[group].0[piece];
                    terms[node % 4] = values[group];
                    if node % 4 == 3 {
                        *terms = cubics(*terms);
                    }
                    group += 1;
                }
                node += 1;
            }
            groups
        });
        table!(SINGLE: [Pieces<f32, 4, $pieces>; $groups] = {
            let (mut groups, mut group) = ([const { Pieces([[[0.0; 8]; 4]; $pieces]) }; $groups], 0);
            while group < $groups {
                groups[group] = DOUBLE[group].narrowed();
                group += 1;
            }
            groups
        });
        let position = $ln_t.polynomial([-LN_LOWEST / WIDTH, 1.0 / WIDTH]).at_least(0.0).at_most($pieces as f64 - 1e-4);
        let mut values = [[position; 8]; $groups];
        for group in 0..$groups {
            values[group] = DOUBLE[group].at(&SINGLE[group], position.floor(), position - position.floor());
        }
        values
    }};
}

const fn for_reactions(ln_t: f64) -> [[f64; 8]; 1] {
    // Outside these ends of pieces, the fits of cold gas do not count.
    let cool = ln_t.min(LN_LOWEST + WIDTH * COOL_PIECES as f64);
    let ([a, b], [c, d, e]) = (carbon::fits(cool), hydrogen::dissociation_fits(cool.max(34.0 * WIDTH)));
    [[
        hydrogen::case_b_fit(ln_t),
        a,
        b,
        c,
        d,
        e,
        cooling::hydrogen::lyman_alpha_fit(ln_t),
        cooling::hydrogen::gaunt_fit(ln_t),
    ]]
}

impl<R: Real> ForReactions<R> {
    #[inline(always)]
    pub fn at(ln_t: R) -> Self {
        let [[case_b, a, b, c, d, e, lyman_alpha, gaunt]] = tabulated!(for_reactions, 1, ALL_PIECES, ln_t);
        Self { case_b, carbon: [a, b], dissociation: [c, d, e], lyman_alpha, gaunt }
    }
}

impl<R: Real> Temperature<R> {
    #[inline(always)]
    pub fn new(kelvin: R) -> Self {
        let ln = kelvin.ln();
        Self { kelvin, ln, sqrt: kelvin.sqrt(), inverse: kelvin.recip(), fits: ForReactions::at(ln) }
    }
}

/// The fits that heat and cool cold gas.
pub(crate) struct ForColdGas<R> {
    pub carbon: [[R; 3]; 3],
    pub oxygen: [[R; 3]; 3],
    pub ionized_carbon: [R; 2],
    pub photoelectric: R,
    pub h2_deexcitation: [R; 2],
}

const fn for_cold_gas(ln_t: f64) -> [[f64; 8]; 3] {
    let ([[a, b, c], [d, e, f], [g, h, i]], [[j, k, l], [m, n, o], [p, q, r]]) =
        (fine_structure::carbon_fits(ln_t), fine_structure::oxygen_fits(ln_t));
    let ([s, t], [v, w]) = (fine_structure::ionized_carbon_fits(ln_t), heating::deexcitation_fits(ln_t));
    [[a, b, c, d, e, f, g, h], [j, k, l, m, n, o, p, q], [i, r, s, t, heating::photoelectric_fit(ln_t), v, w, 0.0]]
}

impl<R: Real> ForColdGas<R> {
    #[inline(always)]
    pub fn at(ln_t: R) -> Self {
        let [[a, b, c, d, e, f, g, h], [j, k, l, m, n, o, p, q], [i, r, s, t, photoelectric, v, w, _]] =
            tabulated!(for_cold_gas, 3, COOL_PIECES, ln_t);
        Self {
            carbon: [[a, b, c], [d, e, f], [g, h, i]],
            oxygen: [[j, k, l], [m, n, o], [p, q, r]],
            ionized_carbon: [s, t],
            photoelectric,
            h2_deexcitation: [v, w],
        }
    }
}

#[cfg(test)]
mod tests {
    use photism_simd::Single;

    use super::*;
    use crate::const_math::{exp, ln};

    #[test]
    fn the_tables_follow_their_formulas_from_3_kelvin_up() {
        for ln_t in (0..5000).map(|i| 1.1 + 0.0048 * f64::from(i)) {
            let ([found], [exact]) = (tabulated!(for_reactions, 1, ALL_PIECES, Single(ln_t)), for_reactions(ln_t));
            for (i, bound) in [1e-4, 1e-4, 2e-3, 2e-3, 2e-3, 1e-4, 1e-4, 1e-4].into_iter().enumerate() {
                assert!((found[i].0 / exact[i] - 1.0).abs() < bound, "{i} at {} K", exp(ln_t));
            }
            let ln_t = ln_t.min(ln(crate::constants::T_HOT));
            let (found, exact) = (tabulated!(for_cold_gas, 3, COOL_PIECES, Single(ln_t)), for_cold_gas(ln_t));
            for (i, (found, exact)) in found.as_flattened().iter().zip(exact.as_flattened()).enumerate() {
                assert!((found.0 - exact).abs() <= 5e-4 * exact, "{i} at {} K", exp(ln_t));
            }
        }
    }
}
