//! `photism observe`.

mod figure;
mod live;
mod options;

use std::path::Path;

use photism_core::constants::MYR;
use photism_io::observation::{self, Subject};
use photism_io::stored::Stored;
use photism_io::{machine, observed};
use photism_observe::{Gas, Kind, Map, Observation, Telescope};
use photism_plot::Marks;
use photism_sim::{Error, Simulation, remark, warning};

use self::live::LiveGas;
pub(crate) use self::options::{Observe, Options};
use crate::pictures::{files, marks};
use crate::progress::Progress;
use crate::threads::with_threads;

impl Observe {
    pub fn run(self) -> Result<(), Error> {
        self.options.of_snapshot(&self.snapshot).map(drop)
    }
}

impl Options {
    pub fn of_snapshot(&self, snapshot: &Path) -> Result<Observation, Error> {
        if snapshot.is_dir() {
            let folder = snapshot.display();
            return Err(Error::Input(format!(
                "{folder} is a folder; name one of its snapshots, such as snapshot_0000.h5"
            )));
        }
        let stored = Stored::open(snapshot)?;
        let subject = Subject { name: &short_name(snapshot), time_myr: stored.time_myr };
        let observation =
            self.observe(&stored, &subject, || marks::of_snapshot(&stored), |error| stored.explain(error))?;
        if observation.tracer.kind == Kind::Map(Map::Dust) && stored.hides_magnetic_field() {
            warning!("output.fields left out the magnetic field, so the dust is taken as unpolarized");
        }
        Ok(observation)
    }

    pub fn of_simulation(&self, simulation: &Simulation) -> Result<Observation, Error> {
        let subject = Subject { name: "a simulation", time_myr: simulation.state().time() / MYR };
        let mistake = |cause: &str| Error::Input(format!("cannot observe the simulation: {cause}"));
        let marks = || Ok(marks::of_simulation(simulation));
        self.observe(&LiveGas::new(simulation), &subject, marks, |error| observed::explain(error, |_| false, mistake))
    }

    /// Writes the files that are asked for too.
    fn observe(
        &self,
        gas: &(impl Gas + Sync),
        subject: &Subject,
        marks: impl FnOnce() -> Result<Marks, Error>,
        explain: impl Fn(photism_observe::Error) -> Error + Sync,
    ) -> Result<Observation, Error> {
        let (request, plot) = (self.request(), self.picture()?);
        [&self.out, &plot].into_iter().flatten().try_for_each(|path| require_place(path))?;
        let replaced = self.out.as_ref().filter(|out| out.is_file());
        if let Some(out) = replaced.filter(|out| !observation::is_one(out)) {
            let out = out.display();
            return Err(Error::Input(format!(
                "{out} exists, and is not one of Photism's observations; remove it, or name another file"
            )));
        }
        let observation = with_threads(self.threads, || {
            let telescope = Telescope::new(gas, request).map_err(&explain)?;
            require_memory(&telescope)?;
            let mut progress = Progress::new(0.0);
            telescope.observe(&mut |share| progress.show(share, request.tracer.name.into())).map_err(&explain)
        })?;
        observation.remarks.iter().for_each(|remark| remark!("{remark}"));
        observation.warnings.iter().for_each(|warning| warning!("{warning}"));

        if let Some(out) = &self.out {
            observation::write(&observation, subject, out)?;
            remark!("{} {}", if replaced.is_some() { "replaced" } else { "wrote" }, out.display());
        }
        if let Some(path) = plot {
            files::write(&figure::of(&observation, subject.time_myr, marks()?), &path)?;
            remark!("see {}", path.display());
        }
        Ok(observation)
    }
}

/// With its run's folder.
fn short_name(snapshot: &Path) -> String {
    let whole = snapshot.canonicalize().unwrap_or(snapshot.into());
    let above = whole.ancestors().nth(2).and_then(|above| whole.strip_prefix(above).ok());
    above.unwrap_or(&whole).to_string_lossy().into()
}

/// Before the work, which may be long.
fn require_place(path: &Path) -> Result<(), Error> {
    let cause = match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => format!("there is no folder {}", folder.display()),
        None if path.is_dir() => "it is a folder".into(),
        None => return Ok(()),
    };
    Err(Error::Input(format!("cannot write {}: {cause}", path.display())))
}

fn require_memory(telescope: &Telescope) -> Result<(), Error> {
    let (needed, [columns, rows]) = (telescope.bytes(), telescope.view().pixels);
    let fits = match machine::memory().filter(|&there| needed > there) {
        Some(there) => {
            let [needed, there] = [needed, there].map(machine::bytes_in_words);
            Err(format!("needs {needed} of memory, and the machine has {there}"))
        }
        None => machine::require_room(needed),
    };
    let advice = "fewer channels or pixels need less, and so does a view along an axis";
    fits.map_err(|lack| Error::Input(format!("this observation of {columns} × {rows} pixels {lack}; {advice}")))
}
