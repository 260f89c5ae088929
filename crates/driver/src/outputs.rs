//! Keeps a command from writing over its own inputs, or one result over another.

use std::path::{Path, PathBuf};

use photism_sim::Error;

/// One name for a file, however it is spelt and whether or not it exists yet.
fn resolved(path: &Path) -> PathBuf {
    let in_its_folder = || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or(path.into())
}

/// Refuses `outputs` that name the same file as each other or as one of `inputs`. Each comes with its option.
pub(crate) fn require_apart(outputs: &[(&str, Option<&Path>)], inputs: &[(&str, &Path)]) -> Result<(), Error> {
    let mut taken = inputs.to_vec();
    for (option, path) in outputs.iter().filter_map(|&(option, path)| Some((option, path?))) {
        if let Some((other, _)) = taken.iter().find(|(_, other)| resolved(other) == resolved(path)) {
            return Err(Error::Input(format!("{option} and {other} name the same file, {}", path.display())));
        }
        taken.push((option, path));
    }
    Ok(())
}
