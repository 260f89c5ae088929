//! Plane-parallel far ultraviolet, high above a disc (after Kim et al. 2023b).
//!
//! There the light of all sources and their images has merged. So each [beam](crate::beams) is spread over the plane, and falls
//! as `exp(-Δτ / cos θ)` with each layer's mean dust. H2 and C keep the shielding that the rays brought.

use photism_simd::Single;
use rayon::prelude::*;

use crate::attenuation::absorb;
use crate::beams::{Beam, Beams};
use crate::medium::{FOR_CARBON, FOR_H2, FORCE, Medium};
use crate::ray::{LW, PE};
use crate::ray_tree::RayTree;
use crate::units::{Number, in_precision};

/// A cell's luminosities times their paths through it, in the trace's units. Times its opacity, they are what it absorbs.
#[derive(Clone, Copy, Default)]
struct Exposure {
    pe: f64,
    lw: f64,
    lw_for_h2: f64,
    lw_for_carbon: f64,
    unattenuated: f64,
    /// Of the two bands, times `cos θ`.
    upwards: [f64; 2],
}

/// Adds the light of the `beams` of all ranks to `media`. Collective.
pub(crate) fn spread(tree: &RayTree, beams: &Beams, media: &mut [Medium]) {
    if beams.is_dark() {
        return;
    }
    let grid = tree.grid;
    let [nx, ny, nz] = grid.cells();
    let dust = grid.sum_by_plane(media.par_iter().map(Medium::dust_by_plane).collect(), |sum, term| *sum += term);
    let dust: Vec<f64> = dust.into_iter().map(|sum| sum / (nx * ny) as f64).collect();
    let mut exposures = vec![None::<Exposure>; nz];
    for (side, face) in tree.plane_parallel_faces.into_iter().enumerate() {
        let layers: Vec<usize> =
            face.map_or(Vec::new(), |face| if side == 0 { (0..face).rev().collect() } else { (face..nz).collect() });
        for beam in beams.towards(side) {
            let mut transmitted = [Single(tree.units.power.recip() / (nx * ny) as f64); 2];
            let whole = transmitted[0].0;
            let path = beam.secant() * tree.spacing[2] / tree.units.length;
            for &z in &layers {
                let opacities = tree.units.opacities([0.0, dust[z], 0.0, 0.0].map(Single));
                let mut exposed = |place: usize, band: usize| {
                    (absorb(&mut transmitted[place], opacities[band] * path) / opacities[band]).0
                };
                let of_bands = [exposed(0, PE), exposed(1, LW)];
                exposures[z].get_or_insert_default().add(&beam, side, of_bands, whole * path);
            }
        }
    }
    media.par_iter_mut().enumerate().for_each(|(slot, medium)| {
        let block = grid.own(slot);
        for (k, exposure) in exposures[block.origin[2]..=block.last()[2]].iter().enumerate() {
            exposure.inspect(|exposure| in_precision!(tree.units, S => exposure.light::<S>(medium, k)));
        }
    });
}

impl Exposure {
    /// Adds a beam, each erg/s of which gives these exposures: in the two bands, and without dust.
    fn add(&mut self, beam: &Beam, side: usize, [pe, lw]: [f64; 2], unattenuated: f64) {
        self.pe += beam.pe * pe;
        self.lw += beam.lw * lw;
        self.lw_for_h2 += beam.lw_for_h2 * lw;
        self.lw_for_carbon += beam.lw_for_carbon * lw;
        self.unattenuated += beam.unattenuated * unattenuated;
        let cosine = [-1.0, 1.0][side] / beam.secant();
        self.upwards[0] += beam.pe * pe * cosine;
        self.upwards[1] += beam.lw * lw * cosine;
    }

    /// Adds to the cells of a block's plane `k` what they absorb.
    fn light<S: Number>(&self, medium: &mut Medium, k: usize) {
        let units = medium.units;
        let cells = medium.rows_of_plane(k).flatten();
        let arrays = medium.arrays_mut::<S>();
        for index in cells {
            let [_, pe, lw, _] =
                units.opacities(arrays.absorbers[index].map(|value| Single(value.as_f64()))).map(|opacity| opacity.0);
            let terms = [
                (PE, self.pe * pe),
                (LW, self.lw * lw),
                (FOR_H2, self.lw_for_h2 * lw),
                (FOR_CARBON, self.lw_for_carbon * lw),
                (FORCE + 2, self.upwards[0] * pe + self.upwards[1] * lw),
            ];
            for (place, term) in terms {
                let sum = &mut arrays.absorbed[index][place];
                *sum = S::from_f64(sum.as_f64() + term);
            }
            if let Some(extras) = arrays.extras.get_mut(index) {
                extras.unattenuated += self.unattenuated;
            }
        }
    }
}
