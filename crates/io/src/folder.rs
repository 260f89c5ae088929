//! The folder of a run.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use photism_mesh::Team;

use crate::draft::{PARTIAL, write_bytes};
use crate::error::FileError;
use crate::tables::particles;
use photism_sim::case::Span;
use photism_sim::{Case, Error, remark, warning};

const CASE: &str = "case.toml";
/// In place of [`CASE`], where the user has a file of that name.
const RESOLVED_CASE: &str = "case.resolved.toml";
/// A row for each step.
pub const HISTORY: &str = "history.csv";
/// A row for each particle at each snapshot's time.
pub const STARS: &str = "stars.csv";
/// How the run ended, and what it cost.
pub const SUMMARY: &str = "summary.json";
/// The grid after a step that failed.
pub const FAILURE: &str = "failure.h5";
/// The picture of the run's end.
pub const OVERVIEW: &str = "overview.png";
/// What a restart reads.
pub const CHECKPOINT: &str = "checkpoint.h5";
const LOCK: &str = ".lock";

/// The name of a snapshot's file.
pub fn snapshot(number: u32) -> String {
    format!("snapshot_{number:04}.h5")
}

/// Of a snapshot, or of the description beside it.
fn snapshot_number(name: &str) -> Option<u32> {
    let rest = name.strip_prefix("snapshot_")?;
    rest.strip_suffix(".h5").or(rest.strip_suffix(".xdmf"))?.parse().ok()
}

/// The same, if the name has Photism's four digits. Other codes' snapshots have similar names.
fn own_snapshot_number(name: &str) -> Option<u32> {
    snapshot_number(name).filter(|number| name.starts_with(&format!("snapshot_{number:04}.")))
}

fn is_of_a_run(name: &str) -> bool {
    [CASE, RESOLVED_CASE, HISTORY, STARS, SUMMARY, FAILURE, "failure.xdmf", OVERVIEW, CHECKPOINT].contains(&name)
        || own_snapshot_number(name).is_some()
}

/// The files in `folder` whose names pass a test, in order.
fn files(folder: &Path, test: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().filter(|entry| !entry.path().is_dir());
    let mut files: Vec<PathBuf> =
        entries.filter(|entry| entry.file_name().to_str().is_some_and(&test)).map(|entry| entry.path()).collect();
    files.sort_by_key(|file| (file.as_os_str().len(), file.clone()));
    files
}

/// The snapshots in a folder, in order.
pub fn snapshots(folder: &Path) -> Vec<PathBuf> {
    files(folder, |name| snapshot_number(name).is_some() && name.ends_with(".h5"))
}

fn remove(folder: &Path, test: impl Fn(&str) -> bool) -> Result<(), Error> {
    files(folder, test).iter().try_for_each(|file| fs::remove_file(file).map_err(|cause| Error::writing(file, cause)))
}

/// Whether `case` is read from `file`, or names it, by whatever path.
fn is_input(file: &Path, case: &Case) -> bool {
    file.canonicalize()
        .is_ok_and(|file| case.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == file)))
}

/// Whether the folder has a [`CASE`] that no run wrote: one in another form, or where no run has been.
fn has_foreign_case(folder: &Path) -> bool {
    let has = |name: &str| folder.join(name).is_file();
    let is_resolved = |text: String| {
        text.starts_with("format_version = ")
            && text.contains("\n[model]\n")
            && !text.contains(" # ")
            && !text.contains("\n#")
    };
    let is_of_this_run = || {
        !has(RESOLVED_CASE)
            && [LOCK, HISTORY, CHECKPOINT, OVERVIEW].into_iter().any(has)
            && fs::read_to_string(folder.join(CASE)).is_ok_and(is_resolved)
    };
    has(CASE) && !is_of_this_run()
}

/// Whether a new run of `case` must leave the folder's [`CASE`] alone.
fn keeps_case(folder: &Path, case: &Case) -> bool {
    has_foreign_case(folder) || is_input(&folder.join(CASE), case)
}

/// Whether this is a [`STARS`] that no run wrote, and that one of `case` would not write either.
fn is_foreign_table(folder: &Path, name: &str, case: &Case) -> bool {
    let has_own_header = || {
        let mut start = [0; particles::HEADER.len()];
        File::open(folder.join(name)).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == particles::HEADER.as_bytes()
    };
    name == STARS && case.particle_rules().is_none() && (is_input(&folder.join(name), case) || !has_own_header())
}

/// What an earlier run has left in the folder.
fn leftovers(folder: &Path, case: &Case, keeps_case: bool) -> Vec<PathBuf> {
    files(folder, |name| is_of_a_run(name) && !(keeps_case && name == CASE) && !is_foreign_table(folder, name, case))
}

fn require_no_input(files: &[PathBuf], case: &Case) -> Result<(), Error> {
    files.iter().find(|file| is_input(file, case)).map_or(Ok(()), |file| {
        let is_gas =
            case.tables.gas.file.as_ref().is_some_and(|gas| gas.canonicalize().ok() == file.canonicalize().ok());
        let cause = format!("the run would replace {}, which it reads; choose another folder", file.display());
        Err(case.mistake(if is_gas { "gas.file" } else { "" }, cause))
    })
}

/// Whether a run of `case` would overwrite nothing there.
pub fn is_free(folder: &Path, case: &Case) -> bool {
    leftovers(folder, case, keeps_case(folder, case)).is_empty()
}

/// Refuses a folder in which a run would overwrite something. Only a command with a span of time can resume.
pub fn require_free(folder: &Path, case: &Case, span: Span) -> Result<(), Error> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::Input(format!("{} is a file, not a folder", folder.display())));
    }
    let leftovers = leftovers(folder, case, keeps_case(folder, case));
    require_no_input(&leftovers, case)?;
    let can_resume = matches!(span, Span::Given) && folder.join(CHECKPOINT).exists();
    let resume = if can_resume { ", go on with --resume" } else { "" };
    leftovers.first().map_or(Ok(()), |file| {
        Err(Error::Input(format!(
            "{} exists: choose another folder with --out{resume}, or add --overwrite",
            file.display()
        )))
    })
}

/// Makes `runs/NAME`, or else the first of `runs/NAME-2`, `runs/NAME-3` and so on. Of runs that start at once, only one
/// can make each.
pub fn make_new(name: &str) -> Result<PathBuf, Error> {
    let runs = Path::new("runs");
    fs::create_dir_all(runs).map_err(|cause| Error::writing(runs, cause))?;
    let mut number = 1;
    loop {
        let folder = runs.join(if number == 1 { name.into() } else { format!("{name}-{number}") });
        match fs::create_dir(&folder) {
            Ok(()) => return Ok(folder),
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(cause) => return Err(Error::writing(&folder, cause)),
        }
    }
}

/// A folder that no other run may write into. Its methods are collective, and the first rank does their work.
pub struct Folder {
    path: PathBuf,
    /// The ranks that share it.
    pub team: Team,
    /// The system releases it when the process ends, however that happens.
    lock: Option<File>,
    /// Whether [`CASE`] is the user's.
    keeps_case: bool,
}

impl Folder {
    /// Makes the folder if need be, and removes the half-written files of a run that was killed.
    pub fn claim(path: &Path, team: Team) -> Result<Self, Error> {
        let lock = || {
            fs::create_dir_all(path).map_err(|cause| Error::writing(path, cause))?;
            let file = File::create(path.join(LOCK)).map_err(|cause| Error::writing(path, cause))?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::Input(format!("another run is writing into {}", path.display())));
                }
                Err(TryLockError::Error(cause)) => {
                    warning!("cannot lock {} against other runs: {cause}", path.display())
                }
            }
            remove(path, |name| {
                name.strip_suffix(PARTIAL)
                    .and_then(|rest| rest.rsplit_once('.'))
                    .is_some_and(|(whole, _)| is_of_a_run(whole))
            })?;
            Ok(file)
        };
        Ok(Self {
            path: path.into(),
            lock: team.agree((team.rank() == 0).then(lock).transpose())?,
            team,
            keeps_case: false,
        })
    }

    /// [`Folder::claim`] for a new run of `case`. If it is to replace another, that one's files go, and no others.
    pub fn claim_empty(path: &Path, case: &Case, replace: bool) -> Result<Self, Error> {
        // Before the lock makes the folder look like a run's.
        let keeps_case = case.grid.team().on_first(|| keeps_case(path, case));
        let mut folder = Self::claim(path, case.grid.team())?;
        folder.keeps_case = keeps_case;
        folder.team.on_first(|| {
            let leftovers = leftovers(path, case, keeps_case);
            require_no_input(&leftovers, case)?;
            if !replace && !leftovers.is_empty() {
                return require_free(path, case, Span::Given);
            }
            leftovers.iter().try_for_each(|file| fs::remove_file(file).map_err(|cause| Error::writing(file, cause)))
        })?;
        Ok(folder)
    }

    /// [`Folder::claim`] for a run that resumes, perhaps from the resolved case that it wrote there.
    pub fn claim_again(path: &Path, case: &Case) -> Result<Self, Error> {
        let mut folder = Self::claim(path, case.grid.team())?;
        folder.keeps_case = folder.team.on_first(|| has_foreign_case(path));
        let results = |name: &str| {
            is_of_a_run(name) && ![CASE, RESOLVED_CASE].contains(&name) && !is_foreign_table(path, name, case)
        };
        folder.team.on_first(|| require_no_input(&files(path, results), case))?;
        Ok(folder)
    }

    /// Writes the case with every default filled in.
    pub fn write_case(&self, case: &Case) -> Result<(), Error> {
        if self.keeps_case {
            remark!("{} is yours and stays; the resolved case is {RESOLVED_CASE}", self.join(CASE).display());
        }
        self.write(if self.keeps_case { RESOLVED_CASE } else { CASE }, case.to_toml())
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path of a file in it.
    pub fn join(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Writes a file in it, which appears only when it is whole.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        self.team.on_first(|| write_bytes(&self.join(name), bytes))
    }

    /// Removes the snapshots from number `first` on, and what a run writes when it stops.
    pub fn go_back_to(&self, first: u32) -> Result<(), Error> {
        let is_later = |name: &str| {
            own_snapshot_number(name).is_some_and(|number| number >= first) || [SUMMARY, OVERVIEW].contains(&name)
        };
        self.team.on_first(|| remove(&self.path, is_later))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough while a child that the program has just forked shares the lock.
        let _ = self.lock.as_ref().map(File::unlock);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_free_after_its_run_though_a_child_shares_the_lock() {
        let place = tempfile::tempdir().unwrap();
        let claim = || Folder::claim(place.path(), Team::default());
        let folder = claim().unwrap();
        // As a fork copies it.
        let _inherited = folder.lock.as_ref().unwrap().try_clone().unwrap();
        assert!(claim().is_err());
        drop(folder);
        assert!(claim().is_ok());
    }
}
