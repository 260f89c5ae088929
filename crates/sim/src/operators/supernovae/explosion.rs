//! A planned supernova's energy and ejecta, put onto the grid.

use photism_core::constants::{M_SUN, MYR};
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, PLAIN};

use crate::case::Supernova;
use crate::case::schema::{Injection, ThermalChoice};
use crate::injection::blast::{Blast, Stage};
use crate::injection::sphere::{Member, Sphere, copies};
use crate::state::State;

/// Returns the energy that the grid gains and has yet to radiate, erg. Collective.
pub(super) fn set_off(state: &mut State, supernova: &Supernova) -> f64 {
    let &Supernova { position, energy, mass, radius, method, .. } = supernova;
    if method == Injection::Thermal {
        heat(state, supernova);
    } else {
        let stage = Blast { position, velocity: None, energy, ejecta: mass, radius }.set_off(state);
        if state.case.grid.team().any(stage == Some(Stage::Snowplough)) {
            return 0.0;
        }
    }
    energy / copies(&state.case.grid, position)
}

/// All of the energy is thermal. The ejecta are ionized, as rich in metals as the gas that they join, and bring no
/// momentum. Collective.
fn heat(state: &mut State, supernova: &Supernova) {
    let sphere = Sphere::new(&state.case.grid, &state.case.grid.team(), supernova.position, supernova.radius);
    warn_of_overcooling(state, supernova, &sphere);
    let per_volume = sphere.volume.recip();
    let ejecta = supernova.mass * per_volume;
    let fluid = &mut state.fields.gas.fluid;
    for Member { cell, .. } in sphere.own {
        let growth = 1.0 + ejecta / fluid.at(DENSITY, cell);
        (PLAIN..state.eos.layout.faces()).for_each(|scalar| *fluid.at_mut(scalar, cell) *= growth);
        *fluid.at_mut(DENSITY, cell) += ejecta;
        *fluid.at_mut(FRACTIONS + 1, cell) += ejecta;
        *fluid.at_mut(ENERGY, cell) += supernova.energy * per_volume;
    }
}

/// Of a supernova whose heat is about to fill this `sphere`. Collective.
fn warn_of_overcooling(state: &State, supernova: &Supernova, sphere: &Sphere) {
    /// The share of the mass at shell formation that the heat may start in: half of that radius.
    const RESOLVED: f64 = 0.125;
    let case = &state.case;
    if !(state.thermal.evolves() || state.eos.isothermal.is_some()) || !case.tables.physics.hydro {
        return;
    }
    let [density] = sphere.mean(state, |parcel, _| [parcel.density()]);
    let n_h = density / state.eos.mass_per_h;
    let mass = density * sphere.volume;
    // Kim et al. (2023, eq. 64c) at solar metallicity, with the energy's power of Kim & Ostriker (2015).
    let at_shell_formation = 1.7e3 * M_SUN * n_h.powf(-0.27) * (supernova.energy / 1e51).powf(0.87);
    let when = format!("the one at {:.4} Myr", supernova.time / MYR);
    if case.tables.physics.thermal == ThermalChoice::TwoTemperature {
        case.warn("supernova", format!("{when} loses its heat at once, in gas of two temperatures"));
    } else if state.eos.isothermal.is_some() {
        case.warn("supernova", format!("{when} loses its heat at once, in isothermal gas; use method = \"auto\""));
    } else if mass > RESOLVED * at_shell_formation {
        let cause = format!(
            "{when} heats {:.3e} Msun, and its shell would form at {:.3e} Msun, so it radiates its heat before it does \
             its work, and gives too little momentum; use method = \"auto\", smaller cells or fewer radius_cells",
            mass / M_SUN,
            at_shell_formation / M_SUN
        );
        case.warn("supernova", cause);
    }
}
