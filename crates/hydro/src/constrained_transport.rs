//! Constrained transport (CT) of the face-centred field, after Gardiner & Stone (2005).
//!
//! The induction equation (Kim et al. 2023, equation 4) is `∂B/∂t = -∇×E`, with the EMF `E = -v × B`. The Riemann
//! solver gives `E` on the faces; from there it is brought to the cells' edges (the *corner EMF*), and its circulation
//! around each face changes the field through that. So `∇·B` keeps its value.

use std::mem::swap;
use std::ops::Range;

use photism_simd::{Real, Scalar};

use crate::buffers::{Line, Plane, Shifted, get, vectors};
use crate::region::Region;
use crate::state::{Layout, MOTION};

/// The line of the EMF's `component` on the lower faces along `axis`.
#[inline(always)]
const fn on_face(axis: usize, component: usize) -> usize {
    3 * axis + component
}

/// The line of the mass flux through those faces. It takes the place of the normal component, which is not needed.
#[inline(always)]
const fn mass_flux(axis: usize) -> usize {
    on_face(axis, axis)
}

/// The first line of the cell-centred EMF, after those of the faces.
const CENTRE: usize = 9;

/// The plane that a stage is at, and the one below it.
struct TwoPlanes<S>([Plane<S>; 2]);

impl<S: Scalar> TwoPlanes<S> {
    fn new(rows: usize, variables: usize) -> Self {
        Self([(); 2].map(|()| Plane::new(rows, variables)))
    }

    fn next_plane(&mut self) {
        let [below, here] = &mut self.0;
        swap(below, here);
    }

    /// Row `j` of the upper plane.
    #[inline(always)]
    fn row_mut(&mut self, j: isize) -> &mut [Line<S>] {
        self.0[1].row_mut(j)
    }

    /// The cells at an offset from those of that row.
    #[inline(always)]
    fn offset(&self, j: isize, [di, dj, dk]: [isize; 3]) -> Shifted<'_, S> {
        Shifted { row: self.0[(1 + dk) as usize].row(j + dj), shift: di }
    }
}

/// A stage's EMFs.
pub(crate) struct Emf<S> {
    faces_and_centres: TwoPlanes<S>,
    /// Each component on the cells' lower edge along its own axis.
    corners: TwoPlanes<S>,
}

impl<S: Scalar> Emf<S> {
    pub fn new(rows: usize) -> Self {
        Self { faces_and_centres: TwoPlanes::new(rows, CENTRE + 3), corners: TwoPlanes::new(rows, 3) }
    }

    pub fn next_plane(&mut self) {
        self.faces_and_centres.next_plane();
        self.corners.next_plane();
    }

    /// Where the Riemann solver puts the EMF and the mass flux of the lower faces of row `j`.
    #[inline(always)]
    pub fn on_faces_mut(&mut self, j: isize, axis: usize) -> &mut [Line<S>] {
        &mut self.faces_and_centres.row_mut(j)[on_face(axis, 0)..][..3]
    }

    /// Sets `E = -v × B` at the centres of row `j`, whose primitive states are `w`.
    #[inline(always)]
    pub fn compute_cell_centred<R: Real>(&mut self, region: &Region, j: isize, w: &[Line<R::Scalar>]) {
        let emf = &mut self.faces_and_centres.row_mut(j)[CENTRE..][..3];
        for i in vectors::<R>(&region.columns(1, 1)) {
            let v: [R; 3] = get(&w[MOTION..], i);
            let b: [R; 3] = get(&w[region.scheme.layout.faces()..], i);
            for c in 0..3 {
                emf[c].set(i, v[(c + 2) % 3] * b[(c + 1) % 3] - v[(c + 1) % 3] * b[(c + 2) % 3]);
            }
        }
    }

    /// Sets the corner EMFs of row `j`. Each of the four faces around an edge carries its value there along the
    /// gradient in its upwind cell (Gardiner & Stone 2005, equations 41 and 50).
    #[inline(always)]
    pub fn compute_corners<R: Real>(&mut self, region: &Region, j: isize) {
        let columns = region.columns(0, 1);
        let known = &self.faces_and_centres;
        // The edge `o` along axis c, with a to the right and b upwards. Each pair has the lower side first.
        //
        //   back_a: centre[0][1]    e_a[1]    own: centre[1][1]
        //                  e_b[0] ---- o ---- e_b[1]
        //   back_ab: centre[0][0]   e_a[0]    back_b: centre[1][0]
        for (c, corner) in self.corners.row_mut(j).iter_mut().enumerate() {
            let a = (c + 1) % 3;
            let b = (c + 2) % 3;
            let own = known.offset(j, [0; 3]);
            if region.active[a] && region.active[b] {
                let back_a = known.offset(j, moved([0; 3], a, -1));
                let back_b = known.offset(j, moved([0; 3], b, -1));
                let back_ab = known.offset(j, moved([-1; 3], c, 1));
                for i in vectors::<R>(&columns) {
                    let e_a: [R; 2] = [back_b.get(on_face(a, c), i), own.get(on_face(a, c), i)];
                    let e_b: [R; 2] = [back_a.get(on_face(b, c), i), own.get(on_face(b, c), i)];
                    let mass_a: [R; 2] = [back_b.get(mass_flux(a), i), own.get(mass_flux(a), i)];
                    let mass_b: [R; 2] = [back_a.get(mass_flux(b), i), own.get(mass_flux(b), i)];
                    let centre: [[R; 2]; 2] = [
                        [back_ab.get(CENTRE + c, i), back_a.get(CENTRE + c, i)],
                        [back_b.get(CENTRE + c, i), own.get(CENTRE + c, i)],
                    ];
                    let mut from_a = e_a;
                    let mut from_b = e_b;
                    for s in 0..2 {
                        from_a[s] = e_a[s] + upwind(mass_a[s], e_b[0] - centre[0][s], e_b[1] - centre[1][s]);
                        from_b[s] = e_b[s] + upwind(mass_b[s], e_a[0] - centre[s][0], e_a[1] - centre[s][1]);
                    }
                    corner.set(i, ((from_a[0] + from_a[1]) + (from_b[0] + from_b[1])) * 0.25);
                }
            } else {
                // Along a trivial axis an edge is the face itself. Between two, its value drops out of the curl.
                let source = if region.active[a] {
                    on_face(a, c)
                } else if region.active[b] {
                    on_face(b, c)
                } else {
                    CENTRE + c
                };
                for i in vectors::<R>(&columns) {
                    corner.set::<R>(i, own.get(source, i));
                }
            }
        }
    }

    /// On the lower x face of the cell in this `column` of row `j` of the plane below: `E_y` on its lower and its upper edge,
    /// and `E_z` on its lower one.
    #[inline(always)]
    pub fn around_x_face(&self, region: &Region, j: isize, column: usize) -> [f64; 3] {
        let own = self.corners.offset(j, [0, 0, -1]).row;
        let above = self.corners.offset(j, [0, 0, isize::from(region.active[2]) - 1]).row;
        [own[1].0[column], above[1].0[column], own[2].0[column]].map(S::as_f64)
    }

    /// Sets `db` to `dB_a = dt (∂E_b/∂c - ∂E_c/∂b)`, on the three lower and the three upper faces of row `j` of the
    /// plane below.
    #[inline(always)]
    pub fn curl<R: Real>(&self, region: &Region, j: isize, db: &mut [Line<R::Scalar>]) {
        let step = region.active.map(isize::from);
        for (face, db) in db.iter_mut().enumerate() {
            let a = face % 3;
            let b = (face + 1) % 3;
            let c = (face + 2) % 3;
            // The cell whose lower face this is.
            let cell = moved([0, 0, -1], a, step[a] * (face / 3) as isize);
            let own = self.corners.offset(j, cell);
            let next_b = self.corners.offset(j, moved(cell, b, step[b]));
            let next_c = self.corners.offset(j, moved(cell, c, step[c]));
            for i in vectors::<R>(&region.columns(0, 0)) {
                let of_e_b = (next_c.get::<R>(b, i) - own.get::<R>(b, i)) * region.dt_dx[c];
                let of_e_c = (next_b.get::<R>(c, i) - own.get::<R>(c, i)) * region.dt_dx[b];
                db.set(i, of_e_b - of_e_c);
            }
        }
    }
}

/// Sets `b_normal` to the field through the faces along `axis`, from the primitive states of the cells on both sides.
/// It is not reconstructed: both states of a Riemann problem share it.
#[inline(always)]
pub(crate) fn normal_field<R: Real>(
    layout: Layout,
    axis: usize,
    [left, right]: [Shifted<R::Scalar>; 2],
    columns: &Range<usize>,
    b_normal: &mut Line<R::Scalar>,
) {
    let centre = layout.faces() + axis;
    let half_slope = centre + 3;
    for i in vectors::<R>(columns) {
        let from_left = left.get::<R>(centre, i) + left.get::<R>(half_slope, i);
        let from_right = right.get::<R>(centre, i) - right.get::<R>(half_slope, i);
        b_normal.set(i, (from_left + from_right) * 0.5);
    }
}

/// An offset, so many `steps` further along `axis`.
#[inline(always)]
fn moved(mut offset: [isize; 3], axis: usize, steps: isize) -> [isize; 3] {
    offset[axis] += steps;
    offset
}

/// The value on the side that the gas comes from, or without flow the mean.
#[inline(always)]
fn upwind<R: Real>(mass_flux: R, lower: R, upper: R) -> R {
    R::select(mass_flux.above(0.0), lower, R::select(mass_flux.below(0.0), upper, (lower + upper) * 0.5))
}
