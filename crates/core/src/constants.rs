//! Physical constants and astronomical units, in cgs (CODATA 2018; IAU 2015).

/// Boltzmann's constant, erg/K.
pub const K_B: f64 = 1.380649e-16;
/// The speed of light, cm/s.
pub const C_LIGHT: f64 = 2.99792458e10;
/// Planck's constant, erg s.
pub const PLANCK: f64 = 6.626_070_15e-27;
/// Newton's constant, cm³/g/s².
pub const G: f64 = 6.6743e-8;
/// The radiation constant, erg/cm³/K⁴.
pub const A_RADIATION: f64 = 7.565733e-15;
/// The mass of a hydrogen atom, g.
pub const M_H: f64 = 1.6735575e-24;
/// An electronvolt, erg.
pub const EV: f64 = 1.602176634e-12;
/// A kilometre, cm.
pub const KM: f64 = 1e5;
/// A parsec, cm.
pub const PC: f64 = 3.0856776e18;
/// A Julian year, s.
pub const YEAR: f64 = 3.15576e7;
/// A million years, s.
pub const MYR: f64 = 1e6 * YEAR;
/// The Sun's mass, g.
pub const M_SUN: f64 = 1.98841e33;
/// The Sun's luminosity, erg/s.
pub const L_SUN: f64 = 3.828e33;

/// The gas's adiabatic index.
pub const GAMMA: f64 = 5.0 / 3.0;
/// Mean intensity of the Draine (1978) field in the photoelectric band, 110.8 to 206.6 nm, erg/s/cm²/sr
/// (Kim et al. 2023, eq. 9).
pub const DRAINE_J_PE: f64 = 1.8e-4;
/// Mean intensity of the Draine field in the Lyman-Werner band, 91.2 to 110.8 nm, erg/s/cm²/sr (Kim et al. 2023, eq. 10).
pub const DRAINE_J_LW: f64 = 3e-5;
/// Habing (1968) fields in one Draine field.
pub const HABING_PER_DRAINE: f64 = 1.7;

/// An electronvolt over `K_B`. Inside the crate, energies are in kelvin, which keeps them in the range of `f32`.
pub(crate) const EV_IN_K: f64 = EV / K_B;
/// The passage to hot gas, K (the paper, section 4): electrons follow collisional ionization equilibrium from the
/// first temperature up, and H2 and the cold processes end at the second.
pub(crate) const T_HOT_ELECTRONS: f64 = 2e4;
pub(crate) const T_HOT: f64 = 3.5e4;
