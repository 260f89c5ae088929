//! One stage of the integrator: from primitive states to the change of the conserved ones.
//!
//! A stage climbs through its box a plane at a time, and through each plane a row at a time. It remembers the last
//! face along y and z, and so reconstructs each cell and solves each face once.

use std::mem::swap;
use std::ops::Range;

use photism_simd::Real;

use crate::boundary::OpenFaces;
use crate::induction::Induction;
use crate::line::{Line, Plane, Row, Shifted, neighbours, row, vectors};
use crate::riemann::Faces;
use crate::state::Layout;
use crate::{Riemann, Scheme, reconstruct, shocks};

/// The box of cells that a stage updates, and how.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub scheme: &'a Scheme,
    pub cells: [isize; 3],
    pub active: [bool; 3],
    /// The stage's time over a cell's sides.
    pub factors: [f64; 3],
    /// Whether the pressure is advanced on its own too.
    pub thermal: bool,
    /// Whether the states have one more variable, which marks the cells that take a first-order step.
    pub marked: bool,
    pub open_faces: OpenFaces,
}

impl Shape<'_> {
    /// Where lines hold the cells along x, with so many more on each side. The most used range is aligned.
    #[inline(always)]
    pub fn along_x(&self, before: usize, after: usize) -> Range<usize> {
        let (first, active) = (8 + usize::from(self.scheme.layout.magnetic), usize::from(self.active[0]));
        first - before * active..first + self.cells[0] as usize + after * active
    }

    /// The indices along `axis`, with so many more on each side.
    #[inline(always)]
    pub fn along(&self, axis: usize, more: isize) -> Range<isize> {
        let more = if self.active[axis] { more } else { 0 };
        -more..self.cells[axis] + more
    }

    #[inline(always)]
    fn fluxes(&self) -> usize {
        self.scheme.layout.faces() + if self.thermal { 2 } else { 0 }
    }
}

/// What a stage does to a row of cells.
pub(crate) struct Change<'a> {
    /// To the variables before the field; then, if [`Shape::thermal`], by the fluxes of volume and of pressure.
    pub fluid: &'a [Line],
    /// To the field through the faces.
    pub faces: &'a [Line],
    /// Positive in the cells that lie in a shock. Only the second stage sets it, and only with [`Shape::thermal`].
    pub in_shock: &'a Line,
}

/// What a row leaves to the one above it.
struct Pending {
    /// By the fluxes along x and y.
    change: Row,
    /// Through its lower face.
    flux: Row,
    /// On its upper face.
    state: Row,
}

/// A stage's scratch, for boxes of up to some number of rows.
pub(crate) struct Stage {
    pending: Vec<Pending>,
    /// Through the lower faces along each axis, of the last row and of this one.
    fluxes: [[Row; 3]; 2],
    lower: Row,
    upper: Row,
    last_upper: Row,
    normal: Line,
    /// In the last plane and in this one.
    shocks: [Plane; 2],
    induction: Induction,
    face_changes: Row,
}

impl Stage {
    pub fn new(layout: Layout, rows: usize) -> Self {
        let (flux, state) = (|| row(layout.faces() + 2), || row(layout.faces() + 3 * usize::from(layout.magnetic)));
        Self {
            pending: (0..rows + 2).map(|_| Pending { change: flux(), flux: flux(), state: state() }).collect(),
            fluxes: [(); 2].map(|()| [flux(), flux(), flux()]),
            lower: state(),
            upper: state(),
            last_upper: state(),
            normal: Line::default(),
            shocks: [(); 2].map(|()| Plane::new(rows, shocks::IN_SHOCK + 1)),
            induction: Induction::new(if layout.magnetic { rows } else { 0 }),
            face_changes: row(6),
        }
    }

    /// Solves the lower faces of plane `k`, and hands `finish` each row of the plane below. `planes` lie below, at and
    /// above `k`; only a `LINEAR` stage reads the last. `k` runs from -1, or 0 if z is trivial, to the number of planes.
    ///
    /// The states hold the field at the cell's centre, then half its rise from face to face.
    #[inline(always)]
    pub fn climb<R: Real<Scalar = f64>, const MAGNETIC: bool, const LINEAR: bool>(
        &mut self,
        shape: &Shape,
        k: isize,
        planes: [&Plane; 3],
        mut finish: impl FnMut(isize, Change),
    ) {
        self.shocks.swap(0, 1);
        self.induction.climb();
        if LINEAR && shape.along(2, 1).contains(&k) {
            for j in shape.along(1, 1) {
                shocks::sense::<R, MAGNETIC>(shape, planes, j, self.shocks[1].row_mut(j));
                if shape.thermal {
                    shocks::detect::<R>(shape, planes, j, &mut self.shocks[1].row_mut(j)[shocks::IN_SHOCK]);
                }
            }
        }
        // An edge needs the faces of the cells around the box too.
        let in_plane = shape.along(2, MAGNETIC.into()).contains(&k);
        for j in shape.along(1, 1).start..shape.cells[1] + 1 {
            let in_row = shape.along(1, MAGNETIC.into()).contains(&j);
            self.fluxes.swap(0, 1);
            for axis in 0..3 {
                if shape.active[axis] && (in_row || axis == 1) && (in_plane || axis == 2) {
                    self.solve::<R, MAGNETIC, LINEAR>(shape, [j, k], planes, axis);
                }
            }
            if MAGNETIC && in_row && in_plane {
                self.induction.at_centres::<R>(shape, j, planes[1].row(j));
                if j >= 0 && k >= 0 {
                    self.induction.on_edges::<R>(shape, j);
                }
            }
            if j < 1 || k < 0 {
                continue;
            }
            let ([last, this], pending) = (&mut self.fluxes, &mut self.pending[j as usize]);
            if k >= 1 {
                if shape.active[2] {
                    let (lower, upper) = (Shifted(&pending.flux, 0), Shifted(&last[2], 0));
                    add_flow::<R, 1>(shape, [(lower, upper, shape.factors[2])], true, &mut pending.change);
                }
                if MAGNETIC {
                    self.induction.curl::<R>(shape, j - 1, &mut self.face_changes);
                }
                let in_shock = &self.shocks[0].row(j - 1)[shocks::IN_SHOCK];
                finish(j - 1, Change { fluid: &pending.change, faces: &self.face_changes, in_shock });
            }
            swap(&mut pending.flux, &mut last[2]);
            if k < shape.cells[2] {
                let x = (Shifted(&last[0], 0), Shifted(&last[0], 1), shape.factors[0]);
                let y = (Shifted(&last[1], 0), Shifted(&this[1], 0), shape.factors[1]);
                match shape.active {
                    [true, true, _] => add_flow::<R, 2>(shape, [x, y], false, &mut pending.change),
                    [false, false, _] => add_flow::<R, 0>(shape, [], false, &mut pending.change),
                    [has_x, ..] => add_flow::<R, 1>(shape, [if has_x { x } else { y }], false, &mut pending.change),
                }
            }
        }
    }

    /// Reconstructs row `j` along `axis`, and solves its lower faces if they belong to the box.
    #[inline(always)]
    fn solve<R: Real<Scalar = f64>, const MAGNETIC: bool, const LINEAR: bool>(
        &mut self,
        shape: &Shape,
        [j, k]: [isize; 2],
        planes: [&Plane; 3],
        axis: usize,
    ) {
        let (layout, margin) = (shape.scheme.layout, usize::from(MAGNETIC || axis == 0));
        let (cells, around) = (Shifted(planes[1].row(j), 0), neighbours(planes, j, axis));
        let range = shape.along_x(if axis == 0 { 0 } else { margin }, margin);
        let last_upper = if axis == 2 { &mut self.pending[(j + 1) as usize].state } else { &mut self.last_upper };
        let mut sides = [around[0], cells];
        if LINEAR {
            let flat = if shape.marked { Some(&cells.0[layout.variables()]) } else { None };
            let states = [&mut *self.lower, &mut *self.upper];
            reconstruct::faces::<R>(cells.0, around, flat, &shape.along_x(margin, margin), states);
            if axis > 0 {
                swap(last_upper, &mut self.upper);
            }
            for face in shape.open_faces[axis].iter().flatten() {
                face.bar_inflow(shape, [j, k], &mut self.upper, &mut self.lower);
            }
            sides = [Shifted(&self.upper, around[0].1), Shifted(&self.lower, 0)];
        }
        if [0, j, k][axis] < 0 {
            return;
        }
        if MAGNETIC {
            let (centre, rise) = (layout.faces() + axis, layout.faces() + 3 + axis);
            for i in vectors::<R>(&range) {
                let from_left = around[0].get::<R>(centre, i) + around[0].get::<R>(rise, i);
                self.normal.set(i, (from_left + (cells.get::<R>(centre, i) - cells.get::<R>(rise, i))) * 0.5);
            }
        }
        let [below, here] = &self.shocks;
        let smooths = LINEAR && shape.scheme.riemann != Riemann::Hlle;
        let faces = Faces {
            axis,
            range,
            sides,
            normal: &self.normal,
            shocks: smooths.then_some([neighbours([below, here, here], j, axis)[0], Shifted(here.row(j), 0)]),
            thermal: shape.thermal,
            fluxes: &mut self.fluxes[1][axis],
            electric: if MAGNETIC { self.induction.on_faces(j, axis) } else { &mut [] },
        };
        faces.solve::<MAGNETIC>(shape.scheme);
    }
}

/// Sets `changes` to the net flow through some pairs of lower and upper faces, each times its factor, or adds that.
#[inline(always)]
fn add_flow<R: Real<Scalar = f64>, const AXES: usize>(
    shape: &Shape,
    flows: [(Shifted, Shifted, f64); AXES],
    keep: bool,
    changes: &mut [Line],
) {
    let range = shape.along_x(0, 0);
    for (v, change) in changes[..shape.fluxes()].iter_mut().enumerate() {
        for i in vectors::<R>(&range) {
            let mut sum = if keep { change.get(i) } else { R::splat(-0.0) };
            for (lower, upper, factor) in flows {
                sum = sum + (lower.get::<R>(v, i) - upper.get::<R>(v, i)) * factor;
            }
            change.set(i, sum);
        }
    }
}
