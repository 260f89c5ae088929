//! Outflow boundary conditions, on the primitive states of both stages. The mesh supplies periodic and reflecting ones.
//!
//! A ghost cell repeats the last cell's gas and its field along the face. Its field across the face is that through the
//! face itself: any other would put a magnetic charge on the boundary, which the field then pushes, and which makes it
//! grow. At a no-inflow (diode) face the ghost moves outwards as fast as the last cell moves either way, so gas that
//! turns inwards meets a wall.

use std::ops::Range;

use photism_simd::Scalar;

use crate::buffers::{Line, Plane};
use crate::open_face::OpenFace;
use crate::region::{PLM_GHOSTS, Region};
use crate::state::MOTION;

/// Applies them to the predictor's plane `k` at the start of the step. Its ghosts come as copies of the last cells.
pub(crate) fn apply_at_start<S: Scalar>(region: &Region, w: &mut Plane<S>, k: isize) {
    fill_xy_ghosts(region, w, 1);
    for face in region.open_faces[2].iter().flatten().filter(|face| face.has_ghost_at(k)) {
        make_ghost_plane(face, region, w, 1);
    }
}

/// Applies them to the newest of three planes at the half step, the corrector's plane `k`, and to those below it that
/// are its ghosts.
pub(crate) fn apply_at_half_step<S: Scalar>(region: &Region, [lowest, middle, newest]: &mut [Plane<S>; 3], k: isize) {
    let [lower_face, upper_face] = region.open_faces[2];
    match upper_face.filter(|face| face.has_ghost_at(k)) {
        Some(face) => fill_ghost_plane(&face, region, newest, middle),
        None => fill_xy_ghosts(region, newest, PLM_GHOSTS),
    }
    if let Some(face) = lower_face.filter(|face| face.has_ghost_at(k - 1) && !face.has_ghost_at(k)) {
        fill_ghost_plane(&face, region, middle, newest);
        fill_ghost_plane(&face, region, lowest, newest);
    }
}

/// Makes the reconstructed state beyond a no-inflow face the image of that before it, so that no gas leaks in. `wl` and
/// `wr` hold the states at the lower faces of row `j` of plane `k`; along x, `wl` is a column behind.
#[inline(always)]
pub(crate) fn bar_inflow<S: Scalar>(
    face: &OpenFace,
    region: &Region,
    j: isize,
    k: isize,
    wl: &mut [Line<S>],
    wr: &mut [Line<S>],
) {
    // The cell whose lower face it is.
    let index = face.last + (face.outwards + 1) / 2;
    let is_here = if face.axis == 0 { (0..=region.cells[0]).contains(&index) } else { [0, j, k][face.axis] == index };
    if !(face.no_inflow && is_here) {
        return;
    }
    let column = region.column(index);
    let columns = if face.axis == 0 { column..column + 1 } else { region.columns(1, 1) };
    let behind = usize::from(face.axis == 0);
    let v_l = &mut wl[MOTION + face.axis].0;
    let v_r = &mut wr[MOTION + face.axis].0;
    for i in columns {
        if face.outwards < 0 {
            v_l[i - behind] = -v_r[i].abs();
        } else {
            v_r[i] = v_l[i - behind].abs();
        }
    }
}

/// Sets the ghosts along x and y of a plane that is `reach` cells wider than the region.
fn fill_xy_ghosts<S: Scalar>(region: &Region, w: &mut Plane<S>, reach: usize) {
    let variables = region.scheme.layout.variables();
    let rows = region.indices(1, reach);
    for face in region.open_faces[0].iter().flatten() {
        let ghosts = face.ghosts(region.indices(0, reach));
        for j in rows.clone().filter(|_| !ghosts.is_empty()) {
            let columns = region.column(ghosts.start)..region.column(ghosts.end);
            for line in &mut w.row_mut(j)[..variables] {
                let last = line.0[region.column(face.last)];
                line.0[columns.clone()].fill(last);
            }
            make_ghosts(face, region, w.row_mut(j), columns);
        }
    }
    for face in region.open_faces[1].iter().flatten() {
        for j in face.ghosts(rows.clone()) {
            w.copy_row(face.last, j, variables);
            make_ghosts(face, region, w.row_mut(j), region.columns(reach, reach));
        }
    }
}

/// For a face across z: fills a plane of ghosts at the half step from the plane `inner`, which lies next to it.
fn fill_ghost_plane<S: Scalar>(face: &OpenFace, region: &Region, w: &mut Plane<S>, inner: &Plane<S>) {
    let variables = region.scheme.layout.variables();
    for j in region.indices(1, PLM_GHOSTS) {
        w.row_mut(j)[..variables].clone_from_slice(&inner.row(j)[..variables]);
    }
    make_ghost_plane(face, region, w, PLM_GHOSTS);
}

/// For a face across z: turns a copy of the last plane, `reach` cells wider than the region, into ghosts.
fn make_ghost_plane<S: Scalar>(face: &OpenFace, region: &Region, w: &mut Plane<S>, reach: usize) {
    for j in region.indices(1, reach) {
        make_ghosts(face, region, w.row_mut(j), region.columns(reach, reach));
    }
}

/// Turns copies of the last cells, at some `columns` of a row, into ghosts. Ghosts stay as they are.
fn make_ghosts<S: Scalar>(face: &OpenFace, region: &Region, w: &mut [Line<S>], columns: Range<usize>) {
    let layout = region.scheme.layout;
    let outwards = S::from_f64(face.outwards as f64);
    for i in columns {
        if layout.magnetic {
            let half_slope = std::mem::take(&mut w[layout.faces() + 3 + face.axis].0[i]);
            let normal = &mut w[layout.faces() + face.axis].0[i];
            *normal = *normal + outwards * half_slope;
        }
        if face.no_inflow {
            let speed = &mut w[MOTION + face.axis].0[i];
            *speed = speed.copysign(outwards);
        }
    }
}
