//! `history.csv`: a row for the start and for every step.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use photism_core::constants::{KM, M_SUN, MYR, PC};

use super::folder::{self, Folder};
use super::totals::Totals;
use crate::{Error, Simulation};

/// The columns between `step` and `repaired_cells`, by name.
type Row = [(&'static str, f64); 16];

fn row(simulation: &Simulation) -> Row {
    let (totals, photons) = (Totals::new(simulation), simulation.photons);
    let share = |power: f64| if photons.emitted > 0.0 { power / photons.emitted } else { 0.0 };
    [
        ("time_Myr", simulation.time / MYR),
        ("dt_Myr", simulation.dt / MYR),
        ("mass_Msun", totals.mass / M_SUN),
        ("energy_erg", totals.energy),
        ("kinetic_erg", totals.kinetic),
        ("thermal_erg", totals.energy - totals.kinetic - totals.magnetic),
        ("magnetic_erg", totals.magnetic),
        ("radial_momentum_Msun_kms", totals.radial_momentum / (M_SUN * KM)),
        ("ionized_mass_Msun", totals.ionized_mass / M_SUN),
        ("molecular_mass_Msun", totals.molecular_mass / M_SUN),
        ("front_radius_pc", totals.front_radius / PC),
        ("shell_radius_pc", totals.shell_radius / PC),
        ("f_gas", share(photons.gas)),
        ("f_dust", share(photons.dust)),
        ("f_escape", share(photons.escaped)),
        ("div_B", totals.divergence),
    ]
}

/// The file and its text, which the first rank alone has. Its methods are collective.
pub(crate) struct History {
    path: PathBuf,
    file: Option<File>,
    text: String,
}

impl History {
    /// Starts the file anew with `text`.
    pub fn create(folder: &Folder, mut text: String) -> Result<Self, Error> {
        // The first release did not count it.
        if text.lines().next().is_some_and(|header| !header.ends_with("nonconserved_erg")) {
            text = text.replace('\n', ",\n").replacen(",\n", ",nonconserved_erg\n", 1);
        }
        folder.write(folder::HISTORY, &text)?;
        let path = folder.join(folder::HISTORY);
        let open = || File::options().append(true).open(&path).map_err(|cause| Error::writing(&path, cause));
        Ok(Self { file: folder.team.agree((folder.team.rank() == 0).then(open).transpose())?, path, text })
    }

    /// Writes the row at once, so that the file can be followed while the run goes on.
    pub fn append(&mut self, simulation: &Simulation) -> Result<(), Error> {
        let (row, before) = (row(simulation), self.text.len());
        simulation.case.grid.team().agree(self.file.as_mut().map_or(Ok(()), |file| {
            if before == 0 {
                self.text += &format!("step,{},repaired_cells,nonconserved_erg\n", row.map(|(name, _)| name).join(","));
            }
            let values = row.map(|(_, value)| format!("{value:.16e}")).join(",");
            self.text += &format!(
                "{},{values},{},{:.16e}\n",
                simulation.steps, simulation.repaired, simulation.nonconserved_energy
            );
            file.write_all(&self.text.as_bytes()[before..]).map_err(|cause| {
                // A full disk may have taken half a row.
                let _ = file.set_len(before as u64);
                Error::writing(&self.path, cause)
            })
        }))
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}
