//! A cell's gas and the conditions that it sits in.

use photism_simd::{Mask, Real, Scalar, Single};

use crate::Error;
use crate::constants::T_HOT;
use crate::error::{NOT_NEGATIVE, POSITIVE, require};

/// How far the hydrogen fractions may sum from 1, as a host's rounding leaves them.
const SUM_TOLERANCE: f64 = 1e-4;

/// Declares a struct of like fields, with their names in tables and conversions to and from an array.
macro_rules! record {
    ($(#[$meta:meta])* $type:ident[$count:literal] { $($(#[$doc:meta])* $field:ident: $name:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $type<T = f64> {
            $($(#[$doc])* pub $field: T,)*
        }

        impl<T> $type<T> {
            pub(crate) const NAMES: [&'static str; $count] = [$($name),*];

            /// Applies `convert` to each field.
            #[inline(always)]
            pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> $type<U> {
                $type { $($field: convert(self.$field)),* }
            }
            /// Pairs each field with the same one of `other`.
            #[inline(always)]
            pub fn zip<U>(self, other: $type<U>) -> $type<(T, U)> {
                $type { $($field: (self.$field, other.$field)),* }
            }
            /// Borrows each field.
            #[inline(always)]
            pub fn each_ref(&self) -> $type<&T> {
                $type { $($field: &self.$field),* }
            }
            /// Borrows each field mutably.
            #[inline(always)]
            pub fn each_mut(&mut self) -> $type<&mut T> {
                $type { $($field: &mut self.$field),* }
            }
            #[inline(always)]
            pub(crate) fn into_array(self) -> [T; $count] {
                [$(self.$field),*]
            }
        }
    };
}

record! {
    /// What a step changes. Abundances are per H nucleus, and `x_hi + x_hii + 2 x_h2 = 1`.
    ///
    /// `T` is a number for one cell, or a slice in a [`Batch`](crate::Batch).
    Gas[5] {
        /// Temperature, K.
        temperature: "T",
        /// Atomic hydrogen. It is carried since near a star it is too small to get by subtraction.
        x_hi: "x_HI",
        /// Ionized hydrogen.
        x_hii: "x_HII",
        /// Molecular hydrogen, at most 0.5.
        x_h2: "x_H2",
        /// Free electrons. With the temperature they fix the thermal energy, which is what a step starts from; so
        /// a value left from the last step will do, and speeds up the next.
        x_e: "x_e",
    }
}

record! {
    /// What a step holds fixed. Fields `chi_*` are in Draine (1978) fields, after attenuation by dust.
    ///
    /// `T` is a number for one cell, or a [`Column`](crate::Column) in a [`Batch`](crate::Batch).
    #[non_exhaustive]
    Conditions[12] {
        /// H nuclei per cm³.
        n_h: "n_H",
        /// Gas metallicity over solar.
        z_gas: "z_gas",
        /// Dust abundance over solar.
        z_dust: "z_dust",
        /// The photoelectric band (Kim et al. 2023, eq. 7).
        chi_pe: "chi_PE",
        /// The Lyman-Werner band (Kim et al. 2023, eq. 8).
        chi_lw: "chi_LW",
        /// The Lyman-Werner band after self-shielding by H2 (Kim et al. 2023, eq. 53).
        chi_h2: "chi_H2",
        /// The Lyman-Werner band after shielding of C by C and H2.
        chi_c: "chi_C",
        /// The optical light that warms dust.
        chi_opt: "chi_opt",
        /// Primary cosmic-ray ionization rate, 1/s.
        xi_cr: "xi_cr",
        /// Ionizing photons per cm² and second from all directions: the photoionization rate of H over
        /// [`Parameters::sigma_hi`](crate::Parameters::sigma_hi).
        lyc_flux: "the LyC flux",
        /// Velocity gradient, for the escape of CO lines, km/s/pc.
        dvdr: "dvdr",
        /// Heating besides the model's, erg/s per H nucleus, at every temperature. Where it is negative it cools.
        #[cfg_attr(feature = "serde", serde(default))]
        extra_heating: "the extra heating",
    }
}

/// Gas in its conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct State {
    /// The gas.
    pub gas: Gas,
    /// The conditions at its place, after any shielding.
    pub conditions: Conditions,
}

impl State {
    /// The thermal pressure over `K_B`, K/cm³.
    pub fn pressure(&self) -> f64 {
        self.conditions.n_h * self.gas.particles() * self.gas.temperature
    }
}

impl Conditions {
    /// Solar abundances, one unshielded Draine field, `xi_cr` = 2e-16 /s, no ionizing light and 1 km/s/pc.
    pub fn solar_neighbourhood(n_h: f64) -> Self {
        Self {
            n_h,
            z_gas: 1.0,
            z_dust: 1.0,
            chi_pe: 1.0,
            chi_lw: 1.0,
            chi_h2: 1.0,
            chi_c: 1.0,
            chi_opt: 1.0,
            xi_cr: 2e-16,
            lyc_flux: 0.0,
            dvdr: 1.0,
            extra_heating: 0.0,
        }
    }

    /// The same with `chi` in every band, unshielded.
    #[must_use]
    pub fn with_chi(self, chi: f64) -> Self {
        Self { chi_pe: chi, chi_lw: chi, chi_h2: chi, chi_c: chi, chi_opt: chi, ..self }
    }

    /// Names the first value that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        require(self.n_h > 0.0, "n_H", self.n_h, POSITIVE)?;
        require(true, "the extra heating", self.extra_heating, "finite")?;
        not_negative(&Self::NAMES, &Self { extra_heating: 0.0, ..*self }.into_array())
    }
}

impl Gas {
    /// Gas whose other hydrogen is atomic, and whose electrons are those of H+ alone.
    pub fn new(temperature: f64, x_h2: f64, x_hii: f64) -> Self {
        Self { temperature, x_hi: (1.0 - x_hii - 2.0 * x_h2).max(0.0), x_hii, x_h2, x_e: x_hii }
    }

    /// Free particles per H nucleus, so that `P = n_H particles k_B T`.
    #[inline]
    pub fn particles(&self) -> f64 {
        self.map(Single).particles_by_lane().0
    }

    /// Names the first value that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        require(self.temperature > 0.0, "T", self.temperature, POSITIVE)?;
        require((0.0..=0.5 + SUM_TOLERANCE).contains(&self.x_h2), "x_H2", self.x_h2, "from 0 to 0.5")?;
        require((0.0..=1.0 + SUM_TOLERANCE).contains(&self.x_hii), "x_HII", self.x_hii, "from 0 to 1")?;
        not_negative(&Self::NAMES, &self.into_array())?;
        let bound = self.x_hii + 2.0 * self.x_h2;
        require(bound <= 1.0 + SUM_TOLERANCE, "x_HII + 2 x_H2", bound, "at most 1")?;
        let sum = self.x_hi + bound;
        require((sum - 1.0).abs() <= SUM_TOLERANCE, "x_HI + x_HII + 2 x_H2", sum, "1")
    }
}

fn not_negative(names: &[&'static str], values: &[f64]) -> Result<(), Error> {
    names.iter().zip(values).try_for_each(|(name, &value)| require(value >= 0.0, name, value, NOT_NEGATIVE))
}

impl<R: Real> Gas<R> {
    /// [`Gas::particles`] in each lane; helium counts 0.1 (the paper, section 2).
    #[doc(hidden)]
    #[inline(always)]
    pub fn particles_by_lane(&self) -> R {
        self.x_e - self.x_h2 + 1.1
    }

    #[inline(always)]
    pub(crate) fn nuclei(&self) -> R {
        self.x_hi + self.x_hii + self.x_h2 * 2.0
    }

    #[inline(always)]
    pub(crate) fn select(mask: R::Mask, if_true: Self, if_false: Self) -> Self {
        if_true.zip(if_false).map(
            #[inline(always)]
            |(a, b)| R::select(mask, a, b),
        )
    }

    /// `T` times the particles per H nucleus, K: the thermal energy, or the pressure over `n_H k_B`.
    #[inline(always)]
    pub(crate) fn energy(&self) -> R {
        self.temperature * self.particles_by_lane()
    }

    /// The composition that has rates at this temperature: hot gas has no H2.
    #[inline(always)]
    pub(crate) fn with_hot_h2_as_atoms(self) -> Self {
        let lost = self.x_h2.only_if(!self.temperature.below(T_HOT));
        Self { x_hi: self.x_hi + lost * 2.0, x_h2: self.x_h2 - lost, ..self }
    }

    /// In hot gas all H2 becomes H at once. The pressure stays, so the temperature falls, and may leave the hot range.
    #[inline(always)]
    pub(crate) fn dissociated_if_hot(self) -> Self {
        let dissociates = !self.temperature.below(T_HOT) & self.x_h2.above(0.0);
        if !dissociates.any() {
            return self;
        }
        let atomic = self.with_hot_h2_as_atoms();
        let temperature = R::select(dissociates, self.energy() / atomic.particles_by_lane(), self.temperature);
        Self { temperature, ..atomic }
    }

    /// The lanes that pass [`Gas::validate`] and [`Conditions::validate`].
    #[inline(always)]
    pub(crate) fn is_valid_in(&self, conditions: &Conditions<R>) -> R::Mask {
        let (gas, [given @ .., extra_heating]) = (self.into_array(), conditions.into_array());
        let (mut least, mut sum) = (gas[0], gas[0] + extra_heating);
        for i in 1..gas.len() {
            (least, sum) = (least.min(gas[i]), sum + gas[i]);
        }
        for i in 0..given.len() {
            (least, sum) = (least.min(given[i]), sum + given[i]);
        }
        let positive = self.temperature.above(0.0) & conditions.n_h.above(0.0);
        positive & sum.is_finite() & !least.below(0.0) & !(self.nuclei() - 1.0).abs().above(SUM_TOLERANCE)
    }
}

/// Why [`Gas::is_valid_in`] refused a cell.
pub(crate) fn why_invalid<S: Scalar>(gas: Gas<S>, conditions: Conditions<S>) -> Error {
    let checked = conditions.map(S::as_f64).validate().and(gas.map(S::as_f64).validate());
    checked.err().unwrap_or(Error::NotFinite)
}
