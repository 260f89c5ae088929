//! HDF5 files of the whole grid. The first rank writes them as the blocks come in, so no rank holds more than its own.

use std::path::Path;

use hdf5::types::{FixedAscii, VarLenUnicode};
use hdf5::{File, Group, H5Type, Location};
use photism_mesh::Block;
use rayon::prelude::*;

use super::format::{Kind, OWN_GROUP, VERSION};
use super::open::{in_plain_words, without_locks};
use crate::draft::Draft;
use crate::error::FileError;
use photism_sim::{Error, Simulation};

/// Writes Photism's own group, lets `describe` add the rest of the head, and has `put` store each block's `arrays`.
/// Collective.
pub(crate) fn write(
    simulation: &Simulation,
    path: &Path,
    kind: &Kind,
    describe: impl FnOnce(&File) -> hdf5::Result<()>,
    arrays: impl Fn(&Block) -> Vec<Vec<f64>> + Sync,
    put: impl Fn(&File, &Block, Vec<Vec<f64>>) -> hdf5::Result<()>,
) -> Result<(), Error> {
    let grid = &simulation.case().grid;
    let team = grid.team();
    let failed = |cause: hdf5::Error| Error::writing(path, in_plain_words(&cause));
    let begin = || {
        let draft = Draft::new(path);
        let file = create_unlocked(&draft)?;
        identify(&file.create_group(OWN_GROUP)?, simulation, kind)?;
        describe(&file).map(|()| (file, draft))
    };
    let open = team.agree((team.rank() == 0).then(begin).transpose().map_err(failed))?;
    let mut written = Ok(());
    // A few blocks at a time, so that they need little memory.
    let blocks: Vec<Block> = grid.own_blocks().collect();
    let some = |blocks: &[Block]| blocks.par_iter().map(|block| (block.index, arrays(block))).collect::<Vec<_>>();
    team.funnel(blocks.chunks(rayon::current_num_threads()).flat_map(some), |(index, arrays)| {
        if let (Some((file, _)), Ok(())) = (&open, &written) {
            written = put(file, &grid.block(index), arrays);
        }
    });
    team.agree(open.map_or(Ok(()), |(file, draft)| {
        written.and_then(|()| file.flush()).and(file.close()).map_err(failed).and_then(|()| draft.finish())
    }))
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
        write(&simulation, &path, &SNAPSHOT, start_child, |_| Vec::new(), |_, _, _| Ok(())).unwrap();
        let opened = File::open(&path);
        child.unwrap().wait().unwrap();
        assert_eq!(opened.unwrap().member_names().unwrap(), [OWN_GROUP]);
    }
}
