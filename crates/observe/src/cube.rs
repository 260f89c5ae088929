//! A line's cube: what each cell emits and absorbs, and what is worth a remark.

use photism_core::constants::{K_B, KM, M_H, PC};
use photism_mesh::{Block, Grid};
use rayon::prelude::*;

use crate::error::{Error, require};
use crate::gas::{Fields, Gas, require_fields};
use crate::imaging::{Medium, Transfer};
use crate::metals::{Excited, Metal};
use crate::ray::Segment;
use crate::request::{Channels, Request};
use crate::spectrum::{LineCell, Spectrum, Sums};
use crate::tracer::Line;
use crate::{atomic_hydrogen, velocities};

const OF_HYDROGEN: [&str; 3] = ["n_H", "temperature", "x_HI"];
/// A doubt about less than this share of the emission is not worth a remark.
const NOTABLE: f64 = 0.01;

/// Sums over cells.
#[derive(Default)]
struct Tally {
    emission: f64,
    beyond_rates: f64,
    masers: usize,
}

pub(crate) struct Cube {
    /// `None` for H I.
    metal: Option<Metal>,
    channels: Channels,
    direction: [f64; 3],
    /// cm/s.
    pub turbulence: f64,
    tally: Tally,
}

/// `b = 1 km/s √(Δx/pc)`, the relation of line width and size (Gong et al. 2018), with the geometric mean of a cell's sides.
fn unresolved_turbulence(grid: &Grid) -> f64 {
    let is_point = grid.count() == 1;
    let sides: Vec<f64> = (0..3).filter(|&a| is_point || grid.active()[a]).map(|a| grid.spacing()[a] / PC).collect();
    KM * sides.iter().product::<f64>().powf(0.5 / sides.len() as f64)
}

impl Cube {
    pub fn new(line: Line, request: &Request, direction: [f64; 3], gas: &dyn Gas) -> Result<Self, Error> {
        request.channels.validate()?;
        let metal = Metal::of(line);
        require(metal.is_some() || line == Line::HI, || format!("there is no line {line:?}"))?;
        let turbulence = request.turbulence.unwrap_or_else(|| unresolved_turbulence(gas.grid()));
        require((0.0..=Channels::FASTEST).contains(&turbulence), || {
            "the turbulence must be from 0 to a tenth of light's speed".into()
        })?;
        let cube = Self { metal, channels: request.channels, direction, turbulence, tally: Tally::default() };
        require_fields(
            gas,
            cube.fields().into_iter().chain(velocities::fields(gas.grid(), direction, metal.is_some())),
        )?;
        Ok(cube)
    }

    fn fields(&self) -> Vec<&'static str> {
        self.metal.map_or(OF_HYDROGEN.into(), |metal| metal.fields())
    }

    /// At rest, Hz.
    pub fn frequency(&self) -> f64 {
        self.metal.map_or(atomic_hydrogen::FREQUENCY, |metal| metal.line().frequency)
    }

    /// `b = √(2kT/m + b_turb²)`, cm/s.
    fn doppler(&self, temperature: f64) -> f64 {
        let mass = self.metal.map_or(M_H, |metal| metal.species.species().mass());
        (2.0 * K_B * temperature / mass + self.turbulence * self.turbulence).sqrt()
    }

    /// Each cell's density of the species, and their state.
    fn excited(&self, gas: &dyn Gas, fields: &Fields, cells: &Block) -> Result<Vec<(f64, Excited)>, Error> {
        let (offsets, [n_h, temperature, x_hi]) = ((0..cells.count()).into_par_iter(), fields.get(OF_HYDROGEN));
        let Some(metal) = self.metal else {
            let of_cell = |i: usize| {
                let [opacity, emission] = atomic_hydrogen::opacity_and_emission(n_h[i] * x_hi[i], temperature[i]);
                (n_h[i] * x_hi[i], Excited { opacity, emission, ..Excited::default() })
            };
            return Ok(offsets.map(of_cell).collect());
        };
        let (densities, colliders) = (metal.densities(fields, gas.parameters()), Metal::colliders(fields));
        let gradient = velocities::gradient(gas, cells)?;
        let of_cell = |solver: &mut _, i: usize| {
            if densities[i] == 0.0 {
                return Ok(Excited::default());
            }
            metal.excite(solver, &colliders(i), densities[i], gradient[i], self.doppler(temperature[i]))
        };
        // Errors are looked for in order, so that the same cell is named on any threads.
        let found: Vec<_> = offsets.map_init(|| metal.solver(), of_cell).collect();
        let checked = found.into_iter().enumerate().map(|(i, excited)| {
            excited.map(|excited| (densities[i], excited)).map_err(|cause| {
                let (cell, name) = (cells.cell_at(i), metal.species.name());
                Error::Unconverged(format!(
                    "{name} in the cell {cell:?}, with n_H = {:e} and T = {:e}: {cause}",
                    n_h[i], temperature[i]
                ))
            })
        });
        checked.collect()
    }

    /// The limits of the species' data.
    pub fn remarks(&self) -> Vec<String> {
        let of_partners = self.metal.and_then(|metal| {
            let missing = metal.missing_partners();
            (!missing.is_empty())
                .then(|| format!("{} has no rates for collisions with {}", metal.species.name(), missing.join(", ")))
        });
        of_partners.into_iter().collect()
    }

    /// Once all cells have been seen. `emitted` is the last of the images.
    pub fn warnings(&self, emitted: &[f32]) -> Vec<String> {
        let (all, within) = emitted.split_at(emitted.len() / 2);
        let [all, within] = [all, within].map(|plane| plane.iter().copied().map(f64::from).sum::<f64>());
        let (outside, beyond_rates) = (1.0 - within / all, self.tally.beyond_rates / self.tally.emission);
        let [low, high] = self.channels.edges.map(|edge| edge / KM);
        let warnings = [
            (outside > NOTABLE).then(|| {
                format!("{:.0}% of what the gas emits lies outside the velocities from {low} to {high} km/s", 100.0 * outside)
            }),
            (beyond_rates > NOTABLE).then(|| {
                let share = 100.0 * beyond_rates;
                format!("{share:.0}% of what the gas emits is from temperatures beyond the table of collision rates, whose ends are held")
            }),
            (self.tally.masers > 0).then(|| {
                format!("the line is a maser, with τ below -0.1, in {} cells, which emit but do not amplify", self.tally.masers)
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}

impl Transfer for Cube {
    type Cell = LineCell;
    type Scratch = Spectrum;

    /// As [`Sums`] has them.
    fn planes(&self) -> Vec<usize> {
        vec![self.channels.count, self.channels.count, 2]
    }

    fn cells(&mut self, gas: &dyn Gas, cells: &Block) -> Result<Vec<LineCell>, Error> {
        let fields = Fields::read(gas, &self.fields(), cells)?;
        let (excited, velocity) =
            (self.excited(gas, &fields, cells)?, velocities::receding(gas, self.direction, cells)?);
        for (density, state) in &excited {
            let emission = (density * state.emission).abs();
            self.tally.emission += emission;
            self.tally.beyond_rates += if state.is_beyond_rates { emission } else { 0.0 };
            self.tally.masers += usize::from(state.is_maser);
        }
        let [temperature] = fields.get(["temperature"]);
        let of_cell = |(i, (density, state)): (usize, &(f64, Excited))| LineCell {
            opacity: (density * state.opacity * PC / KM) as f32,
            emission: (density * state.emission * PC / KM) as f32,
            velocity: (velocity[i] / KM) as f32,
            doppler: (self.doppler(temperature[i]) / KM) as f32,
        };
        Ok(excited.iter().enumerate().map(of_cell).collect())
    }

    fn add_ray(&self, medium: &Medium<LineCell>, path: &[Segment], spectrum: &mut Spectrum, sums: &mut [f64]) {
        let (brightness, rest) = sums.split_at_mut(self.channels.count);
        let (depth, emitted) = rest.split_at_mut(self.channels.count);
        spectrum.add_ray(&self.channels, medium, path, Sums { brightness, depth, emitted });
    }
}
