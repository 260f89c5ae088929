//! Stars and clusters, as points that shine.

use photism_core::constants::{EV, M_SUN};
use photism_core::starlight::{Band, Population};
use photism_rt::Source;
use serde::{Deserialize, Serialize};

/// One member of the state's list of stars. A `[[source]]` is one that stands still.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Star {
    /// cm.
    pub position: [f64; 3],
    /// s.
    pub birth: f64,
    pub luminosity: Luminosity,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Luminosity {
    /// By band, erg/s.
    Constant { lyc: f64, pe: f64, lw: f64, optical: f64 },
    /// That of a cluster of this mass in g, which follows its age (Kim et al. 2023, appendix A).
    Cluster { mass: f64 },
}

impl Star {
    /// The light at `time`. Ionizing photons have the given energy, so that a cluster gives the right number.
    pub fn light_at(&self, time: f64, photon_energy_ev: f64) -> Source {
        let dark = Source { position: self.position, ..Source::default() };
        let age = (time - self.birth).min(Population::STANDARD.oldest());
        match self.luminosity {
            _ if age < 0.0 => dark,
            Luminosity::Constant { lyc, pe, lw, optical } => Source { lyc, pe, lw, optical, ..dark },
            Luminosity::Cluster { mass } => Population::STANDARD.at(age).map_or(dark, |cluster| {
                let in_band = |band| cluster.luminosity(band) * mass / M_SUN;
                Source {
                    lyc: cluster.photons * mass / M_SUN * photon_energy_ev * EV,
                    pe: in_band(Band::Pe),
                    lw: in_band(Band::Lw),
                    optical: in_band(Band::Optical),
                    ..dark
                }
            }),
        }
    }

    /// Whether it ever gives light in a band.
    pub fn shines_in(&self, band: Band) -> bool {
        let Luminosity::Constant { lyc, pe, lw, optical } = self.luminosity else { return true };
        let power = match band {
            Band::LyC => lyc,
            Band::Pe => pe,
            Band::Lw => lw,
            Band::Fuv => pe + lw,
            _ => optical,
        };
        power > 0.0
    }

    pub fn is_cluster(&self) -> bool {
        matches!(self.luminosity, Luminosity::Cluster { .. })
    }
}
