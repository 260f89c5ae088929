//! Arrays that describe gas, from a file or from a program: by name, in cgs, and valid.

use std::ops::RangeInclusive;

use photism_calculators::words::suggestion;
use photism_core::constants::{C_LIGHT, M_H};
use photism_mesh::Block;

use crate::case::Case;
use crate::error::Error;
use crate::warning;

/// Fractions may be so far out of their range, as from a code in single precision.
pub(super) const ROUNDING: f64 = 1e-5;
pub(super) const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];
/// The components' names.
pub const MAGNETIC_FIELD: [&str; 3] = ["magnetic_field_x", "magnetic_field_y", "magnetic_field_z"];
/// `density` and `n_H` agree if they differ by less than this share, which allows the proton's mass for the atom's.
const AGREEMENT: f64 = 1e-3;

/// What an array may hold.
pub struct Quantity {
    /// As a snapshot calls it.
    pub name: &'static str,
    /// Empty for a plain number.
    pub unit: &'static str,
    allowed: RangeInclusive<f64>,
    /// For what is allowed.
    words: &'static str,
}

const fn positive(name: &'static str, unit: &'static str) -> Quantity {
    Quantity { name, unit, allowed: f64::MIN_POSITIVE..=1e30, words: "positive and finite" }
}

const fn ratio(name: &'static str) -> Quantity {
    Quantity { name, unit: "", allowed: 0.0..=1e30, words: "finite, and not negative" }
}

const fn speed(name: &'static str) -> Quantity {
    Quantity { name, unit: "cm/s", allowed: -C_LIGHT..=C_LIGHT, words: "slower than light, in cm/s" }
}

const fn field(name: &'static str) -> Quantity {
    Quantity { name, unit: "G", allowed: -1e20..=1e20, words: "finite, in gauss" }
}

/// All that can be given.
pub static QUANTITIES: [Quantity; 15] = [
    Quantity {
        name: "density",
        unit: "g/cm^3",
        allowed: f64::MIN_POSITIVE..=1e-8,
        words: "positive and below 1e-8, in g/cm³; H nuclei per cm³ go by the name n_H",
    },
    positive("n_H", "cm^-3"),
    positive("temperature", "K"),
    positive("pressure", "erg/cm^3"),
    Quantity { name: "x_H2", unit: "", allowed: -ROUNDING..=0.5 + ROUNDING, words: "from 0 to 0.5" },
    Quantity { name: "x_HII", unit: "", allowed: -ROUNDING..=1.0 + ROUNDING, words: "from 0 to 1" },
    ratio("x_e"),
    ratio("z_gas"),
    ratio("z_dust"),
    speed(VELOCITY[0]),
    speed(VELOCITY[1]),
    speed(VELOCITY[2]),
    field(MAGNETIC_FIELD[0]),
    field(MAGNETIC_FIELD[1]),
    field(MAGNETIC_FIELD[2]),
];

impl Quantity {
    /// One of [`QUANTITIES`].
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        QUANTITIES.iter().find(|quantity| quantity.name == name).ok_or_else(|| {
            let hint = suggestion(name, QUANTITIES.iter().map(|quantity| quantity.name));
            Error::Input(format!("cannot set {name:?}: it is no field that gas.file could give{hint}"))
        })
    }

    /// Refuses `values` that cannot be those of a whole grid of `cells`, with x running fastest.
    pub fn require_fit(&self, values: &[f64], cells: [usize; 3]) -> Result<(), Error> {
        let whole = Block { index: 0, origin: [0; 3], cells };
        let checked = if values.len() == whole.count() {
            self.check(values, &whole)
        } else {
            Err(format!("there are {} values for {} cells", values.len(), whole.count()))
        };
        checked.map_err(|cause| Error::Input(format!("cannot set {:?}: {cause}", self.name)))
    }

    /// Names the first of the `values` in a box of `cells` that it may not have.
    fn check(&self, values: &[f64], cells: &Block) -> Result<(), String> {
        let Self { name, allowed, words, .. } = self;
        values.iter().position(|value| !allowed.contains(value)).map_or(Ok(()), |offset| {
            Err(format!("`{name}` is {:e} at {:?}, but must be {words}", values[offset], cells.cell_at(offset)))
        })
    }
}

/// An array that is given.
pub struct Array {
    /// What it holds.
    pub quantity: &'static Quantity,
    /// The unit that it names, from which its reader converts it.
    pub given_unit: Option<String>,
}

/// Gives the values of the array at a place in [`GasArrays::all`], in a box of cells with x running fastest.
pub type ReadArray = Box<dyn Fn(usize, &Block) -> Result<Vec<f64>, Error> + Send + Sync>;

/// The gas at the start, where arrays give it.
pub struct GasArrays {
    /// What messages call them.
    pub origin: String,
    /// In the order of [`QUANTITIES`].
    pub all: Vec<Array>,
    /// The case that wrote them, if they are a snapshot.
    pub snapshot_case: Option<Case>,
    /// Their reader.
    pub read: ReadArray,
}

/// Warns that the arrays `names` of `origin` do not reach the gas.
pub fn warn_left_out(origin: &str, names: &[&str], cause: &str) {
    if !names.is_empty() {
        let verb = if names.len() == 1 { "is" } else { "are" };
        warning!("{origin}: `{}` {verb} left out: {cause}", names.join("`, `"));
    }
}

impl GasArrays {
    /// Of a program's arrays for a whole grid of `cells`, by name and with x running fastest.
    pub fn in_memory(origin: &str, cells: [usize; 3], named: Vec<(String, Vec<f64>)>) -> Result<Self, Error> {
        let checked = named.into_iter().map(|(name, values)| {
            let quantity = Quantity::named(&name)?;
            quantity.require_fit(&values, cells).map(|()| (quantity, values))
        });
        let mut arrays = checked.collect::<Result<Vec<_>, Error>>()?;
        arrays.sort_by_key(|(own, _)| QUANTITIES.iter().position(|quantity| quantity.name == own.name));
        let whole = Block { index: 0, origin: [0; 3], cells };
        Ok(Self {
            origin: origin.into(),
            all: arrays.iter().map(|&(quantity, _)| Array { quantity, given_unit: None }).collect(),
            snapshot_case: None,
            read: Box::new(move |place, block| Ok(whole.part(&arrays[place].1, block))),
        })
    }

    pub(super) fn mistake(&self, cause: impl std::fmt::Display) -> Error {
        Error::Input(format!("cannot read {}: {cause}", self.origin))
    }

    pub(super) fn place_of(&self, name: &str) -> Option<usize> {
        self.all.iter().position(|array| array.quantity.name == name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.place_of(name).is_some()
    }

    /// A block of an array, if that is given.
    pub(super) fn values(&self, name: &str, block: &Block) -> Result<Option<Vec<f64>>, Error> {
        let Some(place) = self.place_of(name) else { return Ok(None) };
        let values = (self.read)(place, block)?;
        self.all[place].quantity.check(&values, block).map_err(|cause| self.mistake(cause))?;
        Ok(Some(values))
    }

    /// H nuclei per cm³, for gas with the mass of `mu_h` H atoms per nucleus.
    pub(super) fn densities(&self, mu_h: f64, block: &Block) -> Result<Option<Vec<f64>>, Error> {
        let counted = self.values("n_H", block)?;
        let Some(mut densities) = self.values("density", block)? else { return Ok(counted) };
        densities.iter_mut().for_each(|density| *density /= mu_h * M_H);
        let mut pairs = densities.iter().zip(counted.iter().flatten()).enumerate();
        match pairs.find(|(_, (weighed, counted))| (*weighed / *counted - 1.0).abs() > AGREEMENT) {
            Some((offset, (weighed, counted))) => Err(self.mistake(format!(
                "`n_H` is {counted:.4e} at {:?}, but `density` makes it {weighed:.4e} with model.mu_H = {mu_h}; \
                 give `density` or `n_H`, not both",
                block.cell_at(offset)
            ))),
            None => Ok(Some(densities)),
        }
    }
}
