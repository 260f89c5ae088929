//! A straight ray through a box of cells (after Amanatides & Woo 1987).

use photism_mesh::Block;

/// The part of a ray in one cell.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub cell: [usize; 3],
    /// pc.
    pub length: f64,
    /// From the cell's centre, in cells.
    pub middle: [f64; 3],
}

/// Fills `path` with the segments of the line through `point`, in the order of `heading`. The point is in cells from
/// the grid's corner, and the heading in cells per pc.
pub(crate) fn trace(cells: &Block, point: [f64; 3], heading: [f64; 3], path: &mut Vec<Segment>) {
    path.clear();
    let (first, last) = (cells.origin, cells.last());
    let reaching = |axis: usize, face: usize| (face as f64 - point[axis]) / heading[axis];
    let (mut here, mut end) = (f64::NEG_INFINITY, f64::INFINITY);
    for a in 0..3 {
        if heading[a] != 0.0 {
            let [low, high] = [first[a], last[a] + 1].map(|face| reaching(a, face));
            (here, end) = (here.max(low.min(high)), end.min(low.max(high)));
        } else if !(first[a] as f64..(last[a] + 1) as f64).contains(&point[a]) {
            return;
        }
    }
    let mut cell = [0, 1, 2].map(|a| ((point[a] + here * heading[a]) as usize).clamp(first[a], last[a]));
    let leaving = |a: usize, index: usize| {
        if heading[a] == 0.0 { f64::INFINITY } else { reaching(a, index + usize::from(heading[a] > 0.0)) }
    };
    let mut exits = [0, 1, 2].map(|a| leaving(a, cell[a]));
    while here < end {
        let axis = (1..3).fold(0, |nearest, a| if exits[a] < exits[nearest] { a } else { nearest });
        if exits[axis] > here {
            let halfway = 0.5 * (here + exits[axis]);
            let middle = [0, 1, 2].map(|a| point[a] + halfway * heading[a] - (cell[a] as f64 + 0.5));
            path.push(Segment { cell, length: exits[axis] - here, middle });
            here = exits[axis];
        }
        cell[axis] = cell[axis].wrapping_add_signed(if heading[axis] > 0.0 { 1 } else { -1 });
        if !(first[axis]..=last[axis]).contains(&cell[axis]) {
            return;
        }
        exits[axis] = leaving(axis, cell[axis]);
    }
}

/// The share of a uniform layer's emission that leaves it, `(1 - e^-τ) / τ`.
#[inline]
pub(crate) fn escaping(tau: f64) -> f64 {
    // The series errs by less than 1e-8.
    if tau < 0.03 { 1.0 - tau * (0.5 - tau * (1.0 / 6.0 - tau * (1.0 / 24.0))) } else { (1.0 - (-tau).exp()) / tau }
}
