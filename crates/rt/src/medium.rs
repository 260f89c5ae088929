//! What rays meet in a cell, and what they leave there.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use photism_mesh::Pages;
use photism_simd::{MAX_LANES, Real, Scalar, Single};

use crate::ray::{LYC, PE};
use crate::units::{Number, Units, in_precision};

/// The places in a row of [`Medium::absorbed`] that follow the three ultraviolet bands.
pub(crate) const FOR_H2: usize = 3;
pub(crate) const FOR_CARBON: usize = 4;
pub(crate) const FORCE: usize = 5;

/// Dust cross sections per H nucleus at solar dust abundance, cm².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CrossSections {
    /// In the Lyman continuum.
    pub lyc: f64,
    /// In the photoelectric band.
    pub pe: f64,
    /// In the Lyman-Werner band.
    pub lw: f64,
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Absorbers {
    /// The gas's opacity to ionizing light, per cm.
    pub gas_opacity: f64,
    /// H nuclei per cm³, times the dust abundance over solar.
    pub dust: f64,
    /// H2 molecules per cm³.
    pub h2: f64,
    /// C atoms per cm³.
    pub carbon: f64,
}

/// A medium's absorbers, what they have absorbed, and its extras.
type Parts<'a, S> = (&'a [[S; 4]], &'a mut [[S; 8]], &'a mut [[f64; 2]]);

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
    /// If any is traced: the photoelectric band's luminosity without dust times the path, and the optical power absorbed.
    extras: Vec<[f64; 2]>,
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
        let ([nx, ny, nz], [_, row, plane]) = (self.cells, self.strides);
        (0..ny * nz).map(move |number| number % ny * row + number / ny * plane).map(move |start| start..start + nx)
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
        self.extras.resize(if has_extras { self.strides[2] * self.cells[2] } else { 0 }, [0.0; 2]);
    }

    fn fill<S: Number>(&mut self, mut cells: impl Iterator<Item = Absorbers>) {
        let length = self.units.length;
        for row in self.rows() {
            for (stored, cell) in cast_slice_mut(&mut self.absorbers).as_chunks_mut().0[row].iter_mut().zip(&mut cells)
            {
                *stored = [cell.gas_opacity, cell.dust, cell.h2, cell.carbon].map(|value| S::from_f64(value * length));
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
    fn index(&self, offset: usize) -> usize {
        let [nx, ny, _] = self.cells;
        offset % nx + offset / nx % ny * self.strides[1] + offset / (nx * ny) * self.strides[2]
    }

    pub fn absorbers_at(&self, offset: usize) -> [f64; 4] {
        in_precision!(self.units, S => self.absorbers::<S>()[self.index(offset)].map(S::as_f64))
    }

    /// Adds a power in erg/s times its direction to a cell's force.
    pub fn push(&mut self, offset: usize, power: [f64; 3]) {
        let (index, unit) = (self.index(offset), self.units.power);
        for axis in 0..3 {
            in_precision!(self.units, S => self.parts_mut::<S>().1[index][FORCE + axis] += S::from_f64(power[axis] / unit));
        }
    }

    /// Puts out the ionizing light, and gives the cells at some offsets a new gas opacity, per cm.
    pub fn revise<S: Number>(&mut self, opacities: &[(usize, f64)]) {
        for &(offset, opacity) in opacities {
            let index = self.index(offset);
            cast_slice_mut(&mut self.absorbers)[4 * index] = S::from_f64(opacity * self.units.length);
        }
        if std::mem::take(&mut self.is_ionized) {
            self.parts_mut::<S>().1.iter_mut().for_each(|absorbed| absorbed[LYC] = S::zero());
        }
    }

    #[inline(always)]
    fn absorbers<S: Number>(&self) -> &[[S; 4]] {
        cast_slice(&self.absorbers).as_chunks().0
    }

    /// The power absorbed in each cell: by band; the Lyman-Werner band's times the shielding factors of H2
    /// and of C; and all bands' times the direction.
    #[inline(always)]
    fn absorbed<S: Number>(&self) -> &[[S; 8]] {
        cast_slice(&self.storage).as_chunks().0
    }

    pub fn parts_mut<S: Number>(&mut self) -> Parts<'_, S> {
        self.is_lit = true;
        (
            cast_slice(&self.absorbers).as_chunks().0,
            cast_slice_mut(&mut self.storage).as_chunks_mut().0,
            &mut self.extras,
        )
    }

    /// The absorbers and the absorbed power of the cells at these offsets, and their extras.
    #[inline(always)]
    pub fn contents<R: Real<Scalar = f64>>(&self, offsets: R) -> ([R; 4], [R; 8], [R; 2]) {
        let ([nx, ny, _], [_, row, plane]) = (self.cells, self.strides);
        let (rows, planes) =
            (((offsets + 0.5) * (nx as f64).recip()).floor(), ((offsets + 0.5) * ((nx * ny) as f64).recip()).floor());
        let index = offsets + rows * (row - nx) as f64 + planes * (plane - row * ny) as f64;
        let ([a, b, c, d], [e, f, g, h]) =
            (self.look_up(&self.storage, index * 2.0), self.look_up(&self.storage, index * 2.0 + 1.0));
        let mut extras = [[0.0; MAX_LANES]; 2];
        if !self.extras.is_empty() {
            for lane in 0..R::LANES {
                [extras[0][lane], extras[1][lane]] = self.extras[index.lanes()[lane] as usize];
            }
        }
        (self.look_up(&self.absorbers, index), [a, b, c, d, e, f, g, h], [R::load(&extras[0]), R::load(&extras[1])])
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

    /// The ionizing power absorbed by gas and by dust, erg/s.
    pub fn ionizing_power<S: Number>(&self) -> [f64; 2] {
        if !self.is_ionized {
            return [0.0; 2];
        }
        let lit =
            self.absorbers::<S>().iter().zip(self.absorbed::<S>()).filter(|(_, absorbed)| absorbed[LYC] > S::zero());
        let powers = lit.fold([0.0; 2], |[by_gas, by_dust], (absorbers, absorbed)| {
            let absorbers = absorbers.map(S::as_f64);
            let per_opacity = absorbed[LYC].as_f64() / self.units.opacities(absorbers.map(Single))[LYC].0;
            [by_gas + per_opacity * absorbers[0], by_dust + per_opacity * absorbers[1] * self.units.dust.lyc]
        });
        powers.map(|power| power * self.units.power)
    }
}
