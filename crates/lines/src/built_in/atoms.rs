//! The fine structure of C+, C and O.

use crate::colliders::Partner::{self, AtomicHydrogen, Electrons, Helium, OrthoH2, ParaH2, Protons};
use crate::species::{Collisions, Level, Line, Species, WAVENUMBER};

/// The levels that collisions join.
const PAIRS: [[u16; 2]; 3] = [[1, 0], [2, 0], [2, 1]];

pub(super) struct Atom {
    mass_amu: f64,
    /// Energy in 1/cm, and weight.
    levels: &'static [(f64, f64)],
    /// Upper level, lower level, Einstein's A in 1/s, and frequency in GHz.
    lines: &'static [(usize, usize, f64, f64)],
    /// Groups of a temperature in K and the downward rate coefficient of each pair there, in 1e-10 cm³/s.
    collisions: &'static [(Partner, &'static [f32])],
}

impl Atom {
    pub(super) fn species(&self, name: &str) -> Species {
        let level = |(&(energy, weight), number)| Level { number, energy: energy * WAVENUMBER, weight };
        let levels: Vec<_> = self.levels.iter().zip(1..).map(level).collect();
        let line = |&(upper, lower, a, ghz): &(_, _, _, f64)| Line::new(&levels, upper, lower, a, Some(1e9 * ghz));
        let lines = self.lines.iter().map(line).collect();
        let pairs = &PAIRS[..levels.len() * (levels.len() - 1) / 2];
        let table = |&(partner, numbers): &(Partner, &[f32])| {
            let groups = || numbers.chunks(1 + pairs.len());
            Collisions {
                partners: vec![partner],
                temperatures: groups().map(|group| group[0].into()).collect(),
                pairs: pairs.into(),
                coefficients: groups().flat_map(|group| &group[1..]).map(|&k| 1e-10 * f64::from(k)).collect(),
            }
        };
        let collisions = self.collisions.iter().map(table).collect();
        Species { name: name.into(), mass_amu: self.mass_amu, levels, lines, collisions }
    }
}

#[rustfmt::skip]
pub(super) const IONIZED_CARBON: Atom = Atom {
    mass_amu: 12.0,
    levels: &[(0., 2.0), (63.395087, 4.0)],
    lines: &[(1, 0, 2.3e-6, 1900.5369)],
    collisions: &[
        // Lique et al. (2013); Wiesenfeld & Goldsmith (2014).
        (ParaH2, &[
            10., 4.36,   20., 4.53,   50., 4.63,   100., 4.72,   200., 5.13,   300., 5.55,   500., 6.01,
        ]),
        // The same.
        (OrthoH2, &[
            10., 5.29,   20., 5.33,   50., 5.37,   100., 5.45,   200., 5.62,   300., 5.71,   500., 5.79,
        ]),
        // Wilson & Bell (2002).
        (Electrons, &[
            10., 12000.,   20., 8400.,   50., 5300.,   100., 3800.,   316.2, 2100.,   1000., 1200.,   2000., 860.,
            10000., 480.,   20000., 370.,
        ]),
        // Barinovs et al. (2005).
        (AtomicHydrogen, &[
            20., 5.96,   40., 6.79,   60., 7.19,   80., 7.42,   100., 7.58,   140., 7.84,   200., 8.17,
            300., 8.63,   400., 9.02,   600., 9.67,   800., 10.2,   1000., 10.66,   1500., 11.58,   2000., 12.31,
        ]),
    ],
};

/// Frequencies are from Yamamoto & Saito (1991) and Klein et al. (1998), and Einstein coefficients from NIST.
#[rustfmt::skip]
pub(super) const CARBON: Atom = Atom {
    mass_amu: 12.0,
    levels: &[(0., 1.0), (16.41671222, 3.0), (43.4134544, 5.0)],
    lines: &[(1, 0, 7.88e-8, 492.160651), (2, 1, 2.65e-7, 809.34197), (2, 0, 1.81e-14, 1301.50262)],
    collisions: &[
        // Schröder et al. (1991).
        (ParaH2, &[
            10., 0.96, 0.96, 1.8,   20., 1., 0.99, 1.8,   50., 0.77, 0.92, 1.8,   100., 0.67, 0.86, 1.8,
            200., 0.67, 0.85, 1.9,   500., 0.76, 0.96, 2.3,   1000., 0.81, 1., 2.6,   1200., 0.8, 1., 2.6,
        ]),
        // The same.
        (OrthoH2, &[
            10., 0.73, 0.52, 0.92,   20., 0.81, 0.58, 1.1,   50., 0.76, 0.63, 1.3,   100., 0.71, 0.69, 1.5,
            200., 0.71, 0.79, 1.8,   500., 0.8, 1., 2.5,   1000., 0.86, 1.1, 2.8,   1200., 0.85, 1.1, 2.8,
        ]),
        // Johnson, Burke & Kingston (1987).
        (Electrons, &[
            10., 0.81, 1.5, 3.7,   20., 0.98, 1.6, 4.,   50., 1.7, 1.9, 5.2,   100., 2.8, 2.3, 7.,
            200., 5.2, 2.9, 10.,   500., 12., 4.8, 19.,   1000., 20., 9.2, 35.,   10000., 110., 43., 180.,
            20000., 120., 48., 200.,
        ]),
        // Launay & Roueff (1977).
        (AtomicHydrogen, &[
            10., 1.6, 1., 2.3,   20., 1.7, 0.97, 2.4,   50., 1.6, 0.95, 2.6,   100., 1.6, 0.94, 2.9,
            200., 1.7, 1., 3.2,
        ]),
        // Staemmler & Flower (1991).
        (Helium, &[
            10., 0.0849, 0.405, 0.715,   20., 0.135, 0.423, 0.748,   40., 0.159, 0.434, 0.775,
            100., 0.174, 0.442, 0.829,
            150., 0.186, 0.453, 0.883,
        ]),
        // Roueff & Le Bourlot (1990).
        (Protons, &[
            100., 7.6, 3., 23.,   200., 10., 5.5, 39.,   500., 14., 15., 78.,   1000., 18., 26., 110.,
            2000., 21., 39., 130.,
        ]),
    ],
};

/// Frequencies are from Zink et al. (1991), and Einstein coefficients from NIST.
#[rustfmt::skip]
pub(super) const OXYGEN: Atom = Atom {
    mass_amu: 16.0,
    levels: &[(0., 5.0), (158.268741, 3.0), (226.9852492, 1.0)],
    lines: &[(1, 0, 8.91e-5, 4744.77749), (2, 0, 1.34e-10, 6804.84658), (2, 1, 1.75e-5, 2060.06909)],
    collisions: &[
        // Jaquet et al. (1992).
        (ParaH2, &[
            20., 0.89, 1.1, 0.004,   40., 1., 1.9, 0.008,   100., 1.5, 2.4, 0.021,   200., 1.9, 3., 0.052,
            500., 2.5, 3.9, 0.17,   1000., 3.1, 4.6, 0.36,   1500., 3.5, 5., 0.48,
        ]),
        // The same.
        (OrthoH2, &[
            20., 0.8, 0.94, 0.009,   40., 0.95, 1.8, 0.017,   100., 1.4, 2.2, 0.03,   200., 1.8, 2.9, 0.066,
            500., 2.6, 4.1, 0.21,   1000., 3.3, 5., 0.43,   1500., 3.8, 5.6, 0.58,
        ]),
        // Bell et al. (1998).
        (Electrons, &[
            50., 3.4, 3.9, 0.0033,   100., 3.6, 4.3, 0.0077,   500., 3.3, 4.3, 0.041,   1000., 3.1, 4.1, 0.065,
            3000., 3.1, 4.2, 0.11,
        ]),
        // Abrahamsson, Krems & Dalgarno (2007).
        (AtomicHydrogen, &[
            20., 2.6, 0.85, 1.8,   35., 2.8, 2.6, 2.1,   50., 3., 2.7, 2.4,   70., 3.2, 2.9, 3.3,
            100., 3.6, 3.2, 4.4,   150., 4.2, 3.6, 5.8,   200., 4.7, 4.1, 6.8,   250., 5.2, 4.5, 7.6,
            300., 5.6, 4.8, 8.2,   350., 6., 5.1, 8.7,   400., 6.4, 5.4, 9.1,   450., 6.7, 5.7, 9.4,
            500., 7., 5.9, 9.6,   600., 7.6, 6.4, 10.,   700., 8.1, 6.8, 10.,   800., 8.5, 7.1, 10.,
            900., 8.8, 7.4, 11.,   1000., 9.2, 7.6, 11.,
        ]),
        // Chambaud et al. (1980), and E. Roueff.
        (Protons, &[
            100., 100., 100., 10.,
        ]),
    ],
};
