//! A magnetic field that arrays give at the cells' centres.

use photism_hydro::state::{ENERGY, Wall, magnetic};
use photism_mesh::{AXES, Block, Boundary, Field};
use photism_simd::Single;

use super::arrays::{GasArrays, MAGNETIC_FIELD};
use super::solenoidal;
use crate::case::Case;
use crate::error::Error;
use crate::remark;
use crate::state::State;
use crate::state::equation_of_state::GAUSS;

/// The most that freeing a field of its divergence may change it.
const MOST_CLEANED: f64 = 0.1;

/// Makes an error of a cause.
pub(crate) type Refusal<'a> = &'a dyn Fn(String) -> Error;

/// In the fluid's unit. An absent component is the case's. Collective.
fn at_centres(arrays: &GasArrays, case: &Case) -> Result<Field, Error> {
    let mut centres = Field::new(&case.grid.without_shear(), 3);
    let read = |block: Block| {
        for (axis, centres) in centres.block_mut(block.index).chunks_mut(block.count()).enumerate() {
            let (given, uniform) =
                (arrays.values(MAGNETIC_FIELD[axis], &block)?, case.zones[0].field.unwrap_or_default()[axis]);
            centres
                .iter_mut()
                .enumerate()
                .for_each(|(i, value)| *value = given.as_ref().map_or(uniform, |given| given[i]) / GAUSS);
        }
        Ok(())
    };
    case.grid.try_reduce::<(), Error>(case.grid.own_blocks().map(read).collect(), |(), ()| ())?;
    Ok(centres)
}

/// How it meets the grid's mirrors. Collective.
pub(crate) fn walls(arrays: &GasArrays, case: &Case, refusal: Refusal) -> Result<[Wall; 3], Error> {
    if !(0..3).any(|axis| case.grid.boundaries(axis).contains(&Boundary::Reflect)) {
        // So `check` need not hold the field.
        return Ok([Wall::Along; 3]);
    }
    solenoidal::walls(&at_centres(arrays, case)?).map_err(|axis| {
        let name = AXES[axis];
        refusal(format!(
            "a reflecting face of {name} is a mirror, so the field there must lie along it, or along {name}"
        ))
    })
}

/// Three arrays at the centres if the gas stands still, and else six through the faces. Collective.
pub(crate) fn field(arrays: &GasArrays, case: &Case, walls: [Wall; 3], refusal: Refusal) -> Result<Field, Error> {
    let centres = at_centres(arrays, case)?;
    if !case.tables.physics.hydro {
        return Ok(centres);
    }
    let (faces, change) = solenoidal::on_faces(centres, walls);
    let cleaning = format!("freeing its magnetic field of divergence changes it by {:.2}%", 100.0 * change);
    if change.is_nan() || change > MOST_CLEANED {
        return Err(refusal(format!(
            "{cleaning}, and more than 10% is refused; check the order of its axes and components, and grid.boundary"
        )));
    }
    remark!("{}: {cleaning}", arrays.origin);
    Ok(faces)
}

/// Puts such a [`field`] in place of that of magnetized gas, whose thermal energy stays.
pub(crate) fn replace(state: &mut State, field: &Field) {
    let layout = state.eos.layout;
    for block in state.case.grid.own_blocks() {
        let (fluid, cells) = (state.fields.gas.fluid.block_mut(block.index), block.count());
        for offset in 0..cells {
            let energy = |fluid: &[f64]| magnetic(layout.field::<Single<f64>>(fluid, cells, offset)).0;
            fluid[ENERGY * cells + offset] -= energy(fluid);
            for face in 0..layout.variables() - layout.faces() {
                fluid[(layout.faces() + face) * cells + offset] =
                    field.block(block.index)[face % field.variables() * cells + offset];
            }
            fluid[ENERGY * cells + offset] += energy(fluid);
        }
    }
}
