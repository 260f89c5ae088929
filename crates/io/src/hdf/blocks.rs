//! HDF5 files of the whole grid, into which every rank writes its own blocks.
//!
//! The first rank has the library lay a file out, with room for each array in one piece. The ranks then write their bytes to
//! those places without it, so a serial HDF5 is enough.

use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use hdf5::dataset::{AllocTime, FillTime};
use hdf5::types::{FixedAscii, VarLenUnicode};
use hdf5::{DatasetBuilderEmpty, File, Group, H5Type, Location};
use photism_mesh::{Block, Grid, Letter};
use rayon::prelude::*;

use super::format::{Kind, OWN_GROUP, VERSION};
use super::open::{in_plain_words, without_locks};
use crate::draft::Draft;
use crate::error::FileError;
use photism_sim::{Error, Simulation, warning};

/// Bytes, after their place in the file.
pub(crate) type Extent = (u64, Vec<u8>);

/// Makes an array whose room is taken at once, and left unwritten. Returns its place in the file.
pub(crate) fn reserve(array: DatasetBuilderEmpty, name: &str, shape: &[usize]) -> hdf5::Result<u64> {
    let array = array.alloc_time(Some(AllocTime::Early)).fill_time(FillTime::Never).shape(shape).create(name)?;
    array.offset().ok_or_else(|| format!("`{name}` was given no room").into())
}

/// A file that the first rank has begun.
pub(crate) struct Begun<'a> {
    grid: &'a Grid,
    path: &'a Path,
    /// On the first rank.
    draft: Option<Draft>,
    partial: PathBuf,
}

/// Has the first rank write Photism's own group, and the rest of the head with `describe`. Collective.
pub(crate) fn begin<'a>(
    simulation: &'a Simulation,
    path: &'a Path,
    kind: &Kind,
    describe: impl FnOnce(&File) -> hdf5::Result<()>,
) -> Result<Begun<'a>, Error> {
    let grid = &simulation.case().grid;
    let team = grid.team();
    let begin = || {
        let draft = Draft::new(path);
        let file = create_unlocked(&draft)?;
        identify(&file.create_group(OWN_GROUP)?, simulation, kind)?;
        describe(&file)?;
        file.flush().and(file.close()).map(|()| draft)
    };
    let draft = (team.rank() == 0).then(begin).transpose();
    let draft = team.agree(draft.map_err(|cause| Error::writing(path, in_plain_words(&cause))))?;
    // The folder's own name need not be Unicode.
    let name = team.on_first(|| draft.as_ref().and_then(|draft| draft.partial.file_name().map(ToOwned::to_owned)));
    Ok(Begun { grid, path, draft, partial: path.with_file_name(name.unwrap_or_default()) })
}

impl Begun<'_> {
    /// What `work` makes of each of this rank's slots. A few go at a time, so that they need little memory.
    fn by_slot<T: Send>(&self, work: impl Fn(usize) -> T + Sync) -> impl Iterator<Item = T> {
        let (count, some) = (self.grid.own_blocks().len(), rayon::current_num_threads());
        let of_some =
            move |first: usize| (first..count.min(first + some)).into_par_iter().map(&work).collect::<Vec<_>>();
        (0..count).step_by(some).flat_map(of_some)
    }

    /// The first rank has the `places` of every block's arrays, by its index. `encode` gives a block's bytes from those.
    /// Collective.
    pub fn fill(
        self,
        places: Vec<Vec<u64>>,
        encode: impl Fn(&Block, &[u64]) -> Vec<Extent> + Sync,
    ) -> Result<(), Error> {
        let (grid, team) = (self.grid, self.grid.team());
        let letters = places.into_iter().enumerate().map(|(to, content)| Letter { to, from: 0, content });
        let places = grid.deliver(letters).unwrap_or_default();
        let extents = self.by_slot(|slot| encode(&grid.own(slot), &places[slot][0]));

        let mut file = std::fs::File::options().write(true).open(&self.partial);
        let is_hidden = team.rank() > 0 && file.is_err();
        let mut written = Ok(());
        let put = |extents: Vec<Extent>| {
            if let (Ok(file), Ok(())) = (&mut file, &written) {
                written = extents.iter().try_for_each(|(place, bytes)| {
                    file.seek(SeekFrom::Start(*place)).and_then(|_| file.write_all(bytes))
                });
            }
        };
        if team.any(is_hidden) {
            warning!("not every rank can open {}, so all of it passes through the first", self.path.display());
            team.funnel(extents, put);
        } else {
            extents.for_each(put);
        }
        let synced = written.and_then(|()| if is_hidden { Ok(()) } else { file?.sync_all() });
        team.agree(synced.map_err(|cause| Error::writing(self.path, cause)))?;
        self.finish()
    }

    /// For arrays whose sizes nobody knows beforehand: the ranks take turns to `put` each block's `arrays`. Collective.
    pub fn fill_in_turns(
        self,
        arrays: impl Fn(&Block) -> Vec<Vec<f64>> + Sync,
        put: impl Fn(&File, &Block, Vec<Vec<f64>>) -> hdf5::Result<()>,
    ) -> Result<(), Error> {
        let grid = self.grid;
        let add = || {
            let file = File::with_options().with_fapl(without_locks).open_rw(&self.partial)?;
            let mut blocks = self.by_slot(|slot| (grid.own(slot), arrays(&grid.own(slot))));
            blocks.try_for_each(|(block, arrays)| put(&file, &block, arrays))?;
            file.flush().and(file.close())
        };
        grid.team().in_turn(|| add().map_err(|cause| Error::writing(self.path, in_plain_words(&cause))))?;
        self.finish()
    }

    /// Only now does it replace the file of its name.
    fn finish(self) -> Result<(), Error> {
        self.grid.team().on_first(|| self.draft.map_or(Ok(()), Draft::finish))
    }
}

/// Nobody reads a draft, so it needs no lock. HDF5's would pass to any child that the program starts meanwhile, and keep
/// readers out of the finished file while that child lives.
fn create_unlocked(draft: &Draft) -> hdf5::Result<File> {
    File::with_options().with_fapl(without_locks).create(&draft.partial)
}

fn identify(group: &Group, simulation: &Simulation, kind: &Kind) -> hdf5::Result<()> {
    text(group, "kind", kind.name)?;
    scalar(group, "format_version", kind.version)?;
    text(group, "photism_version", VERSION)?;
    scalar(group, "step", simulation.state().steps())?;
    long_text(group, "case", &simulation.case().to_toml())
}

pub(crate) fn scalar<T: H5Type>(place: &Location, name: &str, value: T) -> hdf5::Result<()> {
    place.new_attr::<T>().create(name)?.write_scalar(&value)
}

/// An attribute of fixed length, as yt wants it.
pub(crate) fn text(group: &Group, name: &str, value: &str) -> hdf5::Result<()> {
    scalar(group, name, FixedAscii::<32>::from_ascii(value).map_err(|error| error.to_string())?)
}

/// A dataset.
pub(crate) fn long_text(group: &Group, name: &str, value: &str) -> hdf5::Result<()> {
    let value = value.parse::<VarLenUnicode>().map_err(|error| error.to_string())?;
    group.new_dataset::<VarLenUnicode>().create(name)?.write_scalar(&value)
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;
    use crate::case_file;
    use crate::hdf::format::SNAPSHOT;

    #[test]
    fn a_file_opens_while_a_child_started_during_its_writing_lives() {
        let text = "grid = { cells = [4, 4, 4], min = ['0 pc', '0 pc', '0 pc'], max = ['4 pc', '4 pc', '4 pc'] }
            time.end = '1 Myr'
            gas = { n_H = 1, T = 100 }";
        let simulation = Simulation::start(case_file::parse("box", text, &[]).unwrap(), None, None).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let (path, mut child) = (folder.path().join("snapshot.h5"), None);
        let start_child = |_: &File| {
            child = Command::new("cat").stdin(Stdio::piped()).spawn().ok();
            Ok(())
        };
        begin(&simulation, &path, &SNAPSHOT, start_child).unwrap().fill(vec![Vec::new()], |_, _| Vec::new()).unwrap();
        let opened = File::open(&path);
        child.unwrap().wait().unwrap();
        assert_eq!(opened.unwrap().member_names().unwrap(), [OWN_GROUP]);
    }
}
