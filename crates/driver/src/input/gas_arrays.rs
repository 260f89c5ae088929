//! The arrays that describe gas, from a snapshot or a plain HDF5 file: by name, in cgs, and valid.

use std::ops::RangeInclusive;
use std::path::Path;

use photism_calculators::names::plain;
use photism_core::constants::{C_LIGHT, K_B, M_H};
use photism_mesh::Block;

use super::arrays::Arrays;
use super::encoding::{self, Encoding};
use crate::error::{nearest, remark, suggestion};
use crate::{Case, Error, units};

/// Fractions may be so far out of their range, as from a code in single precision.
pub(crate) const ROUNDING: f64 = 1e-5;
pub(crate) const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];
pub(crate) const MAGNETIC_FIELD: [&str; 3] = ["magnetic_field_x", "magnetic_field_y", "magnetic_field_z"];
/// `density` and `n_H` agree if they differ by less than this share, which allows the proton's mass for the atom's.
const AGREEMENT: f64 = 1e-3;

/// What an array holds.
pub(crate) struct Quantity {
    /// Empty for a plain number.
    pub unit: &'static str,
    allowed: RangeInclusive<f64>,
    /// For what is allowed.
    words: &'static str,
}

const fn positive(unit: &'static str) -> Quantity {
    Quantity { unit, allowed: f64::MIN_POSITIVE..=1e30, words: "positive and finite" }
}

const DENSITY: Quantity = Quantity {
    unit: "g/cm^3",
    allowed: f64::MIN_POSITIVE..=1e-8,
    words: "positive and below 1e-8, in g/cm³; H nuclei per cm³ go by the name n_H",
};
const RATIO: Quantity = Quantity { unit: "", allowed: 0.0..=1e30, words: "finite, and not negative" };
const SPEED: Quantity = Quantity { unit: "cm/s", allowed: -C_LIGHT..=C_LIGHT, words: "slower than light, in cm/s" };
const FIELD: Quantity = Quantity { unit: "G", allowed: -1e20..=1e20, words: "finite, in gauss" };

static QUANTITIES: [(&str, Quantity); 15] = [
    ("density", DENSITY),
    ("n_H", positive("cm^-3")),
    ("temperature", positive("K")),
    ("pressure", positive("erg/cm^3")),
    ("x_H2", Quantity { unit: "", allowed: -ROUNDING..=0.5 + ROUNDING, words: "from 0 to 0.5" }),
    ("x_HII", Quantity { unit: "", allowed: -ROUNDING..=1.0 + ROUNDING, words: "from 0 to 1" }),
    ("x_e", RATIO),
    ("z_gas", RATIO),
    ("z_dust", RATIO),
    (VELOCITY[0], SPEED),
    (VELOCITY[1], SPEED),
    (VELOCITY[2], SPEED),
    (MAGNETIC_FIELD[0], FIELD),
    (MAGNETIC_FIELD[1], FIELD),
    (MAGNETIC_FIELD[2], FIELD),
];

/// What a snapshot has besides, and why it is not read.
const DERIVED: [(&[&str], &str); 3] = [
    (&["x_HI"], "atomic hydrogen is what `x_H2` and `x_HII` leave, so give those"),
    (&["number_density", "x_CO", "x_CII", "T_dust"], "Photism derives that from the rest of the gas"),
    (
        &["chi_PE", "chi_LW", "chi_H2", "zeta_HI", "xi_cr"],
        "light and cosmic rays come from the case's [background] and sources",
    ),
];

/// Other names, in [`plain`] spelling.
const OTHER_NAMES: [(&str, &str); 6] = [
    ("t", "temperature"),
    ("rho", "density"),
    ("vx", "velocity_x"),
    ("bx", "magnetic_field_x"),
    ("velocity", "velocity_x"),
    ("magneticfield", "magnetic_field_x"),
];

/// An array that the file has.
pub(crate) struct Array {
    pub name: &'static str,
    pub quantity: &'static Quantity,
    encoding: Encoding,
    /// The size of its unit, in that of its quantity.
    scale: f64,
}

impl Array {
    /// The unit that the file names.
    pub fn given_unit(&self) -> Option<&str> {
        self.encoding.unit.as_deref()
    }
}

pub(crate) struct GasArrays {
    file: Arrays,
    pub all: Vec<Array>,
    snapshot_case: Option<Case>,
}

impl GasArrays {
    /// For a grid of these `cells`. Says which of the file's arrays are left out.
    pub fn open(path: &Path, cells: [usize; 3]) -> Result<Self, Error> {
        let file = Arrays::open(path, &QUANTITIES.each_ref().map(|known| known.0))?;
        let snapshot_case = file.is_own.then(|| file.case()).transpose()?;
        if let Some(stored) = snapshot_case.as_ref().map(|case| case.grid.cells()).filter(|&stored| stored != cells) {
            return Err(file.mistake(format!("it has {stored:?} cells, but grid.cells is {cells:?}")));
        }
        let mut arrays = Self { file, all: Vec::new(), snapshot_case };
        for (name, quantity) in &QUANTITIES {
            // A snapshot's n_H follows from its density, by the mass per nucleus of the case that wrote it.
            let is_derived = arrays.file.is_own && *name == "n_H";
            if arrays.file.has(name) && !is_derived {
                arrays.all.push(arrays.array(name, quantity, cells)?);
            }
        }
        arrays.name_the_others()?;
        if arrays.all.is_empty() {
            return Err(arrays.mistake("it has no array with a known name, such as `density`, at its top"));
        }
        Ok(arrays)
    }

    fn array(&self, name: &'static str, quantity: &'static Quantity, cells: [usize; 3]) -> Result<Array, Error> {
        if self.file.is_own {
            return Ok(Array { name, quantity, encoding: Encoding::default(), scale: 1.0 });
        }
        const TRANSPOSE: &str = "; arrays are indexed [x, y, z], so transpose it";
        let stored = self.file.plain(name)?;
        let shape = stored.shape();
        if shape != cells {
            let hint = if shape.iter().rev().eq(&cells) { TRANSPOSE } else { "" };
            return Err(self.mistake(format!("`{name}` has the shape {shape:?}, but grid.cells is {cells:?}{hint}")));
        }
        let axes = encoding::axis_names(&stored).unwrap_or_default();
        let letters: Vec<char> = axes.iter().filter_map(|axis| axis_letter(axis)).collect();
        if !letters.is_sorted() {
            return Err(self.mistake(format!("`{name}` has the axes [{}]{TRANSPOSE}", axes.join(", "))));
        }
        let encoding = Encoding::of(&stored).map_err(|cause| self.mistake(format!("`{name}`: {cause}")))?;
        let scale = encoding.unit.as_deref().map_or(Ok(1.0), |unit| size_of_unit(unit, name, quantity));
        let scale = scale.map_err(|cause| self.mistake(format!("the unit of `{name}`: {cause}")))?;
        Ok(Array { name, quantity, encoding, scale })
    }

    /// Remarks on each array that is not read, and refuses one that is surely meant as an array that the file lacks.
    fn name_the_others(&self) -> Result<(), Error> {
        let path = self.path().display();
        if self.file.is_own {
            let (light, cause) = DERIVED[2];
            if light.iter().any(|name| self.file.has(name)) {
                remark!("{path}: its {} are left out: {cause}", light.join(", "));
            }
            return Ok(());
        }
        let has_density = self.has("density") || self.has("n_H");
        let is_absent = |name: &&str| !if ["density", "n_H"].contains(name) { has_density } else { self.has(name) };
        let absent = QUANTITIES.iter().map(|known| known.0).filter(is_absent);
        let is_derived = |name: &str| DERIVED.iter().any(|derived| derived.0.contains(&name));
        for name in self.file.names.iter().filter(|name| !self.has(name) && !is_derived(name)) {
            // Coordinates, times and the like.
            if self.file.plain(name).is_ok_and(|array| array.ndim() < 3) {
                remark!("{path}: {name:?} is unknown, and is left out");
            } else if let Some(meant) = absent.clone().find(|known| is_slip_for(name, known)) {
                return Err(self.mistake(format!("the array {name:?} is unknown; did you mean `{meant}`?")));
            } else {
                remark!("warning: {path}: {name:?} is unknown, and is left out{}", suggestion(name, absent.clone()));
            }
        }
        DERIVED.iter().for_each(|(names, cause)| self.warn_left_out(names, cause));
        Ok(())
    }

    /// Warns of those of `names` that the file has.
    pub fn warn_left_out(&self, names: &[&str], cause: &str) {
        let names: Vec<&str> = names.iter().copied().filter(|name| self.file.has(name)).collect();
        if !names.is_empty() {
            let verb = if names.len() == 1 { "is" } else { "are" };
            remark!("warning: {}: `{}` {verb} left out: {cause}", self.path().display(), names.join("`, `"));
        }
    }

    pub fn path(&self) -> &Path {
        &self.file.path
    }

    pub fn mistake(&self, cause: impl std::fmt::Display) -> Error {
        self.file.mistake(cause)
    }

    /// The case that wrote the file, if it is a snapshot.
    pub fn snapshot_case(&self) -> Option<&Case> {
        self.snapshot_case.as_ref()
    }

    pub fn has(&self, name: &str) -> bool {
        self.all.iter().any(|array| array.name == name)
    }

    /// A block of an array, if the file has it.
    pub fn read(&self, name: &str, block: &Block) -> Result<Option<Vec<f64>>, Error> {
        let Some(array) = self.all.iter().find(|array| array.name == name) else { return Ok(None) };
        let Quantity { allowed, words, .. } = array.quantity;
        let mut values = self.file.read(name, block)?;
        for (offset, value) in values.iter_mut().enumerate() {
            let missing = |attribute| {
                self.mistake(format!("`{name}` has no value at {:?}, only its {attribute}", block.cell_at(offset)))
            };
            *value = array.encoding.unpack(*value).map_err(missing)? * array.scale;
            if !allowed.contains(value) {
                let cell = block.cell_at(offset);
                return Err(self.mistake(format!("`{name}` is {value:e} at {cell:?}, but must be {words}")));
            }
        }
        Ok(Some(values))
    }

    /// H nuclei per cm³, for gas with the mass of `mu_h` H atoms per nucleus.
    pub fn densities(&self, mu_h: f64, block: &Block) -> Result<Option<Vec<f64>>, Error> {
        let counted = self.read("n_H", block)?;
        let Some(mut densities) = self.read("density", block)? else { return Ok(counted) };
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

/// The size of the unit `given` to the array `name`.
fn size_of_unit(given: &str, name: &str, quantity: &Quantity) -> Result<f64, String> {
    units::ratio(given, quantity.unit).or_else(|cause| match name {
        "pressure" => units::ratio(given, "K/cm^3").map(|over_k| over_k * K_B).map_err(|_| cause),
        "density" if units::ratio(given, "cm^-3").is_ok() => {
            Err(format!("{cause}; H nuclei per volume go by the name n_H"))
        }
        _ => Err(cause),
    })
}

/// The axis that a name such as `x`, `nx` or `X_pc` stands for.
fn axis_letter(name: &str) -> Option<char> {
    let name = name.to_lowercase();
    let is_axis = |letter: &char| name.split('_').any(|word| word.trim_start_matches('n').chars().eq([*letter]));
    ['x', 'y', 'z'].into_iter().find(is_axis)
}

/// Whether `name` can hardly mean anything but `known`. Short names that differ in a letter, as `n_e` and `x_e` or
/// `n_H2` and `n_H` do, are other quantities, and so are longer names such as `density_dm`.
fn is_slip_for(name: &str, known: &str) -> bool {
    let (spelt, right) = (plain(name), plain(known));
    let is_misspelt =
        right.len() >= 7 && !spelt.starts_with(&right) && strsim::damerau_levenshtein(&spelt, &right) == 1;
    let is_nearest = || nearest(name, QUANTITIES.iter().map(|known| known.0)) == Some(known);
    spelt == right || OTHER_NAMES.contains(&(&spelt, known)) || is_misspelt && is_nearest()
}
