//! Runs the program in a folder of its own, and reads what it writes.

use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        std::fs::write(folder.path(name), content).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Changes an HDF5 file, or makes one. It works on a copy, since a child that another test starts meanwhile would inherit its lock.
    pub fn edit(&self, name: &str, edit: impl FnOnce(&hdf5::File) -> hdf5::Result<()>) {
        let draft = self.path("draft.h5");
        let _ = std::fs::copy(self.path(name), &draft);
        edit(&hdf5::File::append(&draft).unwrap()).unwrap();
        std::fs::copy(&draft, self.path(name)).and_then(|_| std::fs::remove_file(draft)).unwrap();
    }

    /// Of the files in a folder, in order.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program, behind a `launcher` or none. Words are separated by spaces.
    pub fn command(&self, launcher: &str, arguments: &str) -> Command {
        let mut words =
            launcher.split_whitespace().chain([env!("CARGO_BIN_EXE_photism")]).chain(arguments.split_whitespace());
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0);
        command
    }

    pub fn attempt(&self, arguments: &str) -> Finished {
        let output = self.command("", arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Finished { code: output.status.code(), stdout, stderr }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn photism(&self, arguments: &str) -> String {
        let finished = self.attempt(arguments);
        assert_eq!(finished.code, Some(0), "{arguments}: {}", finished.stderr);
        finished.stdout
    }

    #[track_caller]
    pub fn assert_refused(&self, arguments: &str, words: &[&str]) {
        let Finished { code, stdout, stderr } = self.attempt(arguments);
        assert!(code == Some(2) && stdout.is_empty(), "{arguments}: {code:?} {stderr}");
        assert!(words.iter().all(|word| stderr.contains(word)), "{words:?} are not all in: {stderr}");
    }

    /// Asserts that two runs have the same files, the same tables, and the same bits in every snapshot.
    #[track_caller]
    pub fn assert_same_runs(&self, one: &str, other: &str) {
        assert_eq!(self.names(one), self.names(other));
        for name in self.names(one) {
            let [one, other] = [one, other].map(|run| format!("{run}/{name}"));
            if name.ends_with(".csv") {
                assert_eq!(self.read(&one), self.read(&other));
            } else if name.starts_with("snapshot") && name.ends_with(".h5") {
                for field in
                    hdf5::File::open(self.path(&one)).unwrap().group("field_types").unwrap().member_names().unwrap()
                {
                    assert!(self.field(&one, &field) == self.field(&other, &field), "{field} differs in {other}");
                }
            }
        }
    }

    /// A field of a snapshot, block after block.
    pub fn field(&self, snapshot: &str, name: &str) -> Vec<f64> {
        let blocks = hdf5::File::open(self.path(snapshot)).unwrap().group("data").unwrap().groups().unwrap();
        blocks.iter().flat_map(|block| block.dataset(name).unwrap().read_raw::<f64>().unwrap()).collect()
    }
}

/// A column of numbers from CSV text.
#[track_caller]
pub fn column(table: &str, name: &str) -> Vec<f64> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let place = reader.headers().unwrap().iter().position(|found| found == name).expect(name);
    reader.records().map(|row| row.unwrap()[place].parse().unwrap()).collect()
}

#[track_caller]
pub fn last(table: &str, name: &str) -> f64 {
    *column(table, name).last().unwrap()
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance * expected.abs(), "{got:e} is not within {tolerance} of {expected:e}");
}

/// A column's value at `x` in the column `along`, between its rows.
#[track_caller]
pub fn at(table: &str, name: &str, along: &str, x: f64) -> f64 {
    let (xs, ys) = (column(table, along), column(table, name));
    let i = xs.partition_point(|&other| other < x).clamp(1, xs.len() - 1);
    ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
}
