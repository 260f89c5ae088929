//! Users' own stars and grains.

mod compact;
mod dust;
mod rows;
mod starburst99;

use std::path::{Path, PathBuf};

use photism_core::constants::M_SUN;
use photism_core::starlight::{Grains, Population};

pub use self::compact::source_code;
use self::starburst99::Stars;
use photism_sim::Error;

/// What the files held.
pub struct Data {
    stars: Option<Stars>,
    grains: Option<Grains>,
}

/// Reads Starburst99's files, for a burst of this `mass` in g, and a table of `dust`. Either may be absent.
pub fn read(starburst99: &[PathBuf], mass: f64, dust: Option<&Path>) -> Result<Data, Error> {
    let stars = (!starburst99.is_empty()).then(|| starburst99::read(starburst99, mass / M_SUN));
    Ok(Data { stars: stars.transpose()?, grains: dust.map(dust::read).transpose()? })
}

impl Data {
    /// With the built-in stars or grains where no file gave any.
    pub fn population(&self) -> Population<'_> {
        let grains = self.grains.as_ref().unwrap_or(Population::STANDARD.grains);
        match &self.stars {
            Some(Stars { epochs, winds, supernovae }) => Population { epochs, winds, supernovae, grains },
            None => Population { grains, ..Population::STANDARD },
        }
    }
}
