//! The choices that a user has.

use photism_mesh::{Boundary, Grid};

use crate::background::Background;

/// Cells along an axis on which `f32` still places a face to a thousandth of a cell.
const LONGEST_IN_SINGLES: usize = 8192;

/// How finely and how far rays are traced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// A ray splits where fewer than this many would cross a cell's smallest face.
    pub per_cell: f64,
    /// Each source starts with `12 × 4^first_level` rays: this is their HEALPix level.
    pub first_level: u8,
    /// A band ends at this optical depth.
    pub max_tau: f64,
    /// What counts as nothing in `4π J`, erg/s/cm²: in the photoelectric band, in the Lyman-Werner band, and in that
    /// after the self-shielding of H2. A band with under 1e-3 of its light left ends where all sources together would
    /// add less, and a ray splits no more where its whole light would add less to one cell.
    pub negligible: [f64; 3],
    /// A ray ends at this distance, cm.
    pub max_distance: f64,
    /// And at this distance across z, cm.
    pub max_horizontal: f64,
    /// Beyond this `|z|`, the far ultraviolet from below is taken as plane-parallel, cm.
    pub plane_parallel_above: f64,
    /// Whether the rays of a group of sources become those of one, far from it.
    pub merge: bool,
    /// Fixes the rotations of the rays, which differ by step and by source.
    pub seed: u64,
    /// Whether to trace the sources' photoelectric band without dust too, for the effective optical depth that
    /// attenuates cosmic rays (Kim et al. 2023, equations 54 and 55). That band then has no `max_tau`.
    pub unattenuated: bool,
    /// Light from outside, in the six-ray approximation.
    pub background: Option<Background>,
    /// Whether to trace in `f32` [where that will do](Settings::is_single).
    pub prefers_single: bool,
}

impl Settings {
    /// Those of Kim et al. (2023, section 5.1). Where the boundary conditions can keep a ray in the grid for ever, it
    /// ends after the longest side.
    pub fn for_grid(grid: &Grid) -> Self {
        let closed = (0..3).any(|axis| !grid.boundaries(axis).contains(&Boundary::Outflow));
        let longest = (0..3).map(|axis| grid.max()[axis] - grid.min()[axis]).fold(0.0, f64::max);
        Self {
            per_cell: 4.0,
            first_level: 4,
            max_tau: 30.0,
            negligible: [0.0; 3],
            max_distance: if closed { longest } else { f64::INFINITY },
            max_horizontal: f64::INFINITY,
            plane_parallel_above: f64::INFINITY,
            merge: false,
            seed: 0,
            unattenuated: false,
            background: None,
            prefers_single: false,
        }
    }

    /// Below and above the midplane: the index of the face nearest to [`Settings::plane_parallel_above`], if cells lie between
    /// that and an open face of the grid.
    pub fn plane_parallel_faces(&self, grid: &Grid) -> [Option<usize>; 2] {
        [0, 1].map(|side| {
            let height = [-1.0, 1.0][side] * self.plane_parallel_above;
            let face = ((height - grid.min()[2]) / grid.spacing()[2]).round();
            let is_inside = face > 0.0 && face < grid.cells()[2] as f64;
            (is_inside && grid.boundaries(2)[side] == Boundary::Outflow).then_some(face as usize)
        })
    }

    /// Whether rays and their field are in `f32`. It has too little range for the optical depths of `unattenuated`.
    pub fn is_single(&self, grid: &Grid) -> bool {
        self.prefers_single && !self.unattenuated && grid.cells().iter().all(|&count| count <= LONGEST_IN_SINGLES)
    }
}
