//! `gas.file`: a snapshot, or plain HDF5 arrays with a snapshot's names, converted to cgs.

use std::path::Path;

use photism_calculators::names::plain;
use photism_calculators::units;
use photism_calculators::words::{nearest, suggestion};
use photism_core::constants::K_B;
use photism_mesh::Block;
use photism_sim::initial::arrays::{Array, GasArrays, QUANTITIES, Quantity, warn_left_out};
use photism_sim::{Case, Error, remark, warning};

use crate::hdf::arrays::Arrays;
use crate::hdf::encoding::{self, Encoding};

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

/// How the file stores one of the [`QUANTITIES`].
struct Stored {
    quantity: &'static Quantity,
    encoding: Encoding,
    /// The size of its unit, in that of its quantity.
    scale: f64,
}

/// The arrays of the case's file, if it has one. Says which are left out. Collective.
pub fn open(case: &Case) -> Result<Option<GasArrays>, Error> {
    let Some(path) = &case.tables.gas.file else { return Ok(None) };
    let opened = case.grid.team().agree(open_for(path, case.grid.cells()));
    opened.map(Some).map_err(|error| case.mistake("gas.file", error))
}

fn open_for(path: &Path, cells: [usize; 3]) -> Result<GasArrays, Error> {
    let file = Arrays::open(path, &QUANTITIES.each_ref().map(|quantity| quantity.name))?;
    let mut snapshot_case = file.is_own.then(|| file.case()).transpose()?;
    if let Some(case) = snapshot_case.as_mut().filter(|case| case.grid.shear().is_some()) {
        case.grid.slide_to(case.grid.shear_offset_at(file.time()?));
    }
    if let Some(stored) = snapshot_case.as_ref().map(|case| case.grid.cells()).filter(|&stored| stored != cells) {
        return Err(file.mistake(format!("it has {stored:?} cells, but grid.cells is {cells:?}")));
    }
    // A snapshot's n_H follows from its density, by the mass per nucleus of the case that wrote it.
    let is_read = |quantity: &&Quantity| {
        file.has(quantity.name) && !(file.is_own && quantity.name == "n_H" && file.has("density"))
    };
    let all = QUANTITIES.iter().filter(is_read).map(|quantity| Stored::of(&file, quantity, cells));
    let all = all.collect::<Result<Vec<_>, Error>>()?;
    name_the_others(&file)?;
    if all.is_empty() {
        return Err(file.mistake("it has no array with a known name, such as `density`, at its top"));
    }
    Ok(GasArrays {
        origin: path.display().to_string(),
        all: all
            .iter()
            .map(|stored| Array { quantity: stored.quantity, given_unit: stored.encoding.unit.clone() })
            .collect(),
        snapshot_case,
        read: Box::new(move |place, block| all[place].read(&file, block)),
    })
}

impl Stored {
    /// For a grid of these `cells`.
    fn of(file: &Arrays, quantity: &'static Quantity, cells: [usize; 3]) -> Result<Self, Error> {
        if file.is_own {
            return Ok(Self { quantity, encoding: Encoding::default(), scale: 1.0 });
        }
        let name = quantity.name;
        const TRANSPOSE: &str = "; arrays are indexed [x, y, z], so transpose it";
        let stored = file.plain(name)?;
        let shape = stored.shape();
        if shape != cells {
            let hint = if shape.iter().rev().eq(&cells) { TRANSPOSE } else { "" };
            return Err(file.mistake(format!("`{name}` has the shape {shape:?}, but grid.cells is {cells:?}{hint}")));
        }
        let axes = encoding::axis_names(&stored).unwrap_or_default();
        let letters: Vec<char> = axes.iter().filter_map(|axis| axis_letter(axis)).collect();
        if !letters.is_sorted() {
            return Err(file.mistake(format!("`{name}` has the axes [{}]{TRANSPOSE}", axes.join(", "))));
        }
        let encoding = Encoding::of(&stored).map_err(|cause| file.mistake(format!("`{name}`: {cause}")))?;
        let scale = encoding.unit.as_deref().map_or(Ok(1.0), |unit| size_of_unit(unit, quantity));
        let scale = scale.map_err(|cause| file.mistake(format!("the unit of `{name}`: {cause}")))?;
        Ok(Self { quantity, encoding, scale })
    }

    fn read(&self, file: &Arrays, block: &Block) -> Result<Vec<f64>, Error> {
        let name = self.quantity.name;
        let mut values = file.read(name, block)?;
        for (offset, value) in values.iter_mut().enumerate() {
            let missing = |attribute| {
                file.mistake(format!("`{name}` has no value at {:?}, only its {attribute}", block.cell_at(offset)))
            };
            *value = self.encoding.unpack(*value).map_err(missing)? * self.scale;
        }
        Ok(values)
    }
}

/// Remarks on each array that is not read, and refuses one that is surely meant as an array that the file lacks.
fn name_the_others(file: &Arrays) -> Result<(), Error> {
    let path = file.path.display().to_string();
    if file.is_own {
        let (light, cause) = DERIVED[2];
        if light.iter().any(|name| file.has(name)) {
            remark!("{path}: its {} are left out: {cause}", light.join(", "));
        }
        return Ok(());
    }
    let known = QUANTITIES.iter().map(|quantity| quantity.name);
    let has_density = file.has("density") || file.has("n_H");
    let absent =
        known.clone().filter(|name| !if ["density", "n_H"].contains(name) { has_density } else { file.has(name) });
    let is_known =
        |name: &str| known.clone().any(|known| known == name) || DERIVED.iter().any(|(names, _)| names.contains(&name));
    for name in file.names.iter().filter(|name| !is_known(name)) {
        // Coordinates, times and the like.
        if file.plain(name).is_ok_and(|array| array.ndim() < 3) {
            remark!("{path}: {name:?} is unknown, and is left out");
        } else if let Some(meant) = absent.clone().find(|known| is_slip_for(name, known)) {
            return Err(file.mistake(format!("the array {name:?} is unknown; did you mean `{meant}`?")));
        } else {
            warning!("{path}: {name:?} is unknown, and is left out{}", suggestion(name, absent.clone()));
        }
    }
    for (names, cause) in DERIVED {
        warn_left_out(&path, &names.iter().copied().filter(|name| file.has(name)).collect::<Vec<_>>(), cause);
    }
    Ok(())
}

/// The size of the unit `given` to an array.
fn size_of_unit(given: &str, quantity: &Quantity) -> Result<f64, String> {
    units::ratio(given, quantity.unit).or_else(|cause| match quantity.name {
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
    let is_nearest = || nearest(name, QUANTITIES.iter().map(|quantity| quantity.name)) == Some(known);
    spelt == right || OTHER_NAMES.contains(&(&spelt, known)) || is_misspelt && is_nearest()
}
