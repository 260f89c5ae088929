//! Users' files: text however it was saved, and arrays.

pub(crate) mod arrays;
mod decimals;
mod ecsv;
mod encoding;
pub(crate) mod gas_arrays;
mod hdf5_file;
mod headings;
mod lines;
mod table;

pub(crate) use headings::split_unit;
pub(crate) use lines::Lines;
pub(crate) use table::TableFile;

/// A finite number, with Fortran's `D` for an exponent or a typeset minus too.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.parse()
        .or_else(|_| text.replace(['D', 'd'], "e").replace('−', "-").parse())
        .ok()
        .filter(|value: &f64| value.is_finite())
}
