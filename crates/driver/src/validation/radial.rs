//! Means of a snapshot in spherical shells about its source.

use photism_core::constants::PC;

use super::jobs::between;
use photism_io::stored::Stored;
use photism_sim::Error;

/// A shell that is one cell thick. Past the octant's faces it has only the cells towards the corners.
#[derive(Clone, Copy, Default)]
struct Shell {
    cells: f64,
    /// Over its cells.
    sum: f64,
}

pub(super) struct Profile {
    shells: Vec<Shell>,
    cell_pc: f64,
}

impl Profile {
    /// Of what `value` makes of each cell's `fields`.
    pub fn new<const N: usize>(
        stored: &Stored,
        fields: [&str; N],
        value: impl Fn([f64; N]) -> f64,
    ) -> Result<Self, Error> {
        let (grid, centre) = (&stored.case.grid, stored.case.centre());
        let (side, mut shells) = (grid.spacing()[0], Vec::<Shell>::new());
        for block in stored.blocks() {
            let arrays: Vec<Vec<f64>> = fields.iter().map(|name| stored.read(name, block)).collect::<Result<_, _>>()?;
            for offset in 0..block.count() {
                let cell = block.cell_at(offset);
                let [x, y, z] = [0, 1, 2].map(|axis| grid.offset_along(axis, cell[axis], centre[axis]));
                let number = (x.hypot(y).hypot(z) / side) as usize;
                shells.resize(shells.len().max(number + 1), Shell::default());
                shells[number].cells += 1.0;
                shells[number].sum += value(std::array::from_fn(|field| arrays[field][offset]));
            }
        }
        Ok(Self { shells, cell_pc: side / PC })
    }

    pub fn of(stored: &Stored, field: &str) -> Result<Self, Error> {
        Self::new(stored, [field], |[value]| value)
    }

    /// Each shell's middle in pc, and its mean by volume.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.shells.iter().enumerate().map(|(i, shell)| ((i as f64 + 0.5) * self.cell_pc, shell.sum / shell.cells))
    }

    /// The mean at a radius in pc, between the shells.
    pub fn at(&self, radius: f64) -> f64 {
        let (radii, means): (Vec<f64>, Vec<f64>) = self.points().unzip();
        between(&radii, &means, radius)
    }

    /// The mean by volume within a radius in pc.
    pub fn mean_within(&self, radius: f64) -> f64 {
        let inside = || self.shells.iter().take((radius / self.cell_pc).round() as usize);
        inside().map(|shell| shell.sum).sum::<f64>() / inside().map(|shell| shell.cells).sum::<f64>()
    }

    /// The integral along a radius from the source, with lengths in cm.
    pub fn column_to(&self, radius: f64) -> f64 {
        let length = |middle: f64| (radius - middle + 0.5 * self.cell_pc).clamp(0.0, self.cell_pc) * PC;
        self.points().map(|(middle, mean)| mean * length(middle)).sum()
    }

    /// The integral over the volume of all eight octants, in cm³.
    pub fn integral(&self) -> f64 {
        8.0 * (self.cell_pc * PC).powi(3) * self.shells.iter().map(|shell| shell.sum).sum::<f64>()
    }
}
