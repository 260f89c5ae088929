//! The model, and the shielding functions.

use std::ffi::{c_char, c_int};

use photism_calculators::parameters::Changes;
use photism_core::{Model, shielding};

use crate::boundary::{guarded, text, without_traps};

/// The physics and its parameters.
#[derive(Default)]
pub struct photism_model {
    pub(crate) model: Model,
    changes: Changes,
}

/// A model with the default parameters, to be freed with photism_model_free().
#[unsafe(no_mangle)]
pub extern "C" fn photism_model_new() -> *mut photism_model {
    Box::into_raw(Box::default())
}

/// Frees a model. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_model_free(model: *mut photism_model) {
    if !model.is_null() {
        // SAFETY: it came from `photism_model_new`.
        drop(unsafe { Box::from_raw(model) });
    }
}

/// Sets a parameter from text, as in ("h2_formation", "constant") or ("mu_H", "1.36"). No other thread may be using
/// the model meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_model_set(
    model: *mut photism_model,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    guarded(|| {
        // SAFETY: each pointer is null or valid, and the model is this thread's alone.
        let (held, name, value) = unsafe { (model.as_mut(), text("name", name)?, text("value", value)?) };
        let held = held.ok_or("model is null")?;
        held.model = held.changes.set(&name, &value).map_err(|error| error.to_string())?;
        Ok(())
    })
}

/// photism_model_set() for a number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_model_set_number(model: *mut photism_model, name: *const c_char, value: f64) -> c_int {
    let value = without_traps(|| format!("{value:?}\0"));
    // SAFETY: the caller's pointers are passed on, and the value ends in a zero.
    unsafe { photism_model_set(model, name, value.as_ptr().cast()) }
}

/// NaN for a column that is negative.
fn behind(columns: &[f64], share: impl FnOnce() -> f64) -> f64 {
    without_traps(|| if columns.iter().all(|&column| column >= 0.0) { share() } else { f64::NAN })
}

/// The fraction of the Lyman-Werner field that can still dissociate H2 behind N_H2 molecules per cm^2, without the
/// dimming by dust. These three functions give NaN for a negative column.
#[unsafe(no_mangle)]
pub extern "C" fn photism_shielding_h2(N_H2: f64) -> f64 {
    behind(&[N_H2], || shielding::h2(N_H2))
}

/// The fraction that can still ionize carbon behind N_C atoms and N_H2 molecules per cm^2, without the dimming by dust.
#[unsafe(no_mangle)]
pub extern "C" fn photism_shielding_carbon(N_C: f64, N_H2: f64) -> f64 {
    behind(&[N_C, N_H2], || shielding::carbon(N_C, N_H2))
}

/// The fraction of cosmic-ray ionization that is left behind N_H hydrogen nuclei per cm^2.
#[unsafe(no_mangle)]
pub extern "C" fn photism_shielding_cosmic_rays(N_H: f64) -> f64 {
    behind(&[N_H], || shielding::cosmic_rays(N_H.abs()))
}
