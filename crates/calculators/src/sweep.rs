//! Combinations of the conditions outside the gas.

use photism_core::constants::{KM, PC};
use photism_core::{Conditions, Model};

use crate::units::{MAX_VALUES, Values};
use crate::words::short;
use crate::{Calculator, Error, columns};

/// The options' values where none is given, as users write them.
#[expect(missing_docs, reason = "each is named for its option")]
pub mod defaults {
    pub const CHI: &str = "1";
    pub const XI_CR: &str = "2e-16";
    pub const Z: &str = "1";
    pub const ZETA_HI: &str = "0";
    pub const DVDR: &str = "1";
    pub const EQUILIBRIUM_N: &str = "1e-2:1e6:161";
    pub const PDR_COLUMN: &str = "1e22";
    pub const COOLING_T: &str = "1e3:1e9:301";
    pub const COOLING_N: &str = "1";
}

/// The conditions outside the gas, in cgs. Every combination is solved.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The far-ultraviolet field, in Draine fields.
    pub chi: Values,
    /// The primary cosmic-ray ionization rate.
    pub xi_cr: Values,
    /// Metals and dust together, over solar.
    pub z: Values,
    /// Metals in the gas, in place of `z`.
    pub z_gas: Option<Values>,
    /// Dust, in place of `z`.
    pub z_dust: Option<Values>,
    /// The photoionization rate of H.
    pub zeta_hi: Values,
    /// The velocity gradient.
    pub dvdr: f64,
}

/// One combination of a sweep.
pub struct Setting {
    /// The conditions before any shielding.
    pub outside: Conditions,
    /// The photoionization rate of H, 1/s.
    pub zeta_hi: f64,
    /// The values that differ among the combinations.
    pub label: String,
    /// All of its values.
    pub description: String,
}

/// The columns that tell a sweep's combinations apart where shielding changes `chi_PE` and `xi_cr`.
pub(crate) const OUTSIDE: [&str; 2] = ["chi_0", "xi_cr_0"];
/// The columns that name the combination, in a table with one row for each.
pub(crate) const SETTING: [&str; 5] = [OUTSIDE[0], OUTSIDE[1], "z_gas", "z_dust", "zeta_HI"];

impl Setting {
    /// The values of [`OUTSIDE`].
    pub(crate) fn unshielded(&self) -> [f64; 2] {
        [self.outside.chi_pe, self.outside.xi_cr]
    }

    /// The values of [`SETTING`].
    pub(crate) fn values(&self) -> [f64; 5] {
        [self.outside.chi_pe, self.outside.xi_cr, self.outside.z_gas, self.outside.z_dust, self.zeta_hi]
    }
}

impl Sweep {
    /// Every combination with `densities`, the last option changing fastest. Each is to make `rows` rows.
    pub fn settings(&self, model: &Model, densities: Option<&Values>, rows: usize) -> Result<Vec<Setting>, Error> {
        let both = (self.z_gas.is_none() || self.z_dust.is_none()).then_some(&self.z);
        let axes = [
            ("n", densities),
            ("χ", Some(&self.chi)),
            ("ξ", Some(&self.xi_cr)),
            ("Z", both),
            ("Z gas", self.z_gas.as_ref()),
            ("Z dust", self.z_dust.as_ref()),
            ("ζ", Some(&self.zeta_hi)),
        ];
        let lengths = axes.map(|(_, values)| values.map_or(1, |values| values.0.len()));
        let count = lengths.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
        if count.saturating_mul(rows) > MAX_VALUES {
            return Err(Error::Input(format!(
                "these options make more than {MAX_VALUES} rows; split them over several parts"
            )));
        }
        let setting = |number: usize| {
            let place = |axis: usize| number / lengths[axis + 1..].iter().product::<usize>() % lengths[axis];
            let chosen: [Option<f64>; 7] = std::array::from_fn(|axis| axes[axis].1.map(|values| values.0[place(axis)]));
            let [n_h, chi, xi_cr, _, z_gas, z_dust, zeta_hi] = chosen.map(|value| value.or(chosen[3]).unwrap_or(1.0));
            let mut outside =
                Conditions::solar_neighbourhood(if densities.is_some() { n_h } else { 1.0 }).with_chi(chi);
            (outside.xi_cr, outside.z_gas, outside.z_dust, outside.dvdr) = (xi_cr, z_gas, z_dust, self.dvdr * PC / KM);
            outside.lyc_flux = columns::lyc_flux(model, zeta_hi).map_err(Error::Input)?;
            let words = |shown: &dyn Fn(usize) -> bool| {
                let word = |axis: usize| Some(format!("{} = {}", axes[axis].0, short(chosen[axis]?)));
                (0..axes.len()).filter(|&axis| shown(axis)).filter_map(word).collect::<Vec<_>>().join(", ")
            };
            Ok(Setting { outside, zeta_hi, label: words(&|axis| lengths[axis] > 1), description: words(&|_| true) })
        };
        (0..count).map(setting).collect()
    }
}

impl Calculator {
    /// Each setting's result, or the first one's error with the values that it met.
    pub(crate) fn solve_each<T: Send>(
        &self,
        settings: &[Setting],
        solve: impl Fn(&Setting) -> Result<T, photism_core::Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.threads.try_map(settings, |setting| {
            solve(setting).map_err(|cause| Error::of_core(cause, format!("{cause}, with {}", setting.description)))
        })
    }
}
