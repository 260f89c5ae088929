//! Star particles: clusters that move with gravity (Kim & Ostriker 2017). Every rank holds all of them.

use photism_core::constants::MYR;
use photism_core::starlight::{Cluster, Population};
use photism_mesh::{Boundary, Grid};
use serde::{Deserialize, Serialize};

use crate::stars::{Luminosity, Star};

/// Past this age only its gravity remains, s.
pub(crate) const LIFETIME: f64 = 40.0 * MYR;

/// A cluster of stars, or a star that has run away from one. Its units are cgs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Particle {
    /// No other particle of its run ever has it. Of two that merge, the earlier one's stays.
    pub id: u64,
    /// In the grid.
    pub position: [f64; 3],
    /// Along x, y and z. In a shearing box it is the departure from the shear.
    pub velocity: [f64; 3],
    /// The mass that gravitates: what has formed, less winds and ejecta.
    pub mass: f64,
    /// The mass that its light, winds and supernovae go by. A runaway has none.
    pub formed_mass: f64,
    /// The mean time at which that mass formed.
    pub birth: f64,
    pub(crate) has_had_supernova: bool,
    /// A runaway's time to explode.
    pub(crate) explosion: Option<f64>,
}

impl Particle {
    /// At rest, and without mass.
    pub(crate) fn empty(id: u64, position: [f64; 3], birth: f64) -> Self {
        let velocity = [0.0; 3];
        Self { id, position, velocity, mass: 0.0, formed_mass: 0.0, birth, has_had_supernova: false, explosion: None }
    }

    /// Whether it is a cluster that still has massive stars.
    pub(crate) fn is_young(&self, time: f64) -> bool {
        self.formed_mass > 0.0 && time - self.birth < LIFETIME
    }

    /// What each solar mass of it gives at `time`, if it is young.
    pub(crate) fn output(&self, time: f64) -> Option<Cluster<'static>> {
        Population::STANDARD.at((time - self.birth).max(0.0)).ok().filter(|_| self.is_young(time))
    }

    /// As a source of light.
    pub(crate) fn star(&self) -> Star {
        Star { position: self.position, birth: self.birth, luminosity: Luminosity::Cluster { mass: self.formed_mass } }
    }

    /// Whether its own cell touches an open face, where particles leave the run.
    pub(crate) fn is_leaving(&self, grid: &Grid) -> bool {
        let cell = grid.cell_holding(self.position);
        let is_last = |axis: usize| cell[axis] == 0 || cell[axis] + 1 == grid.cells()[axis];
        (0..3).any(|axis| grid.boundaries(axis)[0] == Boundary::Outflow && is_last(axis))
    }

    /// Its 27 cells and their weights, as a triangular-shaped cloud (Hockney & Eastwood 1981).
    pub(crate) fn cloud(&self, grid: &Grid) -> impl Iterator<Item = ([usize; 3], f64)> + use<> {
        let along = |axis: usize, point: [f64; 3]| {
            let own = grid.cell_holding(point)[axis];
            let offset = (point[axis] - grid.centre_along(axis, own)) / grid.spacing()[axis];
            let weights = [0.5 * (0.5 - offset).powi(2), 0.75 - offset * offset, 0.5 * (0.5 + offset).powi(2)];
            [0, 1, 2].map(|step| ((own + step) as isize - 1, weights[step]))
        };
        let in_grid =
            |axis: usize, point| along(axis, point).map(|(index, weight)| (grid.image_along(axis, index).0, weight));
        let [x, y, z] = self.position;
        let own_ys = in_grid(1, self.position);
        // Past a shearing face, a column has rows of its own.
        let columns = along(0, self.position).map(|(index, weight)| {
            let (column, slide) = grid.column_image(index);
            (
                (column, weight),
                if slide == 0.0 { own_ys } else { in_grid(1, [x, grid.wrapped([grid.min()[0], y + slide, z])[1], z]) },
            )
        });
        let zs = in_grid(2, self.position);
        (0..27).map(move |n| {
            let (x, ys) = columns[n % 3];
            let [y, z] = [ys[n / 3 % 3], zs[n / 9]];
            ([x.0, y.0, z.0], x.1 * y.1 * z.1)
        })
    }
}

/// The mean rate at which `particles` have formed in the `span` before `time`, g/s.
pub(crate) fn formation_rate(particles: &[Particle], time: f64, span: f64) -> f64 {
    particles.iter().filter(|one| time - one.birth < span).fold(0.0, |sum, one| sum + one.formed_mass) / span
}

/// Those on the grid, in the order of their ids, and what has become of all so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Particles {
    pub list: Vec<Particle>,
    next_id: u64,
    /// Out of gas, g.
    pub formed_mass: f64,
    pub supernovae: u64,
}

impl Particles {
    pub fn new(list: Vec<Particle>) -> Self {
        Self { next_id: list.len() as u64, list, ..Self::default() }
    }

    /// Gives it the next id.
    pub fn add(&mut self, particle: Particle) {
        self.list.push(Particle { id: self.next_id, ..particle });
        self.next_id += 1;
    }
}
