//! The rotational ladder of CO.

use libm::exp;
use photism_core::constants::{K_B, PLANCK};

use super::co_rates::{AMOUNTS, LN_TYPICAL, SHAPES, TEMPERATURES};
use crate::colliders::Partner;
use crate::species::{Collisions, Level, Line, Species};

const HIGHEST_J: u16 = 40;

/// `E/h = Bx - Dx² + Hx³` with `x = J(J + 1)`, Hz. The constants are fitted to LAMDA's frequencies, to 1e-8.
fn term(j: f64) -> f64 {
    let x = j * (j + 1.0);
    x * (57.635_968_029e9 - x * (183.504_835e3 - x * 0.171_623))
}

/// Einstein's A of J to J - 1, 1/s: a linear rotor's `ν³ μ² J/(2J + 1)`, with a dipole moment μ that falls as the
/// molecule stretches. The constants are fitted to LAMDA's values, to 5e-4.
fn einstein_a(j: f64, frequency: f64) -> f64 {
    let dipole = 1.0 - 1.034_04e-4 * j * j;
    1.411_44e-40 * frequency * frequency * frequency * dipole * dipole * j / (2.0 * j + 1.0)
}

fn collisions(partner: Partner) -> Collisions {
    let pairs: Vec<_> = (1..=HIGHEST_J).flat_map(|upper| (0..upper).map(move |lower| [upper, lower])).collect();
    let mut coefficients = Vec::with_capacity(SHAPES.len() * pairs.len());
    for shapes in &SHAPES {
        for pair in 0..pairs.len() {
            let terms = shapes.iter().zip(&AMOUNTS);
            let sum: f32 = terms.map(|(shape, amounts)| shape * f32::from(amounts[partner as usize][pair])).sum();
            coefficients.push(exp(LN_TYPICAL + f64::from(sum)));
        }
    }
    Collisions { partners: vec![partner], temperatures: TEMPERATURES.map(f64::from).into(), pairs, coefficients }
}

pub(super) fn species(name: &str) -> Species {
    let level = |place: usize| {
        let j = place as f64;
        Level { number: place + 1, energy: term(j) * PLANCK / K_B, weight: 2.0 * j + 1.0 }
    };
    let levels: Vec<_> = (0..=HIGHEST_J.into()).map(level).collect();
    let line = |upper: usize| {
        let j = upper as f64;
        let frequency = term(j) - term(j - 1.0);
        Line::new(&levels, upper, upper - 1, einstein_a(j, frequency), Some(frequency))
    };
    let lines = (1..levels.len()).map(line).collect();
    let collisions = vec![collisions(Partner::ParaH2), collisions(Partner::OrthoH2)];
    Species { name: name.into(), mass_amu: 28.0, levels, lines, collisions }
}
