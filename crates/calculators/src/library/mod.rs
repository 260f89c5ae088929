//! The functions of the libraries for Python and JavaScript: options by name in, columns by name out.

mod lines;
mod options;
mod states;
mod sweeps;

use photism_core::Model;

pub use self::lines::{lines, unit_of_cloud};
use self::options::Selection;
pub use self::options::{Options, Value};
pub use self::states::{Input, cooling_time, evolve, rates, unit_of};
pub use self::sweeps::{cooling, equilibrium, pdr, pdr_with_summary};
use crate::parameters::Changes;
use crate::{Calculator, Error, Table, Threads};

/// A result.
#[derive(Debug, Default)]
pub struct Answer {
    /// The columns' names.
    pub names: Vec<String>,
    /// Their values, one column after another.
    pub values: Vec<f64>,
    /// If each state or setting has several rows, as in a track or a slab, how many.
    pub rows_each: Option<usize>,
    /// The places of the input's columns that are unknown, and so are to be passed through.
    pub passed: Vec<usize>,
    /// What the user should be warned of.
    pub remarks: Vec<String>,
}

impl Answer {
    /// Each column's name and values.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let rows = self.values.len() / self.names.len().max(1);
        self.names.iter().enumerate().map(move |(place, name)| (name.as_str(), &self.values[place * rows..][..rows]))
    }
}

/// A function of a table of states, which are the elements of an array of the given shape.
pub type OfStates = fn(&[Input], &[usize], Options) -> Result<Answer, Error>;

fn named(names: &[impl ToString], places: &[usize]) -> Vec<String> {
    places.iter().map(|&place| names[place].to_string()).collect()
}

/// The options that every function takes.
struct Common {
    calculator: Calculator,
    selection: Selection,
    prepare_memory: Option<fn(&mut [f64])>,
}

impl Common {
    fn new(options: &mut Options) -> Result<Self, Error> {
        let (mut changes, mut model) = (Changes::default(), Model::default());
        for setting in options.texts("set")?.unwrap_or_default() {
            let pair = setting.split_once('=');
            let (key, value) = pair.ok_or_else(|| Error::Input(format!("set: {setting:?} is not KEY=VALUE")))?;
            model = changes.set(key, value).map_err(|cause| Error::Input(format!("set: {cause}")))?;
        }
        let threads = Threads(options.count("threads", 1..=4096)?.map(|count| count as u16));
        let calculator = Calculator { model, weighted: options.flag("weighted")?, threads };
        Ok(Self { calculator, selection: Selection(options.texts("columns")?), prepare_memory: options.prepare_memory })
    }

    /// The wanted columns of `tables`, which have the same names, one after another.
    fn answer(&self, tables: &[Table], rows_each: Option<usize>) -> Result<Answer, Error> {
        let names: Vec<&str> = tables.iter().take(1).flat_map(|table| &table.names).map(String::as_str).collect();
        let rows = || tables.iter().flat_map(|table| &table.groups).flat_map(|group| &group.rows);
        let places = self.selection.places(&names)?;
        let values = places.iter().flat_map(|&place| rows().map(move |row| row[place])).collect();
        Ok(Answer { names: named(&names, &places), values, rows_each, ..Answer::default() })
    }
}
