//! What rays meet in a cell, and what they leave there.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use photism_mesh::Pages;
use photism_simd::{MAX_LANES, Real, Scalar, Single};

use crate::absorbers::Absorbers;
use crate::photon_budget::Absorption;
use crate::ray::{LYC, PE};
use crate::units::{Number, Units, in_precision};

/// The places of the fields of [`Absorbers`] in a cell's row.
pub(crate) const GAS: usize = 0;
pub(crate) const DUST: usize = 1;
pub(crate) const H2: usize = 2;
pub(crate) const CARBON: usize = 3;

/// The places in a row of [`Medium::absorbed`] that follow the three ultraviolet bands.
pub(crate) const FOR_H2: usize = 3;
pub(crate) const FOR_CARBON: usize = 4;
pub(crate) const FORCE: usize = 5;

/// What only some traces sum in a cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<T = f64> {
    /// The photoelectric band's luminosity without dust, times the path.
    pub unattenuated: T,
    /// The optical power absorbed.
    pub optical: T,
}

/// A medium's arrays, as rays read and write them.
pub(crate) struct Arrays<'a, S> {
    pub absorbers: &'a [[S; 4]],
    /// See [`Medium::absorbed`].
    pub absorbed: &'a mut [[S; 8]],
    /// Empty unless they are traced.
    pub extras: &'a mut [Extras],
}

/// The same for one cell in each lane.
pub(crate) struct Contents<R> {
    pub absorbers: [R; 4],
    pub absorbed: [R; 8],
    pub extras: Extras<R>,
}

/// One block's cells, in the numbers and units of its last trace.
pub(crate) struct Medium {
    pub units: Units,
    cells: [usize; 3],
    /// The step in the arrays along each axis. With powers of two, the cells along a ray would evict each other
    /// from the cache.
    pub strides: [usize; 3],
    /// The fields of [`Absorbers`], times the unit of length.
    absorbers: Pages,
    /// Holds [`Medium::absorbed`].
    storage: Pages,
    /// Empty unless they are traced.
    extras: Vec<Extras>,
    /// The photoelectric band's power absorbed from the background, if sources add to it.
    background: Vec<f64>,
    /// Whether any light may have been absorbed, and any ionizing light. Most passes skip a block without.
    pub is_lit: bool,
    pub is_ionized: bool,
}

impl Medium {
    pub fn new(cells: [usize; 3], units: Units) -> Self {
        let row = cells[0] | 1;
        let plane = (row * cells[1] + 2) | 1;
        let bytes = plane * cells[2] * in_precision!(units, S => size_of::<S>());
        Self {
            units,
            cells,
            strides: [1, row, plane],
            absorbers: Pages::zeros(4 * bytes / size_of::<f64>()),
            storage: Pages::zeros(8 * bytes / size_of::<f64>()),
            extras: Vec::new(),
            background: Vec::new(),
            is_lit: false,
            is_ionized: false,
        }
    }

    /// Where each row of cells lies in the arrays.
    fn rows(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let [nx, ny, nz] = self.cells;
        let [_, row, plane] = self.strides;
        (0..ny * nz).map(move |number| number % ny * row + number / ny * plane).map(move |start| start..start + nx)
    }

    /// Those of its plane `k`.
    pub fn rows_of_plane(&self, k: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let [nx, ny, _] = self.cells;
        let [_, row, plane] = self.strides;
        (0..ny).map(move |j| j * row + k * plane).map(move |start| start..start + nx)
    }

    /// The sum of the cells' dust in each plane.
    pub fn dust_by_plane(&self) -> Vec<f64> {
        let of_plane = |k| {
            let cells = self.rows_of_plane(k).flatten();
            in_precision!(self.units, S => cells.map(|index| self.absorbers::<S>()[index][DUST].as_f64()).sum::<f64>())
        };
        (0..self.cells[2]).map(of_plane).collect()
    }

    /// Takes the cells' contents, in order, and puts out the light.
    pub fn reset(&mut self, cells: impl Iterator<Item = Absorbers>, units: Units, has_extras: bool) {
        self.units = units;
        in_precision!(units, S => self.fill::<S>(cells));
        if std::mem::take(&mut self.is_lit) {
            self.storage.fill(0.0);
        }
        self.is_ionized = false;
        self.background.clear();
        self.extras.clear();
        self.extras.resize(if has_extras { self.strides[2] * self.cells[2] } else { 0 }, Extras::default());
    }

    fn fill<S: Number>(&mut self, mut cells: impl Iterator<Item = Absorbers>) {
        let length = self.units.length;
        for row in self.rows() {
            for (stored, cell) in cast_slice_mut(&mut self.absorbers).as_chunks_mut().0[row].iter_mut().zip(&mut cells)
            {
                *stored = cell.in_length(length).map(S::from_f64);
            }
        }
    }

    /// Keeps what has been absorbed so far apart, as the background's.
    pub fn remember_background(&mut self) {
        let mut powers = std::mem::take(&mut self.background);
        for row in self.rows() {
            in_precision!(self.units, S => powers.extend(self.absorbed::<S>()[row].iter().map(|cell| cell[PE].as_f64())));
        }
        self.background = powers;
    }

    /// That part of the photoelectric band's `absorbed` power, in the cells at these offsets.
    #[inline(always)]
    pub fn of_background<R: Real<Scalar = f64>>(&self, offsets: R, absorbed: R) -> R {
        if self.background.is_empty() {
            return absorbed;
        }
        let mut powers = [0.0; MAX_LANES];
        for lane in 0..R::LANES {
            powers[lane] = self.background[offsets.lanes()[lane] as usize];
        }
        R::load(&powers)
    }

    /// Where the arrays hold the cell at this offset in its block.
    pub fn index(&self, offset: usize) -> usize {
        let [nx, ny, _] = self.cells;
        offset % nx + offset / nx % ny * self.strides[1] + offset / (nx * ny) * self.strides[2]
    }

    pub fn absorbers_at(&self, offset: usize) -> [f64; 4] {
        in_precision!(self.units, S => self.absorbers::<S>()[self.index(offset)].map(S::as_f64))
    }

    /// Adds a power in erg/s times its direction to a cell's force.
    pub fn add_force(&mut self, offset: usize, power: [f64; 3]) {
        let index = self.index(offset);
        let power = power.map(|along| along / self.units.power);
        for axis in 0..3 {
            in_precision!(self.units, S => self.arrays_mut::<S>().absorbed[index][FORCE + axis] += S::from_f64(power[axis]));
        }
    }

    /// Puts out the ionizing light, and gives the cells at some offsets a new gas opacity, per cm.
    pub fn revise<S: Number>(&mut self, opacities: &[(usize, f64)]) {
        for &(offset, opacity) in opacities {
            let index = self.index(offset);
            cast_slice_mut(&mut self.absorbers)[4 * index + GAS] = S::from_f64(opacity * self.units.length);
        }
        if std::mem::take(&mut self.is_ionized) {
            self.arrays_mut::<S>().absorbed.iter_mut().for_each(|absorbed| absorbed[LYC] = S::zero());
        }
    }

    #[inline(always)]
    pub fn absorbers<S: Number>(&self) -> &[[S; 4]] {
        cast_slice(&self.absorbers).as_chunks().0
    }

    /// Each cell's sums over rays of the absorbed power `ΔL` (Kim et al. 2023):
    ///
    /// | place | sum | equation |
    /// |---|---|---|
    /// | `LYC`, `PE`, `LW` | `ΔL` of that band | 49 |
    /// | `FOR_H2`, `FOR_CARBON` | `ΔL_LW f_shld` | 51 |
    /// | three from `FORCE` on | `ΔL` of all bands, times the ray's direction | 50 |
    #[inline(always)]
    pub fn absorbed<S: Number>(&self) -> &[[S; 8]] {
        cast_slice(&self.storage).as_chunks().0
    }

    pub fn arrays_mut<S: Number>(&mut self) -> Arrays<'_, S> {
        self.is_lit = true;
        Arrays {
            absorbers: cast_slice(&self.absorbers).as_chunks().0,
            absorbed: cast_slice_mut(&mut self.storage).as_chunks_mut().0,
            extras: &mut self.extras,
        }
    }

    /// Of the cells at these offsets in the block.
    #[inline(always)]
    pub fn contents<R: Real<Scalar = f64>>(&self, offsets: R) -> Contents<R> {
        let [nx, ny, _] = self.cells;
        let [_, row, plane] = self.strides;
        // As in `index`: each row and plane before a cell adds its padding.
        let rows = ((offsets + 0.5) * (nx as f64).recip()).floor();
        let planes = ((offsets + 0.5) * ((nx * ny) as f64).recip()).floor();
        let index = offsets + rows * (row - nx) as f64 + planes * (plane - row * ny) as f64;
        let [a, b, c, d] = self.look_up(&self.storage, index * 2.0);
        let [e, f, g, h] = self.look_up(&self.storage, index * 2.0 + 1.0);
        let mut unattenuated = [0.0; MAX_LANES];
        let mut optical = [0.0; MAX_LANES];
        if !self.extras.is_empty() {
            for lane in 0..R::LANES {
                let extras = self.extras[index.lanes()[lane] as usize];
                unattenuated[lane] = extras.unattenuated;
                optical[lane] = extras.optical;
            }
        }
        Contents {
            absorbers: self.look_up(&self.absorbers, index),
            absorbed: [a, b, c, d, e, f, g, h],
            extras: Extras { unattenuated: R::load(&unattenuated), optical: R::load(&optical) },
        }
    }

    /// [`Real::lookup`] in one of the arrays, as rows of four.
    #[inline(always)]
    fn look_up<R: Real<Scalar = f64>>(&self, array: &Pages, row: R) -> [R; 4] {
        if self.units.is_single {
            R::lookup::<f32>(cast_slice(array).as_chunks().0, row)
        } else {
            R::lookup(array.as_chunks().0, row)
        }
    }

    /// Shares the absorbed ionizing power between gas and dust, by their opacities.
    pub fn ionizing_absorption<S: Number>(&self) -> Absorption {
        if !self.is_ionized {
            return Absorption::default();
        }
        let mut gas = 0.0;
        let mut dust = 0.0;
        for (absorbers, absorbed) in self.absorbers::<S>().iter().zip(self.absorbed::<S>()) {
            if absorbed[LYC] > S::zero() {
                let absorbers = absorbers.map(S::as_f64);
                let per_opacity = absorbed[LYC].as_f64() / self.units.opacities(absorbers.map(Single))[LYC].0;
                gas += per_opacity * absorbers[GAS];
                dust += per_opacity * absorbers[DUST] * self.units.dust.lyc;
            }
        }
        Absorption { gas: gas * self.units.power, dust: dust * self.units.power }
    }
}
