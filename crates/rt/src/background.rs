//! Light from outside the grid, for the [six-ray approximation](crate::six_ray).

use photism_mesh::{Boundary, Grid};

/// Far-ultraviolet light that enters through some of the grid's faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Background {
    /// Whether the lower and the upper face of each axis is lit.
    pub faces: [[bool; 2]; 3],
    /// The flux through each lit face in the photoelectric band, erg/s/cm².
    pub pe: f64,
    /// In the Lyman-Werner band.
    pub lw: f64,
    /// False treats H2 as shielded from it.
    pub dissociates_h2: bool,
    /// Along a periodic axis, each cell is lit through the gas within this distance of its centre, cm.
    pub column_length: f64,
}

/// One of the grid's six faces.
#[derive(Clone, Copy)]
pub(crate) struct GridFace {
    pub axis: usize,
    /// 0 for the lower, 1 for the upper.
    pub side: usize,
}

impl GridFace {
    pub fn is_periodic(&self, grid: &Grid) -> bool {
        grid.boundaries(self.axis)[self.side] == Boundary::Periodic
    }
}

impl Background {
    pub(crate) fn lit_faces(&self) -> impl Iterator<Item = GridFace> {
        let all = (0..3).flat_map(|axis| [0, 1].map(|side| GridFace { axis, side }));
        all.filter(|face| self.faces[face.axis][face.side])
    }

    /// The photoelectric band's `4π J` in a transparent grid, erg/s/cm².
    pub(crate) fn unattenuated(&self, grid: &Grid) -> f64 {
        let crossings =
            |face: GridFace| if grid.boundaries(face.axis)[1 - face.side] == Boundary::Reflect { 2.0 } else { 1.0 };
        self.pe * self.lit_faces().map(crossings).sum::<f64>()
    }
}
