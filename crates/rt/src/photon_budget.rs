//! The account of the photons of a trace.

use crate::beams::Beams;
use crate::ray::{LW, LYC, PE};

/// Where the ionizing light went, erg/s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Photons {
    /// Sent into the grid; from a source on a mirror, by the rays on the grid's side of it.
    pub emitted: f64,
    /// Absorbed by H and H2.
    pub gas: f64,
    /// Absorbed by dust.
    pub dust: f64,
    /// Carried out of the grid, or left in rays that ended.
    pub escaped: f64,
    /// The shares of the ionizing and of the far-ultraviolet light that ended in the grid at the
    /// [largest distance](crate::Settings::max_distance), or the largest horizontal one.
    pub cut_off: [f64; 2],
}

/// Luminosities in the Lyman continuum and in both far-ultraviolet bands together, erg/s.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Ultraviolet {
    pub lyc: f64,
    pub fuv: f64,
}

impl Ultraviolet {
    /// From a luminosity by band.
    #[inline]
    pub fn of(luminosity: [f64; 4]) -> Self {
        Self { lyc: luminosity[LYC], fuv: luminosity[PE] + luminosity[LW] }
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        self.lyc += other.lyc;
        self.fuv += other.fuv;
    }
}

/// The ionizing light that cells have absorbed, erg/s.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Absorption {
    pub gas: f64,
    pub dust: f64,
}

/// The light of rays that no cell has absorbed, erg/s.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Losses {
    /// Ionizing light that has left the grid, or was in rays that ended.
    pub escaped: f64,
    /// Ionizing light of [images](crate::ray_tree::RayTree::is_image).
    pub mirrored: f64,
    /// The light of rays that were [cut off](crate::ray_tree::RayTree::is_cut_off).
    pub cut_off: Ultraviolet,
    /// What goes on as plane-parallel light.
    pub handed_over: Beams,
}

impl Losses {
    pub fn add(&mut self, other: Self) {
        self.escaped += other.escaped;
        self.mirrored += other.mirrored;
        self.cut_off.add(other.cut_off);
        self.handed_over.add(&other.handed_over);
    }
}
