//! Draine's `kext_albedo` tables: wavelength in µm, albedo, mean cosine of scattering, extinction in cm² per H
//! nucleus, and absorption per gram of dust.

use std::path::Path;

use photism_core::starlight::{BINS, Grains, bin_edge, reduce};

use super::rows::read_rows;
use photism_sim::Error;

/// Draine's older tables begin at this wavelength, nm, a little inside the first bin.
const LATEST_START: f64 = 10.0;

pub(super) fn read(path: &Path) -> Result<Grains, Error> {
    let mut rows = Vec::new();
    read_rows(path, 5, |_, numbers| {
        let [microns, albedo, cosine, extinction] = [0, 1, 2, 3].map(|i| numbers[i]);
        if !(microns > 0.0
            && (0.0..=1.0).contains(&albedo)
            && cosine.abs() <= 1.0
            && (0.0..1e-15).contains(&extinction))
        {
            return Err(
                "these are not a wavelength in µm, an albedo, a mean cosine and an extinction in cm² per H".into()
            );
        }
        rows.push((1e3 * microns, [1.0 - albedo, 1.0, 1.0 - albedo * cosine].map(|share| share * extinction)));
        Ok(())
    })?;
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ([shortest, longest], [first, last]) = ([rows[0].0, rows[rows.len() - 1].0], [0, BINS].map(bin_edge));
    if shortest > LATEST_START * (1.0 + 1e-9) || longest < last {
        let path = path.display();
        return Err(Error::Input(format!(
            "{path}: its wavelengths run from {shortest} to {longest} nm, but must cover {LATEST_START} to {last} nm"
        )));
    }
    if shortest > first {
        rows.insert(0, (first, rows[0].1));
    }
    Ok([0, 1, 2].map(|kind| reduce::binned(&rows.iter().map(|row| (row.0, row.1[kind])).collect::<Vec<_>>())))
}
