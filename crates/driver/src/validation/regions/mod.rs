//! Figures 14 and 15, and section 7.5.1: H II regions that their pressure drives.

mod cloud;
mod dip;
mod evolution;
mod profiles;
mod runs;
mod theory;

use super::jobs::{Job, Outcomes};
use super::section::Section;
use super::size::Size;
use photism_sim::Error;

pub(super) fn jobs(size: Size) -> Vec<Job> {
    runs::jobs(size).into_iter().chain(dip::jobs(size)).collect()
}

pub(super) fn sections(size: Size, outcomes: &Outcomes) -> Result<Vec<Section>, Error> {
    let regions = runs::regions(size, outcomes)?;
    let (mut profiles, mut evolution) = (profiles::section(size, &regions)?, evolution::section(size, &regions));
    profiles.checks.extend(cloud::checks()?);
    dip::add_to(&mut evolution, size, outcomes)?;
    Ok(vec![profiles, evolution])
}
