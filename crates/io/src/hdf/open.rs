//! Opens HDF5 files to read them, and says why the library cannot.

use std::fs::TryLockError;
use std::io::Read;
use std::path::Path;

use hdf5::plist::file_access::FileAccessBuilder;
use hdf5::{Dataset, File};

use crate::error::FileError;
use photism_sim::Error;

/// The bytes of an array's unpacked chunks that are kept, unless one chunk is larger.
const CHUNK_CACHE: usize = 1 << 28;
/// A prime, well above the number of chunks of ordinary size that fit in there.
const CHUNK_SLOTS: usize = 100_003;
const OPEN_FOR_WRITING: &str = "another program has it open for writing; close it there";

#[allow(dead_code, reason = "it stands in for the builder's own method, which needs HDF5 1.10.7 or 1.12.1")]
trait AlwaysLocking {
    fn file_locking(&mut self, _: bool) -> &mut Self {
        self
    }
}
impl AlwaysLocking for FileAccessBuilder {}

pub(crate) fn without_locks(access: &mut FileAccessBuilder) -> &mut FileAccessBuilder {
    access.file_locking(false)
}

/// The size of one of an array's chunks once it is unpacked, if it has chunks.
pub(crate) fn chunk_bytes(array: &Dataset) -> Option<usize> {
    Some(array.chunk()?.into_iter().fold(array.dtype().ok()?.size(), usize::saturating_mul))
}

/// With room for each open array to keep its chunks, if the bytes of the `largest_chunk` are given.
pub(crate) fn open(path: &Path, largest_chunk: Option<usize>) -> Result<File, Error> {
    let mut plain = std::fs::File::open(path).map_err(|cause| Error::reading(path, cause))?;
    let mut options = File::with_options();
    if let Some(bytes) = largest_chunk {
        options.fapl().chunk_cache(CHUNK_SLOTS, bytes.max(CHUNK_CACHE), 0.75);
    }
    if let Ok(file) = options.open(path) {
        return Ok(file);
    }
    // The library fails alike where a writer holds the lock, and where the file system has no locks.
    match plain.try_lock_shared() {
        Err(TryLockError::WouldBlock) => return Err(Error::reading(path, OPEN_FOR_WRITING)),
        Err(TryLockError::Error(_)) => {}
        Ok(()) => _ = plain.unlock(),
    }
    without_locks(options.fapl());
    options.open(path).map_err(|error| {
        let mut signature = [0; 3];
        if plain.read_exact(&mut signature).is_ok() && signature == *b"CDF" {
            return Error::reading(path, "it is a netCDF-3 file, and not an HDF5 file; save it in the format NETCDF4");
        }
        Error::reading(path, in_plain_words(&error))
    })
}

/// The cause behind an error of the HDF5 library.
pub(crate) fn in_plain_words(error: &hdf5::Error) -> String {
    let mut text = error.to_string();
    if let Some(stack) = error.stack() {
        stack.iter().for_each(|frame| text += &format!("; {}", frame.desc()));
    }
    let quoted_after = |lead: &str| text.split(lead).nth(1).and_then(|rest| rest.split('\'').next());
    if text.contains("required filter") {
        let name = quoted_after("required filter '").and_then(|name| name.split([';', ':']).next());
        let filter = name.map_or("a filter".into(), |name| format!("the filter {name:?}"));
        return format!(
            "it is compressed with {filter}, which this HDF5 library lacks; save it with gzip, LZF or no compression, \
             or name the folder of the filter's plugin in HDF5_PLUGIN_PATH"
        );
    }
    let (major, minor, release) = hdf5::library_version();
    let newer = format!(
        "it is in the format of a newer HDF5 than this program's, {major}.{minor}.{release}, or else damaged; \
         save it in an earlier format, as h5py does without libver=\"latest\""
    );
    let unclosed = format!("{OPEN_FOR_WRITING}, or run `h5clear -s` on it if that program has ended");
    let known: [(&[&str], &str); 5] = [
        (&["already open for write"], &unclosed),
        (&["truncated file"], "the file is cut short, as by a full disk or a broken copy"),
        (&["signature not found"], "it is not an HDF5 file"),
        (&["checksum"], "the file is damaged: a checksum does not match"),
        (&["version number", "bad version", "wrong version", "version out of bounds"], &newer),
    ];
    quoted_after("error message = '")
        .or(known.iter().find(|known| known.0.iter().any(|words| text.contains(words))).map(|known| known.1))
        .map_or_else(|| error.to_string(), Into::into)
}
