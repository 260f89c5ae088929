//! The model inside a simulation code, which holds density and internal energy in its own units and layout.
//!
//! ```
//! use photism_core::constants::{M_H, MYR, PC};
//! use photism_core::host::{Cells, Host, Matter, Units};
//! use photism_core::{Conditions, Model};
//!
//! // The host's own storage: density, energy per mass, x_H2, x_HII and x_e.
//! struct Grid(Vec<[f64; 5]>);
//!
//! impl Cells for Grid {
//!     fn count(&self) -> usize {
//!         self.0.len()
//!     }
//!     fn matter(&self, cell: usize) -> Matter {
//!         let [density, energy, x_h2, x_hii, x_e] = self.0[cell];
//!         Matter::new(density, energy, x_h2, x_hii, x_e)
//!     }
//!     fn conditions(&self, _cell: usize, n_h: f64) -> Conditions {
//!         Conditions::solar_neighbourhood(n_h)
//!     }
//!     fn set_matter(&mut self, cell: usize, new: &Matter) {
//!         self.0[cell] = [new.density, new.energy, new.x_h2, new.x_hii, new.x_e];
//!     }
//! }
//!
//! let model = Model::default();
//! let host = Host::new(&model, Units::new(1.4 * M_H, PC, MYR))?;
//! let mut grid = Grid(vec![[100.0, 50.0, 0.0, 0.0, 0.0]; 8]);
//! assert!(host.cooling_times::<f64>(&grid, |_, _| ())? < 0.1);
//! host.step::<f64>(&mut grid, 2.0)?;
//! assert!((60.0..65.0).contains(&host.gas(&grid.matter(0))?.temperature));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod stream;
mod units;

use photism_simd::Single;

use self::stream::{Converted, CoolingTimes, Stepping};
use self::units::Scales;
pub use self::units::Units;
use crate::constants::GAMMA;
use crate::error::{POSITIVE, require};
use crate::model::check_dt;
use crate::{CellError, Conditions, Error, Gas, Model, Precision};

/// What a host holds of a cell's gas, in its [`Units`].
///
/// Advection leaves abundances a little off, so they are mended on the way in: those down to -1e-4 count as zero,
/// and hydrogen's are scaled to sum to 1 if they are within 10% of it. Anything worse is an error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matter {
    /// The mass density, helium included.
    pub density: f64,
    /// The internal energy.
    pub energy: f64,
    /// H2 per H nucleus, at most 0.5.
    pub x_h2: f64,
    /// H+ per H nucleus.
    pub x_hii: f64,
    /// Electrons per H nucleus. A step finds them afresh, starting from this value.
    pub x_e: f64,
    /// H atoms per H nucleus. `None` stands for the rest of the hydrogen, which is accurate enough unless the host
    /// needs the opacity of highly ionized gas. Results always have it.
    pub x_hi: Option<f64>,
    /// C atoms per H nucleus, for the columns that shield carbon. It is a result of a step, and is never read.
    pub x_ci: f64,
}

impl Matter {
    /// Matter whose other hydrogen is atomic.
    #[inline]
    pub fn new(density: f64, energy: f64, x_h2: f64, x_hii: f64, x_e: f64) -> Self {
        Self { density, energy, x_h2, x_hii, x_e, x_hi: None, x_ci: 0.0 }
    }
}

/// A host's cells, in any layout. A cell may be read several times, and cells finish in no fixed order.
pub trait Cells {
    /// How many there are.
    fn count(&self) -> usize;
    /// A cell's gas.
    fn matter(&self, cell: usize) -> Matter;
    /// What surrounds a cell whose density is `n_h` H nuclei per cm³. The result's own `n_h` does not count.
    fn conditions(&self, cell: usize, n_h: f64) -> Conditions;
    /// Whether [`Cells::conditions`] is the same for every cell and density. Saying so saves some nanoseconds a cell.
    #[inline]
    fn has_uniform_conditions(&self) -> bool {
        false
    }
    /// Stores a cell's gas after a step. Its density has not changed.
    fn set_matter(&mut self, cell: usize, matter: &Matter);
    /// Hears of each cell's number of substeps, or of why it stays as it was.
    #[inline]
    fn note(&mut self, _cell: usize, _outcome: Result<u32, Error>) {}
}

/// A [`Model`] in a host's [`Units`]. It costs next to nothing to make, so units may change with every step.
#[derive(Clone, Copy, Debug)]
pub struct Host<'a> {
    model: &'a Model,
    scales: Scales,
}

impl<'a> Host<'a> {
    /// Fails if a unit is not positive.
    pub fn new(model: &'a Model, units: Units) -> Result<Self, Error> {
        Ok(Self { model, scales: Scales::new(units, model.parameters())? })
    }

    /// H nuclei per cm³ at this density.
    #[inline]
    pub fn n_h(&self, density: f64) -> f64 {
        density * self.scales.n_h
    }

    /// The temperature, in kelvin, and the abundances.
    pub fn gas(&self, matter: &Matter) -> Result<Gas, Error> {
        require(matter.density > 0.0, "density", matter.density, POSITIVE)?;
        require(matter.energy > 0.0, "energy", matter.energy, POSITIVE)?;
        let gas = self.unchecked_gas(matter);
        // A bad abundance spoils the temperature, and is the one to name.
        Gas { temperature: 1.0, ..gas }.validate()?;
        gas.validate().map(|()| gas)
    }

    /// The thermal pressure, in the host's units.
    pub fn pressure(&self, matter: &Matter) -> f64 {
        (GAMMA - 1.0) * matter.energy * if self.scales.energy_per_volume { 1.0 } else { matter.density }
    }

    /// The inverse of [`Host::gas`], for initial conditions from [`Model::gas`] or [`Model::equilibrium`].
    #[inline]
    pub fn matter(&self, density: f64, gas: &Gas) -> Matter {
        self.matter_with(density, gas, 0.0)
    }

    /// Advances every cell by `dt`, in the host's units, in vectors of `S`, and returns the sum of their substeps.
    /// Cells that fail stay as they were, and the error is the first one's. It starts no threads: give each of the
    /// host's threads its own cells.
    pub fn step<S: Precision>(&self, cells: &mut impl Cells, dt: f64) -> Result<u64, CellError> {
        check_dt(dt)?;
        Converted { host: self, task: Stepping(cells) }.run::<S>(dt * self.scales.seconds)
    }

    /// Hands `sink` each valid cell's cooling time, `e / |de/dt|` in the host's units, and returns the least. It counts
    /// heating too, and so is very long in equilibrium, and infinite in gas that the temperature floor holds up.
    pub fn cooling_times<S: Precision>(
        &self,
        cells: &impl Cells,
        mut sink: impl FnMut(usize, f64),
    ) -> Result<f64, CellError> {
        let mut least = f64::INFINITY;
        let sink = |cell, time: f64| {
            least = least.min(time);
            sink(cell, time);
        };
        // A step of no length evaluates the rates once.
        Converted { host: self, task: CoolingTimes(cells, sink) }.run::<S>(0.0).map(|_| least)
    }

    #[inline(always)]
    fn unchecked_gas(&self, matter: &Matter) -> Gas {
        let Scales { kelvin, energy_per_volume, abundances_times_density, .. } = self.scales;
        let per_density = if energy_per_volume || abundances_times_density { 1.0 / matter.density } else { 1.0 };
        let per_density_if = |wanted: bool| if wanted { per_density } else { 1.0 };
        let factor = per_density_if(abundances_times_density);
        let (x_h2, x_hii, x_e) = (matter.x_h2 * factor, matter.x_hii * factor, matter.x_e * factor);
        let x_hi = matter.x_hi.map(|held| held * factor);
        let mut gas = abundances(x_h2, x_hii, x_e, x_hi);
        // The rounding of `f32` needs no mending, since a step normalizes its result.
        if (x_h2 < 0.0) | (x_hii < 0.0) | (x_e < 0.0) | (gas.x_hi < 0.0) | ((nuclei(&gas) - 1.0).abs() > 3e-7) {
            // Taken apart, so that `gas` needs no place in memory.
            Gas { x_h2: gas.x_h2, x_hii: gas.x_hii, x_e: gas.x_e, x_hi: gas.x_hi, .. } = mended(x_h2, x_hii, x_e, x_hi);
        }
        Gas { temperature: matter.energy * per_density_if(energy_per_volume) * kelvin / gas.particles(), ..gas }
    }

    /// The host's energy where `T` times the particles per H nucleus is `kelvin`.
    #[inline(always)]
    fn energy(&self, density: f64, kelvin: f64) -> f64 {
        kelvin * self.scales.per_kelvin * if self.scales.energy_per_volume { density } else { 1.0 }
    }

    #[inline]
    fn matter_with(&self, density: f64, gas: &Gas, x_ci: f64) -> Matter {
        let energy = self.energy(density, gas.temperature * gas.particles());
        let factor = if self.scales.abundances_times_density { density } else { 1.0 };
        let Gas { x_h2, x_hii, x_e, x_hi, .. } = gas.map(|x| x * factor);
        Matter { density, energy, x_h2, x_hii, x_e, x_hi: Some(x_hi), x_ci: x_ci * factor }
    }
}

/// Gas that has no temperature yet.
#[inline(always)]
fn abundances(x_h2: f64, x_hii: f64, x_e: f64, x_hi: Option<f64>) -> Gas {
    let gas = Gas::new(0.0, x_h2, x_hii);
    Gas { x_e, x_hi: x_hi.unwrap_or(gas.x_hi), ..gas }
}

#[inline(always)]
fn nuclei(gas: &Gas) -> f64 {
    gas.map(Single).nuclei().0
}

/// [`abundances`] as [`Matter`] says they are mended. Out of line, it does not slow the cells that need none of it.
#[cold]
fn mended(x_h2: f64, x_hii: f64, x_e: f64, x_hi: Option<f64>) -> Gas {
    const UNDERSHOOT: f64 = -1e-4;
    const EXCESS: f64 = 0.1;
    let lifted = |x: f64| if (UNDERSHOOT..0.0).contains(&x) { 0.0 } else { x };
    let gas = abundances(lifted(x_h2), lifted(x_hii), lifted(x_e), x_hi.map(lifted));
    let sum = nuclei(&gas);
    if (sum - 1.0).abs() <= EXCESS { Gas { x_e: gas.x_e, ..gas.map(|x| x / sum) } } else { gas }
}
