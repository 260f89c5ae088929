//! A supernova's energy and ejecta, put onto the grid.

use photism_core::constants::{M_SUN, MYR};
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, PLAIN};
use photism_mesh::{Boundary, Grid};

use crate::case::Supernova;
use crate::case::schema::ThermalChoice;
use crate::state::State;

/// How many copies of the grid make up the problem that mirrors through `position` stand for.
pub(super) fn copies(grid: &Grid, position: [f64; 3]) -> f64 {
    let is_on = |&(axis, side): &(usize, usize)| {
        grid.boundaries(axis)[side] == Boundary::Reflect && position[axis] == [grid.min(), grid.max()][side][axis]
    };
    f64::from(1 << (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(is_on).count())
}

/// The cells whose centres lie in a supernova's radius, along the grid's active axes.
fn cells_of(grid: &Grid, supernova: &Supernova) -> Vec<[usize; 3]> {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let offset = |i| grid.offset_along(axis, i, supernova.position[axis]);
        let squares = (0..grid.cells()[axis]).map(|i| (i, offset(i).powi(2)));
        squares.filter(|(_, square)| square.sqrt() <= supernova.radius).collect::<Vec<_>>()
    });
    let mut cells = Vec::new();
    for &(k, z_squared) in &zs {
        for &(j, y_squared) in &ys {
            let inside =
                xs.iter().filter(|(_, x_squared)| x_squared + y_squared + z_squared <= supernova.radius.powi(2));
            cells.extend(inside.map(|&(i, _)| [i, j, k]));
        }
    }
    cells
}

/// Returns the energy that the grid gains, erg. It is thermal. The ejecta are ionized, as rich in metals as the gas
/// that they join, and bring no momentum. Collective.
pub(super) fn set_off(state: &mut State, supernova: &Supernova) -> f64 {
    let grid = &state.case.grid;
    let cells = cells_of(grid, supernova);
    let copies = copies(grid, supernova.position);
    let volume = copies * cells.len() as f64 * grid.cell_volume();
    warn_of_overcooling(state, supernova, &cells, volume);
    let per_volume = volume.recip();
    let ejecta = supernova.mass * per_volume;
    let fluid = &mut state.fields.gas.fluid;
    for cell in cells.into_iter().filter(|&cell| grid.owns(cell)) {
        let growth = 1.0 + ejecta / fluid.at(DENSITY, cell);
        (PLAIN..state.eos.layout.faces()).for_each(|scalar| *fluid.at_mut(scalar, cell) *= growth);
        *fluid.at_mut(DENSITY, cell) += ejecta;
        *fluid.at_mut(FRACTIONS + 1, cell) += ejecta;
        *fluid.at_mut(ENERGY, cell) += supernova.energy * per_volume;
    }
    supernova.energy / copies
}

/// Of a supernova whose heat is about to fill these `cells`, which with their mirror images have this `volume`. Collective.
fn warn_of_overcooling(state: &State, supernova: &Supernova, cells: &[[usize; 3]], volume: f64) {
    /// The share of the mass at shell formation that the heat may start in: half of that radius.
    const RESOLVED: f64 = 0.125;
    let case = &state.case;
    if !state.thermal.evolves() || !case.tables.physics.hydro {
        return;
    }
    let n_h = state.densities(cells).iter().sum::<f64>() / cells.len() as f64;
    let mass = n_h * state.eos.mass_per_h * volume;
    // Kim et al. (2023, eq. 64c) at solar metallicity, with the energy's power of Kim & Ostriker (2015).
    let at_shell_formation = 1.7e3 * M_SUN * n_h.powf(-0.27) * (supernova.energy / 1e51).powf(0.87);
    let when = format!("the one at {:.4} Myr", supernova.time / MYR);
    if case.tables.physics.thermal == ThermalChoice::TwoTemperature {
        case.warn("supernova", format!("{when} loses its heat at once, in gas of two temperatures"));
    } else if mass > RESOLVED * at_shell_formation {
        let cause = format!(
            "{when} heats {:.3e} Msun, and its shell would form at {:.3e} Msun, so it radiates its heat before it does \
             its work, and gives too little momentum; use smaller cells or fewer radius_cells",
            mass / M_SUN,
            at_shell_formation / M_SUN
        );
        case.warn("supernova", cause);
    }
}
