//! `photism observe`.

mod figure;
mod options;

use std::path::Path;

use photism_io::machine;
use photism_io::observation::{self, Subject};
use photism_io::stored::Stored;
use photism_observe::{Kind, Map, Telescope};
use photism_sim::{Error, remark, warning};

pub(crate) use self::options::Observe;
use crate::pictures::files;
use crate::progress::Progress;
use crate::threads::with_threads;

impl Observe {
    pub fn run(self) -> Result<(), Error> {
        let (request, plot) = (self.request(), self.picture()?);
        if self.snapshot.is_dir() {
            let folder = self.snapshot.display();
            return Err(Error::Input(format!(
                "{folder} is a folder; name one of its snapshots, such as snapshot_0000.h5"
            )));
        }
        let stored = Stored::open(&self.snapshot)?;
        [Some(&self.out), plot.as_ref()].into_iter().flatten().try_for_each(|path| require_place(path))?;
        let replaces = self.out.is_file();
        if replaces && !observation::is_one(&self.out) {
            let out = self.out.display();
            return Err(Error::Input(format!(
                "{out} exists, and is not one of Photism's observations; remove it, or name another file"
            )));
        }
        let observation = with_threads(self.threads, || {
            let telescope = Telescope::new(&stored, request).map_err(|error| stored.explain(error))?;
            require_memory(&telescope)?;
            let mut progress = Progress::new(0.0);
            let observed = telescope.observe(&mut |share| progress.show(share, request.tracer.name.into()));
            observed.map_err(|error| stored.explain(error))
        })?;
        observation.remarks.iter().for_each(|remark| remark!("{remark}"));
        observation.warnings.iter().for_each(|warning| warning!("{warning}"));
        if request.tracer.kind == Kind::Map(Map::Dust) && stored.hides_magnetic_field() {
            warning!("output.fields left out the magnetic field, so the dust is taken as unpolarized");
        }

        let subject = Subject { name: &short_name(&self.snapshot), time_myr: stored.time_myr };
        observation::write(&observation, &subject, &self.out)?;
        remark!("{} {}", if replaces { "replaced" } else { "wrote" }, self.out.display());
        plot.map_or(Ok(()), |path| {
            files::write(&figure::of(&observation, stored.time_myr), &path)
                .inspect(|()| remark!("see {}", path.display()))
        })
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
