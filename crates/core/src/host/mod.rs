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

mod cells;
mod convert;
mod stream;
mod units;

pub use self::cells::{Cells, Matter};
pub use self::convert::Host;
pub use self::units::Units;
