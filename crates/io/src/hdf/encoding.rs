//! What a plain array's attributes say of its numbers: their unit, their axes, and the packing and missing values of
//! the CF conventions (sections 2.5.1 and 8.1), which netCDF files follow.

use hdf5::types::{FixedAscii, FixedUnicode, TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{Attribute, Dataset};

use super::open::in_plain_words;

/// The attributes that may hold a unit, in any letter case.
const UNIT_ATTRIBUTES: [&str; 4] = ["units", "unit", "field_units", "bunit"];
const LONGEST_TEXT: usize = 256;

#[derive(Default)]
pub(crate) struct Encoding {
    pub unit: Option<String>,
    scale_factor: Option<f64>,
    add_offset: Option<f64>,
    /// The stored numbers that stand for no value, each with its attribute.
    missing: Vec<(f64, &'static str)>,
    /// What a negative integer lacks, where unsigned ones are stored as signed.
    wrap: f64,
}

impl Encoding {
    pub fn of(array: &Dataset) -> Result<Self, String> {
        let names = array.attr_names().map_err(|error| in_plain_words(&error))?;
        let mistake = |name: &str, kind: &str| format!("its attribute `{name}` is not {kind}");
        let numbers = |name: &str| match names.iter().find(|found| *found == name) {
            Some(_) => {
                array.attr(name).and_then(|found| found.read_raw::<f64>()).map_err(|_| mistake(name, "a number"))
            }
            None => Ok(Vec::new()),
        };
        let number = |name: &str| match numbers(name)?[..] {
            [] => Ok(None),
            [value] if value.is_finite() => Ok(Some(value)),
            _ => Err(mistake(name, "one finite number")),
        };
        let mut encoding =
            Self { scale_factor: number("scale_factor")?, add_offset: number("add_offset")?, ..Self::default() };

        let stored = array.dtype().map_err(|error| in_plain_words(&error))?;
        for name in ["_FillValue", "missing_value"] {
            // An attribute may have more digits than its array.
            let rounded = |value: f64| if stored.is::<f32>() { f64::from(value as f32) } else { value };
            encoding.missing.extend(numbers(name)?.into_iter().map(|value| (rounded(value), name)));
        }
        if array.attr("_Unsigned").and_then(|found| texts(&found)).is_ok_and(|texts| texts == ["true"]) {
            encoding.wrap = 256_f64.powi(stored.size() as i32);
        }
        for name in names.iter().filter(|name| UNIT_ATTRIBUTES.iter().any(|known| known.eq_ignore_ascii_case(name))) {
            let units = array.attr(name).and_then(|found| texts(&found)).map_err(|_| mistake(name, "text"))?;
            for unit in units.into_iter().filter(|unit| !unit.is_empty()) {
                let first = encoding.unit.get_or_insert_with(|| unit.clone());
                if *first != unit {
                    return Err(format!("its attributes give two units, `{first}` and `{unit}`"));
                }
            }
        }
        Ok(encoding)
    }

    /// The value that a `stored` number stands for, in [`Self::unit`], or the attribute that marks it as missing.
    pub fn unpack(&self, stored: f64) -> Result<f64, &'static str> {
        if let Some(missing) = self.missing.iter().find(|missing| missing.0 == stored) {
            return Err(missing.1);
        }
        let stored = if stored < 0.0 { stored + self.wrap } else { stored };
        let scaled = stored * self.scale_factor.unwrap_or(1.0);
        Ok(self.add_offset.map_or(scaled, |offset| scaled + offset))
    }
}

/// The names of an array's axes, where h5py's labels or netCDF's dimensions give them.
pub(crate) fn axis_names(array: &Dataset) -> Option<Vec<String>> {
    if let Ok(labels) = array.attr("DIMENSION_LABELS").and_then(|labels| texts(&labels)) {
        return Some(labels);
    }
    let numbers = array.attr("_Netcdf4Coordinates").ok()?.read_raw::<i64>().ok()?;
    let file = array.file().ok()?;
    let names = file.member_names().ok()?;
    let number_of = |name: &str| {
        let dimension = file.dataset(name).ok().filter(|dimension| dimension.ndim() == 1)?;
        dimension.attr("CLASS").and_then(|_| dimension.attr("_Netcdf4Dimid")?.read_scalar::<i64>()).ok()
    };
    numbers.into_iter().map(|number| names.iter().find(|name| number_of(name) == Some(number)).cloned()).collect()
}

/// An attribute's strings of any kind, or its numbers in words.
fn texts(attribute: &Attribute) -> hdf5::Result<Vec<String>> {
    fn read<T: hdf5::H5Type>(attribute: &Attribute, bytes: fn(&T) -> &[u8]) -> hdf5::Result<Vec<String>> {
        Ok(attribute.read_raw::<T>()?.iter().map(|text| String::from_utf8_lossy(bytes(text)).trim().into()).collect())
    }
    if attribute.space()?.is_null() {
        return Ok(Vec::new());
    }
    match attribute.dtype()?.to_descriptor()? {
        TypeDescriptor::VarLenAscii => read(attribute, VarLenAscii::as_bytes),
        TypeDescriptor::VarLenUnicode => read(attribute, VarLenUnicode::as_bytes),
        TypeDescriptor::FixedAscii(_) => read(attribute, FixedAscii::<LONGEST_TEXT>::as_bytes),
        TypeDescriptor::FixedUnicode(_) => read(attribute, FixedUnicode::<LONGEST_TEXT>::as_bytes),
        _ => Ok(attribute.read_raw::<f64>()?.iter().map(f64::to_string).collect()),
    }
}
