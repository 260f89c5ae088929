//! A whole step of a box of cells.
//!
//! Both stages climb through the box together, so the half step is never stored, and a step reads its neighbours once.
//! For that, the half step covers two more cells on each side. A cell's result depends on no box that it is swept in.

use photism_mesh::{Ghosted, Piece, Window};
use photism_simd::{Kernel, Real, Single};

use crate::Scheme;
use crate::boundary;
use crate::line::{Line, Plane, Row, copy, row};
use crate::patch::Target;
use crate::stage::{Change, Shape, Stage};
use crate::state::Layout;
use crate::update;

/// How far the half step reaches past the box.
const GROWTH: isize = 2;
/// How far past the box a step reads.
pub(crate) const REACH: usize = GROWTH as usize + 1;

/// A sweep's scratch, for boxes of up to some number of rows.
pub(crate) struct Workspace {
    /// The last planes of primitive states, at the start and at the half step.
    old: [Plane; 2],
    half: [Plane; 3],
    predictor: Stage,
    corrector: Stage,
    result: Row,
    added_energy: Line,
}

impl Workspace {
    pub fn new(layout: Layout, rows: usize) -> Self {
        let (variables, grown) = (layout.variables(), rows + 2 * GROWTH as usize);
        Self {
            old: [(); 2].map(|()| Plane::new(grown, variables)),
            half: [(); 3].map(|()| Plane::new(rows, variables + 1)),
            predictor: Stage::new(layout, grown),
            corrector: Stage::new(layout, rows),
            result: row(variables),
            added_energy: Line::default(),
        }
    }
}

/// Steps the `cells` from `origin` on, which lie in the `targets` and are at most [`WIDTH`](crate::line::WIDTH) wide.
pub(crate) struct Sweep<'a, 'b, const MAGNETIC: bool> {
    pub scheme: &'a Scheme,
    pub workspace: &'a mut Workspace,
    pub old: &'a Ghosted<'a>,
    /// Positive in the cells that take a first-order step.
    pub marks: Option<&'a Ghosted<'a>>,
    pub targets: &'a mut [Target<'b>],
    pub origin: [usize; 3],
    pub cells: [usize; 3],
    pub dt: f64,
}

impl<const MAGNETIC: bool> Kernel<f64> for Sweep<'_, '_, MAGNETIC> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) {
        let Self { scheme, workspace, old: fluid, marks, targets, origin, cells, dt } = self;
        let Workspace { old, half, predictor, corrector, result, added_energy } = workspace;
        let (grid, variables) = (fluid.field().grid(), scheme.layout.variables());
        let (active, factors, marked) = (grid.active(), grid.spacing().map(|side| dt / side), marks.is_some());
        let open_faces = boundary::open_faces(scheme, grid, origin.map(|index| index as isize));
        let mut whole =
            Shape { scheme, cells: cells.map(|n| n as isize), active, factors, thermal: marked, marked, open_faces };
        let growth = active.map(|active| if active { GROWTH } else { 0 });
        let grown = [0, 1, 2].map(|axis| whole.along(axis, GROWTH).len() as isize);
        let open_faces = boundary::open_faces(scheme, grid, [0, 1, 2].map(|axis| origin[axis] as isize - growth[axis]));
        let mut early = Shape { cells: grown, factors: factors.map(|factor| 0.5 * factor), open_faces, ..whole };
        let [window, marks_window] = [GROWTH + 1, GROWTH].map(|ghosts| {
            let [x, y] = [0, 1].map(|axis| (whole.along(axis, ghosts), origin[axis] as isize));
            Window::new(grid, x.1 + x.0.start..x.1 + x.0.end, y.1 + y.0.start..y.1 + y.0.end)
        });
        let (first_z, mut stretches) = (origin[2] as isize - growth[2], Vec::new());

        // Along a trivial z, each stage needs one more turn to finish its only plane.
        for k in early.along(2, 1).start..grown[2] + 1 + isize::from(!active[2]) {
            old.swap(0, 1);
            half.rotate_left(1);
            if early.along(2, 1).contains(&k) {
                let corner = (early.along_x(1, 1).start, early.along(1, 1).start);
                gather::<R>(fluid, &window, first_z + k, &mut old[1], corner, 0);
                for j in early.along(1, 1) {
                    // This is known before any flux of a cold cell is.
                    early.thermal |= update::to_primitive::<R, MAGNETIC>(&early, old[1].row_mut(j));
                }
                whole.thermal = early.thermal;
                boundary::fill_ghosts(&early, &mut old[1], 1);
                for face in early.open_faces[2].iter().flatten().filter(|face| face.has_ghost_at(k)) {
                    face.make_ghost_plane(&early, &mut old[1], 1);
                }
            }
            if let Some(marks) = marks.filter(|_| (1..=grown[2]).contains(&k)) {
                let corner = (whole.along_x(GROWTH as usize, 0).start, -growth[1]);
                gather::<R>(marks, &marks_window, first_z + k - 1, &mut half[2], corner, variables);
            }
            if k <= grown[2] {
                predictor.climb::<R, MAGNETIC, false>(
                    &early,
                    k,
                    [&old[0], &old[1], &old[1]],
                    #[inline(always)]
                    |j, change: Change| {
                        let half = half[2].row_mut(j - growth[1]);
                        update::predict::<R, MAGNETIC>(&early, old[0].row(j), &change, half, growth[0] as usize);
                    },
                );
            }
            if (1..=grown[2]).contains(&k) {
                fill_half_step_ghosts(&whole, half, k - 1 - growth[2]);
            }

            // The plane of the box that the newest half step lies above; or, along a trivial z, in.
            let (k, planes) =
                if active[2] { (k - 2 - GROWTH, half.each_ref()) } else { (k - 1, [&half[1], &half[2], &half[2]]) };
            if k < whole.along(2, 1).start {
                continue;
            }
            corrector.climb::<R, MAGNETIC, true>(
                &whole,
                k,
                planes,
                #[inline(always)]
                |j, change: Change| {
                    let (start, column) =
                        ([origin[0], origin[1] + j as usize, origin[2] + k as usize - 1], whole.along_x(0, 0).start);
                    stretches.clear();
                    stretches.extend(
                        targets
                            .iter()
                            .enumerate()
                            .filter_map(|(number, target)| stretch(number, target, start, cells[0])),
                    );
                    for &Stretch { number, skipped, first, length, count } in &stretches {
                        for (v, line) in result.iter_mut().enumerate() {
                            line.put::<R>(column + skipped, &targets[number].old[v * count + first..][..length], 1.0);
                        }
                    }
                    let report = |i, trouble| {
                        let cell = [start[0] + i, start[1], start[2]];
                        targets
                            .iter_mut()
                            .filter(|target| target.block.holds(cell))
                            .for_each(|target| target.ledger.troubles.push((cell, trouble)));
                    };
                    let has_added =
                        update::correct::<R, MAGNETIC>(&whole, result, &change, planes[0].row(j), added_energy, report);
                    for &Stretch { number, skipped, first, length, count } in &stretches {
                        if has_added {
                            let Target { block, ledger, .. } = &mut targets[number];
                            *ledger.energy_mut(block, first) =
                                finite_sum(&added_energy.0[column + skipped..][..length]);
                        }
                        for (v, line) in result.iter().enumerate() {
                            let new = &mut targets[number].new[v * count + first..][..length];
                            copy::<R>(&line.0[column + skipped..][..length], new, 1.0);
                        }
                    }
                },
            );
        }
    }
}

/// Applies the boundary conditions to the newest of three planes at the half step, the box's plane `k`, and to those
/// below it that are its ghosts.
fn fill_half_step_ghosts(shape: &Shape, [lowest, middle, newest]: &mut [Plane; 3], k: isize) {
    let reach = GROWTH as usize;
    let [lower_face, upper_face] = shape.open_faces[2];
    match upper_face.filter(|face| face.has_ghost_at(k)) {
        Some(face) => face.fill_ghost_plane(shape, newest, middle, reach),
        None => boundary::fill_ghosts(shape, newest, reach),
    }
    if let Some(face) = lower_face.filter(|face| face.has_ghost_at(k - 1) && !face.has_ghost_at(k)) {
        face.fill_ghost_plane(shape, middle, newest, reach);
        face.fill_ghost_plane(shape, lowest, newest, reach);
    }
}

/// The sum of the finite values. Its order is fixed, and short chains of additions keep it quick.
#[inline(always)]
fn finite_sum(values: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for values in values.chunks(4) {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum += if value.is_finite() { *value } else { 0.0 };
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// The part of a row that lies in one block.
struct Stretch {
    /// The target, and its cells.
    number: usize,
    count: usize,
    /// The row's cells before it.
    skipped: usize,
    /// Its offset in the block.
    first: usize,
    length: usize,
}

/// For the row of so many `cells` from `start` on.
#[inline(always)]
fn stretch(number: usize, Target { block, .. }: &Target, start: [usize; 3], cells: usize) -> Option<Stretch> {
    let first = [start[0].max(block.origin[0]), start[1], start[2]];
    let length = (start[0] + cells).min(block.origin[0] + block.cells[0]).saturating_sub(first[0]);
    (length > 0 && block.holds(first)).then(|| Stretch {
        number,
        count: block.count(),
        skipped: first[0] - start[0],
        first: block.offset_of(first),
        length,
    })
}

/// Copies a window of `field` into `plane`, from a corner and from the variable `first` on.
#[inline(always)]
fn gather<R: Real<Scalar = f64>>(
    field: &Ghosted,
    window: &Window,
    z: isize,
    plane: &mut Plane,
    (column, row): (usize, isize),
    first: usize,
) {
    field.gather(
        window,
        z,
        #[inline(always)]
        |piece: Piece| {
            let (variable, column, row) =
                (first + piece.variable, column + piece.place[0], row + piece.place[1] as isize);
            let lines = plane.lines_mut(variable, row).take(piece.size[1]).enumerate();
            // The ghosts along x are many short rows, which are quickest with their length known.
            if piece.size[0] == REACH {
                for (j, line) in lines {
                    line.put::<Single<f64>>(column, &piece.row(j)[..REACH], piece.sign);
                }
            } else {
                for (j, line) in lines {
                    line.put::<R>(column, piece.row(j), piece.sign);
                }
            }
        },
    );
}
