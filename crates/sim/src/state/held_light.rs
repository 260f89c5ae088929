//! Light that is kept over several steps: `rays.reuse` (after Kim, Kim, Gong & Ostriker 2023).
//!
//! The field is a function of what its trace was given. So a checkpoint, or a block that moves to another rank, takes only
//! that along, and the same bits are traced again.

use photism_rt::{Source, Staleness};
use serde::{Deserialize, Serialize};

use crate::case::Case;

/// One trace serves at most so many steps. Its rays' random pattern would else mark the gas.
const MOST_STEPS: u64 = 10;
/// From this tolerance on, single cells of a front may lag. At the default, they may lose 9% of their opacity.
const LOOSE: f64 = 0.1;
/// The most cells by which a source or a shearing face may have moved.
const DRIFT: f64 = 0.2;

/// In checkpoints, the arrays of the [`photism_rt::Absorbers`] that the trace met.
pub(crate) const ABSORBERS: [&str; 4] = ["traced_gas_opacity", "traced_dust", "traced_H2", "traced_carbon"];

/// All that a trace is given, but for the gas.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Lighting {
    /// The light of the sources in their order, then that of the young particles.
    pub sources: Vec<Source>,
    /// It picks the rays' rotations.
    pub step: u64,
    /// At which that step began, s.
    pub time: f64,
    /// cm.
    pub shear_offset: f64,
    /// Of the light from outside.
    pub chi: f64,
}

/// What has happened to light that may serve another step.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Wear {
    /// The dissociation of H2 since the trace, over the most that keeps its fronts on time.
    pub dissociation: f64,
}

impl Lighting {
    /// Whether this is so like the `present` that its light could stand for that one's.
    pub fn resembles(&self, present: &Self, case: &Case) -> bool {
        let grid = &case.grid;
        let is_as_bright = |(then, now): (f64, f64)| (now - then).abs() <= case.reuse_tolerance() * then;
        let is_near = |way: [f64; 3]| (0..3).all(|axis| way[axis].abs() <= DRIFT * grid.spacing()[axis]);
        let is_same_source = |(then, now): (&Source, &Source)| {
            is_near([0, 1, 2].map(|axis| now.position[axis] - then.position[axis]))
                && then.by_band().into_iter().zip(now.by_band()).all(is_as_bright)
        };
        present.step - self.step < MOST_STEPS
            && self.sources.len() == present.sources.len()
            && self.sources.iter().zip(&present.sources).all(is_same_source)
            && is_near([0.0, present.shear_offset - self.shear_offset, 0.0])
            && (case.rays.background.is_none() || is_as_bright((self.chi, present.chi)))
    }
}

/// `tolerance` is for the net of a source's photons. Sums without sign also hold errors that cancel, and may be twice that.
pub(crate) fn is_tolerable(
    Staleness { ionizing, near_source, front, dissociating, misplaced }: Staleness,
    tolerance: f64,
) -> bool {
    // Self-shielding goes about as the root of the column (Kim et al. 2023, equation 52), which halves an error of H2.
    near_source <= tolerance
        && front <= (tolerance / LOOSE).powi(2)
        && [ionizing, 0.5 * dissociating, misplaced].into_iter().all(|share| share <= 2.0 * tolerance)
}
