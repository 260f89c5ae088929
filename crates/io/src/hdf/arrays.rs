//! Three-dimensional arrays in HDF5 files: plain ones, and those of Photism's snapshots and checkpoints.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use hdf5::types::{FixedAscii, VarLenUnicode};
use hdf5::{Dataset, File};
use ndarray::Ix3;
use photism_mesh::Block;

use super::format::{Kind, OWN_GROUP, PARTICLES, SNAPSHOT, group_of};
use super::open::{self, in_plain_words};
use crate::case_file;
use crate::error::FileError;
use photism_sim::{Case, Error};

pub(crate) struct Arrays {
    pub path: PathBuf,
    file: File,
    /// Photism's files have x running fastest. Plain arrays are indexed `[x, y, z]`, so that z does.
    pub is_own: bool,
    /// The boxes of a snapshot, each in a group. Other files have whole arrays at their top.
    pub pieces: Vec<Block>,
    pub names: Vec<String>,
    /// Plain arrays that stay open, so that the chunks which they have unpacked are kept from one block to the next.
    held: HashMap<String, Dataset>,
}

impl Arrays {
    /// A snapshot, or plain arrays, of which those `wanted` are to be read.
    pub fn open(path: &Path, wanted: &[&str]) -> Result<Self, Error> {
        let arrays = Self::open_any(path, None)?;
        if arrays.is_own {
            return arrays.of_kind(&SNAPSHOT);
        }
        let wanted: Vec<&str> = wanted.iter().copied().filter(|name| arrays.has(name)).collect();
        let mut largest_chunk = None;
        for name in &wanted {
            largest_chunk = largest_chunk.max(open::chunk_bytes(&arrays.plain(name)?));
        }
        // The library sizes its caches when it first opens a file.
        drop(arrays);
        let mut arrays = Self::open_any(path, largest_chunk)?;
        arrays.held =
            wanted.iter().map(|&name| Ok((name.into(), arrays.plain(name)?))).collect::<Result<_, Error>>()?;
        Ok(arrays)
    }

    pub fn open_own(path: &Path, kind: &Kind) -> Result<Self, Error> {
        Self::open_any(path, None)?.of_kind(kind)
    }

    fn open_any(path: &Path, largest_chunk: Option<usize>) -> Result<Self, Error> {
        let file = open::open(path, largest_chunk)?;
        let names = file.member_names().map_err(|error| Error::reading(path, in_plain_words(&error)))?;
        let is_own = file.link_exists(OWN_GROUP);
        Ok(Self { path: path.into(), file, is_own, pieces: Vec::new(), names, held: HashMap::new() })
    }

    fn of_kind(mut self, &Kind { name, version }: &Kind) -> Result<Self, Error> {
        let found = if self.is_own { self.attribute("kind")? } else { "file of another program".into() };
        if found != name {
            return Err(self.mistake(format!("it is a {found}, and not one of Photism's {name}s")));
        }
        let stored: i64 = self.attempt(|| self.file.group(OWN_GROUP)?.attr("format_version")?.read_scalar())?;
        if !(1..=version).contains(&stored) {
            let writer = self.attribute("photism_version")?;
            return Err(self.mistake(format!(
                "it has format version {stored}, from Photism {writer}, but this version reads only up to {version}"
            )));
        }
        if name == SNAPSHOT.name {
            let triples = |name| self.attempt(|| self.file.dataset(name)?.read_raw::<usize>());
            let (origins, sizes) = (triples("grid_left_index")?, triples("grid_dimensions")?);
            let boxes = origins.as_chunks().0.iter().zip(sizes.as_chunks().0).enumerate();
            self.pieces = boxes.map(|(index, (&origin, &cells))| Block { index, origin, cells }).collect();
            self.names = self.attempt(|| self.file.group("field_types")?.member_names())?;
            let grid = self.case()?.grid;
            let fits = |piece: &Block| {
                (0..3).all(|a| piece.cells[a] > 0 && piece.origin[a].saturating_add(piece.cells[a]) <= grid.cells()[a])
            };
            if !self.pieces.iter().all(fits) || self.pieces.iter().map(Block::count).sum::<usize>() != grid.count() {
                return Err(self.mistake("its blocks do not fill its grid"));
            }
        }
        Ok(self)
    }

    pub fn mistake(&self, cause: impl std::fmt::Display) -> Error {
        Error::reading(&self.path, cause)
    }

    fn attempt<T>(&self, read: impl FnOnce() -> hdf5::Result<T>) -> Result<T, Error> {
        read().map_err(|error| self.mistake(in_plain_words(&error)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|found| found == name)
    }

    /// A short text in Photism's own group.
    pub fn attribute(&self, name: &str) -> Result<String, Error> {
        self.attempt(|| {
            Ok(self
                .file
                .group(OWN_GROUP)?
                .attr(name)?
                .read_scalar::<FixedAscii<32>>()?
                .as_bytes()
                .escape_ascii()
                .to_string())
        })
    }

    /// A long one.
    pub fn text(&self, name: &str) -> Result<String, Error> {
        let text: VarLenUnicode = self.attempt(|| self.file.group(OWN_GROUP)?.dataset(name)?.read_scalar())?;
        Ok(String::from_utf8_lossy(text.as_bytes()).into())
    }

    /// The case that wrote the file.
    pub fn case(&self) -> Result<Case, Error> {
        case_file::parse(&format!("the case in {}", self.path.display()), &self.text("case")?, &[])
    }

    pub fn step(&self) -> Result<u64, Error> {
        self.attempt(|| self.file.group(OWN_GROUP)?.attr("step")?.read_scalar())
    }

    /// That of the blocks whose [records](crate::records) it holds, if it does.
    pub fn block_side(&self) -> Result<Option<usize>, Error> {
        self.attempt(|| {
            let group = self.file.group(OWN_GROUP)?;
            let has_records = group.attr("format_version")?.read_scalar::<i64>()? > 1;
            has_records.then(|| group.attr("block_side")?.read_scalar()).transpose()
        })
    }

    /// A snapshot's, s.
    pub fn time(&self) -> Result<f64, Error> {
        self.attempt(|| self.file.group("simulation_parameters")?.attr("current_time")?.read_scalar())
    }

    /// One property of a snapshot's particles; empty if it has none.
    pub fn of_particles(&self, name: &str) -> Result<Vec<f64>, Error> {
        if !self.file.link_exists(PARTICLES) {
            return Ok(Vec::new());
        }
        self.attempt(|| self.file.group(PARTICLES)?.dataset(name)?.read_raw())
    }

    /// The unit of a snapshot's field.
    pub fn unit(&self, name: &str) -> Result<String, Error> {
        let attribute =
            || self.file.group(&format!("field_types/{name}"))?.attr("field_units")?.read_scalar::<FixedAscii<32>>();
        Ok(self.attempt(attribute)?.as_bytes().escape_ascii().to_string())
    }

    /// An array at the file's top.
    pub fn plain(&self, name: &str) -> Result<Dataset, Error> {
        self.file.dataset(name).map_err(|error| {
            self.mistake(if self.file.group(name).is_ok() {
                format!("`{name}` is not an array")
            } else {
                format!("`{name}`: {}", in_plain_words(&error))
            })
        })
    }

    /// The values in a box of cells, with x running fastest.
    pub fn read(&self, name: &str, wanted: &Block) -> Result<Vec<f64>, Error> {
        let whole = [Block { index: 0, origin: [0; 3], cells: wanted.last().map(|last| last + 1) }];
        let mut values = vec![f64::NAN; wanted.count()];
        for piece in if self.pieces.is_empty() { &whole[..] } else { &self.pieces } {
            let first = [0, 1, 2].map(|a| wanted.origin[a].max(piece.origin[a]));
            let [x, y, z] = [0, 1, 2].map(|a| {
                first[a] - piece.origin[a]..(wanted.last()[a].min(piece.last()[a]) + 1).saturating_sub(piece.origin[a])
            });
            if x.is_empty() || y.is_empty() || z.is_empty() {
                continue;
            }
            let path = if self.pieces.is_empty() { name.into() } else { format!("{}/{name}", group_of(piece)) };
            let read = self
                .held
                .get(&path)
                .map_or_else(|| self.file.dataset(&path), |array| Ok(array.clone()))
                .and_then(|array| array.read_slice::<f64, _, Ix3>(if self.is_own { (z, y, x) } else { (x, y, z) }));
            let array = read.map_err(|error| self.mistake(format!("`{name}`: {}", in_plain_words(&error))))?;
            for ((k, j, i), &value) in if self.is_own { array.view() } else { array.t() }.indexed_iter() {
                values[wanted.offset_of([first[0] + i, first[1] + j, first[2] + k])] = value;
            }
        }
        Ok(values)
    }
}
