//! The maps: what each cell emits and absorbs at one frequency, and its transfer. Nothing scatters.

use photism_core::constants::PC;
use photism_mesh::Block;
use rayon::prelude::*;

use crate::error::{Error, require};
use crate::gas::{Fields, Gas, MAGNETIC_FIELD, require_fields};
use crate::imaging::{Medium, Transfer};
use crate::ray::{Segment, escaping};
use crate::tracer::Map;
use crate::view::{View, dot};
use crate::{dust, ionized};

const MICROGAUSS: f64 = 1e-6;

/// Per pc.
#[derive(Clone, Copy, Default)]
pub(crate) struct MapCell {
    opacity: f32,
    /// I, Q and U, in the map's unit.
    emission: [f32; 3],
}

pub(crate) struct Continuum {
    map: Map,
    /// Of free-free emission and dust, Hz.
    pub frequency: Option<f64>,
    is_polarized: bool,
    view: View,
}

impl Continuum {
    pub fn new(map: Map, frequency: Option<f64>, view: &View, gas: &dyn Gas) -> Result<Self, Error> {
        let within = |default: f64, [low, high]: [f64; 2]| {
            let frequency = frequency.unwrap_or(default);
            let cause = || {
                format!("the frequency must be from {} to {} GHz, not {} GHz", low / 1e9, high / 1e9, frequency / 1e9)
            };
            require((low..=high).contains(&frequency), cause).map(|()| Some(frequency))
        };
        let frequency = match map {
            Map::FreeFree => within(1.4e9, ionized::FREQUENCIES)?,
            Map::Dust => within(353e9, dust::FREQUENCIES)?,
            _ => None,
        };
        let is_polarized = map == Map::Dust && MAGNETIC_FIELD.iter().any(|field| gas.has(field));
        let continuum = Self { map, frequency, is_polarized, view: view.clone() };
        require_fields(gas, continuum.fields()).map(|()| continuum)
    }

    fn fields(&self) -> Vec<&'static str> {
        let scalars: &[&str] = match self.map {
            Map::Halpha => &["n_H", "temperature", "x_e", "x_HII", "z_dust"],
            Map::FreeFree => &["n_H", "temperature", "x_e", "x_HII"],
            Map::Dust => &["n_H", "T_dust", "z_dust"],
            Map::DispersionMeasure | Map::RotationMeasure => &["n_H", "x_e"],
        };
        let matters =
            |&axis: &usize| self.is_polarized || self.map == Map::RotationMeasure && self.view.direction[axis] != 0.0;
        scalars.iter().copied().chain((0..3).filter(matters).map(|axis| MAGNETIC_FIELD[axis])).collect()
    }

    /// Each image's name and unit, as FITS files spell them.
    pub fn names_and_units(&self) -> Vec<(&'static str, &'static str)> {
        match self.map {
            Map::Halpha => vec![("HALPHA", "R")],
            Map::FreeFree => vec![("T_B", "K")],
            Map::Dust => ["I", "Q", "U"][..self.planes().len()].iter().map(|&name| (name, "MJy sr-1")).collect(),
            Map::DispersionMeasure => vec![("DM", "pc cm-3")],
            Map::RotationMeasure => vec![("RM", "rad m-2")],
        }
    }

    /// Of dust in a magnetic field, which may be zero.
    fn stokes(&self, field: [f64; 3]) -> [f64; 3] {
        let strength = dot(field, field).sqrt();
        if strength == 0.0 {
            return [1.0, 0.0, 0.0];
        }
        dust::stokes(dot(field, self.view.north) / strength, dot(field, self.view.east) / strength)
    }
}

impl Transfer for Continuum {
    type Cell = MapCell;
    type Scratch = ();

    fn planes(&self) -> Vec<usize> {
        vec![1; if self.is_polarized { 3 } else { 1 }]
    }

    fn cells(&mut self, gas: &dyn Gas, cells: &Block) -> Result<Vec<MapCell>, Error> {
        let fields = Fields::read(gas, &self.fields(), cells)?;
        let [n_h, temperature, x_e, x_hii, z_dust, t_dust] =
            fields.get(["n_H", "temperature", "x_e", "x_HII", "z_dust", "T_dust"]);
        let components = fields.get(MAGNETIC_FIELD);
        let field = |i: usize| components.map(|component| component.get(i).copied().unwrap_or(0.0));
        let emission_measure = |i: usize| n_h[i] * x_e[i] * n_h[i] * x_hii[i];
        let dust_column = |i: usize| n_h[i] * z_dust[i] * PC;
        let frequency = self.frequency.unwrap_or(dust::FREQUENCIES[0]);
        let cross_section = dust::cross_section(frequency);
        let of_cell = |i: usize| {
            let (opacity, emission) = match self.map {
                Map::Halpha => {
                    (ionized::HALPHA_EXTINCTION * dust_column(i), ionized::halpha(temperature[i]) * emission_measure(i))
                }
                Map::FreeFree => {
                    let opacity = ionized::free_free(temperature[i], frequency) * emission_measure(i);
                    (opacity, opacity * temperature[i])
                }
                Map::Dust => {
                    let opacity = cross_section * dust_column(i);
                    (opacity, opacity * dust::black_body(frequency, t_dust[i]))
                }
                Map::DispersionMeasure => (0.0, n_h[i] * x_e[i]),
                // It is positive for a field that points at the observer.
                Map::RotationMeasure => {
                    (0.0, -ionized::FARADAY * n_h[i] * x_e[i] * dot(field(i), self.view.direction) / MICROGAUSS)
                }
            };
            let shares = self.stokes(if self.is_polarized { field(i) } else { [0.0; 3] });
            MapCell { opacity: opacity as f32, emission: shares.map(|share| (share * emission) as f32) }
        };
        Ok((0..cells.count()).into_par_iter().map(of_cell).collect())
    }

    fn add_ray(&self, medium: &Medium<MapCell>, path: &[Segment], (): &mut (), sums: &mut [f64]) {
        let mut stokes = [0.0; 3];
        for segment in path {
            let cell = medium.at(segment.cell);
            let tau = f64::from(cell.opacity) * segment.length;
            let escaping = escaping(tau);
            for (intensity, emission) in stokes.iter_mut().zip(cell.emission) {
                *intensity += (f64::from(emission) * segment.length - *intensity * tau) * escaping;
            }
        }
        sums.iter_mut().zip(stokes).for_each(|(sum, intensity)| *sum += intensity);
    }
}
