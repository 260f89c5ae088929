//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use photism_sim::Error;

use crate::error::FileError;

/// The end of a draft's name.
pub(crate) const PARTIAL: &str = ".partial";

/// A file that is written under another name, and takes its own when it is whole and on the disk.
pub(crate) struct Draft {
    path: PathBuf,
    pub partial: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> Self {
        let mut partial = path.as_os_str().to_owned();
        partial.push(format!(".{}{PARTIAL}", std::process::id()));
        Self { path: path.into(), partial: partial.into() }
    }

    pub fn finish(self) -> Result<(), Error> {
        let synced = File::options().write(true).open(&self.partial).and_then(|file| file.sync_all());
        synced.and_then(|()| fs::rename(&self.partial, &self.path)).map_err(|cause| Error::writing(&self.path, cause))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.partial);
    }
}

/// Has `write` fill a file of another name, which becomes `path` when it is whole and on the disk.
pub fn write_whole(path: &Path, write: impl FnOnce(&Path) -> Result<(), Error>) -> Result<(), Error> {
    // A device or a pipe cannot be replaced.
    if path.exists() && !path.is_file() {
        return write(path);
    }
    let draft = Draft::new(path);
    write(&draft.partial).and_then(|()| draft.finish())
}

/// [`write_whole`], of bytes that are at hand.
pub fn write_bytes(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    write_whole(path, |partial| fs::write(partial, bytes).map_err(|cause| Error::writing(path, cause)))
}
