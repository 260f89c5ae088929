//! `photism lines`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use photism_calculators::Table;
use photism_calculators::lines::{self, Doubts, GEOMETRIES, LABELS, RESULTS};
use photism_calculators::words::{short, suggestion};
use photism_io::lamda;
use photism_io::tables::clouds::{Reader, Row};
use photism_io::tables::writer::{self, Line, Sink};
use photism_lines::{BuiltIn, Emission, Geometry, Solver, Species};
use photism_plot::calculators as figures;
use photism_sim::{Error, remark, warning};
use rayon::prelude::*;

use super::options::Output;
use crate::outputs::require_apart;
use crate::threads::with_threads;

/// Rows of the result that are held in memory at once.
const LINES_AT_ONCE: usize = 1 << 17;
const MOST_PLOTTED: usize = 7;

fn geometries() -> impl TypedValueParser<Value = Geometry> {
    let named = |word: String| GEOMETRIES.into_iter().find(|known| known.0 == word).unwrap_or_default().1;
    PossibleValuesParser::new(GEOMETRIES.map(|known| known.0)).map(named)
}

#[derive(Args)]
pub(crate) struct Lines {
    /// A CSV table with the columns T, column and fwhm_kms, and any of n_H2, n_para_H2, n_ortho_H2, n_HI, n_HII, n_He
    /// and n_e
    #[arg(value_name = "STATES.csv")]
    states: PathBuf,
    /// CO, CII, CI, OI, or a LAMDA file
    #[arg(long, value_name = "NAME|FILE")]
    species: PathBuf,
    /// How photons escape
    #[arg(long, default_value = GEOMETRIES[0].0, value_parser = geometries())]
    geometry: Geometry,
    #[command(flatten)]
    output: Output,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Remarks the time spent in the solver, as solver_seconds=...
    #[arg(long)]
    timing: bool,
}

fn species(given: &Path) -> Result<Cow<'static, Species>, Error> {
    let (name, known) = (given.to_string_lossy(), BuiltIn::ALL.map(BuiltIn::name));
    if let Some(species) = lines::built_in(&name) {
        if given.is_file() {
            warning!("the built-in {} is used; for the file of that name, write ./{name}", species.name());
        }
        return Ok(Cow::Borrowed(species));
    }
    if given.try_exists().is_ok_and(|exists| !exists) {
        let (hint, known) = (suggestion(&name, known), known.join(", "));
        return Err(Error::Input(format!("--species {name:?} is no file, nor one of {known}{hint}")));
    }
    lamda::read(given).map(Cow::Owned)
}

/// What is gathered while the rows stream.
struct Gathered {
    doubts: Doubts,
    seconds: f64,
    /// The first states.
    plotted: Table,
    states: usize,
}

impl Lines {
    pub fn run(self) -> Result<(), Error> {
        let outputs = [("--out", self.output.out.as_deref()), ("--plot", self.output.plot.as_deref())];
        let inputs = [("the table of states", &*self.states), ("--species", &self.species)];
        require_apart(&outputs, &inputs[..if self.species.is_file() { 2 } else { 1 }])?;
        let (species, mut reader) = (species(&self.species)?, Reader::open(&self.states)?);
        let mut gathered =
            Gathered { doubts: Doubts::default(), seconds: 0.0, plotted: Table::new(RESULTS), states: 0 };
        with_threads(self.threads, || {
            writer::to(self.output.out.as_deref(), |sink| self.stream(&species, &mut reader, sink, &mut gathered))
        })?;
        for doubt in gathered.doubts.in_words(&species) {
            warning!("{}: {doubt}", self.states.display());
        }
        if self.timing {
            remark!("solver_seconds={:e}", gathered.seconds);
        }
        let mut title = format!("Lines of {}", species.name());
        if gathered.states > MOST_PLOTTED {
            title += &format!(": the first {MOST_PLOTTED} of {} states", gathered.states);
        }
        self.output.draw(|| figures::lines(title, &gathered.plotted))
    }

    fn stream(
        &self,
        species: &Species,
        reader: &mut Reader,
        sink: &mut Sink,
        gathered: &mut Gathered,
    ) -> Result<(), Error> {
        let mut header = Some(Line::default().texts(reader.passed_names()).texts(LABELS).texts(RESULTS).end());
        let at_once = LINES_AT_ONCE.div_ceil(species.lines().len());
        for first in (0..).step_by(at_once) {
            let rows = reader.next_rows(at_once)?;
            let clock = Instant::now();
            let solved = self.solve(species, first, &rows)?;
            gathered.seconds += clock.elapsed().as_secs_f64();
            for (state, (row, emission)) in (first..).zip(rows.iter().zip(&solved)) {
                gathered.add(species, state, row, emission);
            }
            let text = |(i, row): (usize, &Row)| in_text(species, first + i, row, &solved[i]);
            let text: String = rows.par_iter().enumerate().map(text).collect();
            sink.write(&(header.take().unwrap_or_default() + &text))?;
            if rows.len() < at_once || sink.is_closed {
                break;
            }
        }
        Ok(())
    }

    /// The lines of `rows`, which begin with the state `first`.
    fn solve(&self, species: &Species, first: usize, rows: &[Row]) -> Result<Vec<Vec<Emission>>, Error> {
        let solve = |solver: &mut Solver, (i, row): (usize, &Row)| {
            let name = || format!("{}:{}: state {}", self.states.display(), row.line, first + i);
            row.cloud.lines(solver, self.geometry, name)
        };
        let solved: Vec<_> = rows.par_iter().enumerate().map_init(|| Solver::new(species), solve).collect();
        Ok(solved.into_iter().collect::<Result<_, _>>()?)
    }
}

impl Gathered {
    fn add(&mut self, species: &Species, state: usize, Row { cloud, .. }: &Row, emission: &[Emission]) {
        self.doubts.add(species, cloud, emission, || format!("state {state}"));
        self.states += 1;
        if state < MOST_PLOTTED {
            let rows = emission.iter().enumerate().map(|(index, line)| lines::values(species, index, line).into());
            self.plotted.push(format!("state {state}, {} K", short(cloud.gas.temperature)), rows.collect());
        }
    }
}

fn in_text(species: &Species, state: usize, row: &Row, emission: &[Emission]) -> String {
    let text = |(index, line): (usize, &Emission)| {
        let [upper, lower] = lines::levels(species, index);
        let labels = [state, upper, lower].map(|label| label.to_string());
        Line::default().texts(&row.passed).texts(labels).numbers(lines::values(species, index, line)).end()
    };
    emission.iter().enumerate().map(text).collect()
}
