//! The `spectrum`, `power` and `snr` files of Starburst99, for an instantaneous burst. Their headers tell them apart.

use std::path::{Path, PathBuf};

use photism_core::constants::L_SUN;
use photism_core::starlight::{BINS, Epoch, bin_edge, reduce};

use super::rows::read_rows;
use photism_sim::Error;

/// Per solar mass, in the units of a `Population`.
#[derive(Default)]
pub(super) struct Stars {
    pub epochs: Vec<Epoch>,
    pub winds: Vec<[f32; 3]>,
    pub supernovae: Vec<[f32; 3]>,
}

/// The files of a burst of `suns` solar masses. Where two of a kind cover an age, the one that ends first counts.
pub(super) fn read(paths: &[PathBuf], suns: f64) -> Result<Stars, Error> {
    let mut files = paths.iter().map(|path| read_one(path, suns)).collect::<Result<Vec<_>, _>>()?;
    fn join<T>(files: &mut [Stars], rows: fn(&mut Stars) -> &mut Vec<T>, age: fn(&T) -> f32) -> Vec<T> {
        let mut parts: Vec<Vec<T>> = files.iter_mut().map(|file| std::mem::take(rows(file))).collect();
        parts.sort_by(|a, b| a.last().map_or(0.0, age).total_cmp(&b.last().map_or(0.0, age)));
        let mut joined: Vec<T> = parts.into_iter().flatten().collect();
        joined.dedup_by(|later, earlier| age(later) <= age(earlier));
        joined
    }
    let stars = Stars {
        epochs: join(&mut files, |file| &mut file.epochs, |epoch| epoch.age_myr),
        winds: join(&mut files, |file| &mut file.winds, |row| row[0]),
        supernovae: join(&mut files, |file| &mut file.supernovae, |row| row[0]),
    };
    if stars.epochs.is_empty() {
        Err(Error::Input("--starburst99: none of the files is a spectrum".into()))
    } else {
        Ok(stars)
    }
}

fn read_one(path: &Path, suns: f64) -> Result<Stars, Error> {
    let mut stars = Stars::default();
    // The age in Myr, and erg/s/nm against nm.
    let mut spectra: Vec<(f64, Vec<(f64, f64)>)> = Vec::new();
    let mut last_age = -1.0_f64;
    read_rows(path, 3, |header, numbers| {
        let age = numbers[0] / 1e6;
        // The format writes -15 or -30 for nothing. The bounds keep a solar mass's values within `f32`.
        let value = |column: usize, largest: f64| match numbers.get(column) {
            Some(&log) if log <= -15.0 => Ok(0.0),
            Some(&log) if log - suns.log10() < largest => Ok(10_f64.powf(log) / suns),
            _ => Err(format!("value {} is missing, or is too large for a logarithm", column + 1)),
        };
        if !(last_age.max(0.0)..1e6).contains(&age) {
            return Err(format!("the time {:e} yr is out of range, or before the one above", numbers[0]));
        }
        if header.contains("WIND POWER") {
            stars.winds.push([age, value(1, 54.0)? / L_SUN, value(7, 54.0)? / 1e25].map(|value| value as f32));
        } else if header.contains("SUPERNOVA RATE") {
            stars.supernovae.push([age, value(1, 10.0)? * 1e6, value(2, 54.0)? / L_SUN].map(|value| value as f32));
        } else if header.contains("SPECTRUM") {
            if age > last_age {
                spectra.push((age, Vec::new()));
            }
            let (points, nanometres) = (&mut spectra.last_mut().expect("one was just added").1, 0.1 * numbers[1]);
            if !(1e-4..1e9).contains(&nanometres) {
                return Err(format!("the wavelength {:e} Å is not between 1e-3 and 1e10", numbers[1]));
            }
            if nanometres <= points.last().map_or(0.0, |point| point.0) {
                return Err(format!("the wavelength {} Å is not above the one before", numbers[1]));
            }
            points.push((nanometres, 10.0 * value(2, 54.0)?));
        } else {
            return Err("the header above names no Starburst99 spectrum, wind power or supernova rate".into());
        }
        last_age = age;
        Ok(())
    })?;
    for (age, points) in &spectra {
        let mistake = |cause: &str| Err(Error::Input(format!("{}: the spectrum at {age} Myr {cause}", path.display())));
        if points.len() != spectra[0].1.len() {
            return mistake("has another number of wavelengths than the first; is the file cut short?");
        }
        if points[0].0 > bin_edge(1) || points[points.len() - 1].0 < bin_edge(BINS) {
            return mistake("does not cover 228 to 10,000 Å");
        }
        stars.epochs.push(reduce::epoch(*age, points));
    }
    Ok(stars)
}
