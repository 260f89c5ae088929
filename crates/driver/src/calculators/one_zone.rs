//! `photism rates` and `photism evolve`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use photism_calculators::Calculator;
use photism_calculators::block::{Block, CELLS_PER_TASK, Failed, SINGLES_PER_TASK};
use photism_calculators::columns::{self, OUTSIDE_FIELDS, REACTIONS, SUBSTEPS};
use photism_calculators::one_zone::{self, Stepping, Steps, track_table};
use photism_core::Exposure;
use rayon::prelude::*;

use super::options::OfStates;
use crate::threads::with_threads;
use photism_calculators::units::{self, Age, Duration, Values};
use photism_io::FileError;
use photism_io::tables::states::{Reader, Row};
use photism_io::tables::writer::{self, Line};
use photism_plot::calculators as figures;
use photism_sim::{Error, remark};

const MOST_PLOTTED: usize = 100_000;
/// Rows that a thread evaluates and writes at a time.
const ROWS_PER_TASK: usize = 64;

/// The options of both commands.
#[derive(Args)]
struct States {
    /// A CSV table with the columns n_H and T, and any of x_H2, x_HII, x_e, z_gas, z_dust, chi_PE, chi_LW, chi_H2,
    /// chi_C, chi_opt, xi_cr, zeta_HI and dvdr
    #[arg(value_name = "STATES.csv")]
    states: PathBuf,
    #[command(flatten)]
    of_states: OfStates,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl States {
    fn failure(&self, line: u64, cause: photism_core::Error) -> Error {
        use photism_core::Error::{NoEquilibrium, TooManySubsteps};
        let message = Error::at_line(&self.states, line, cause);
        if matches!(cause, TooManySubsteps | NoEquilibrium { .. }) {
            Error::Failure(message.to_string())
        } else {
            message
        }
    }

    /// Writes each row's report, after `update` has changed the rows and given their counts of substeps, if any.
    fn process(
        &self,
        exposure: Exposure,
        added: &[columns::Column],
        counted: bool,
        mut update: impl FnMut(&Calculator, &Reader, &mut [Row]) -> Result<Vec<u64>, Error> + Send,
    ) -> Result<(), Error> {
        let (calculator, mut reader) =
            (self.of_states.calculator(self.threads)?, Reader::open(&self.states, exposure)?);
        let mut header = Line::default().texts(reader.passed_names()).texts(columns::state_names());
        header = header.texts(added.iter().map(|column| column.0)).texts(counted.then_some(SUBSTEPS));
        header = header.texts(OUTSIDE_FIELDS.iter().filter(|_| exposure == Exposure::Shielded));
        let (mut header, mut plotted, mut stride) = (Some(header.end()), Vec::new(), 1);
        with_threads(self.threads, || {
            writer::to(self.of_states.common.output.out.as_deref(), |sink| {
                while !sink.is_closed {
                    let mut rows = reader.next_rows(&calculator.model)?;
                    let counts = update(&calculator, &reader, &mut rows)?;
                    let line = |i: usize, report: Result<&columns::Report, photism_core::Error>| {
                        let row: &Row = &rows[i];
                        let report = report.map_err(|cause| Error::at_line(&self.states, row.line, cause))?;
                        let line = Line::default().texts(&row.passed).numbers(
                            report.values().chain(added.iter().map(|column| column.1(&report.state, &report.rates))),
                        );
                        let point = figures::Sampled {
                            conditions: (row.state.conditions, columns::zeta_hi(&calculator.model, &row.state)),
                            temperature: row.state.gas.temperature,
                            heating_and_cooling: [report.rates.heating, report.rates.cooling],
                        };
                        let line = line.texts(counts.get(i).map(u64::to_string));
                        Ok((line.numbers(row.outside.into_iter().flatten()).end(), point))
                    };
                    let of_task = |(task, rows): (usize, &[Row])| {
                        let (states, mut lines) = (rows.iter().map(|row| row.state).collect::<Vec<_>>(), Vec::new());
                        calculator.report_each(&states, |i, report| lines.push(line(task * ROWS_PER_TASK + i, report)));
                        lines
                    };
                    let lines: Vec<Result<_, Error>> =
                        rows.par_chunks(ROWS_PER_TASK).enumerate().flat_map_iter(of_task).collect();
                    let (lines, points): (String, Vec<_>) = lines.into_iter().collect::<Result<_, _>>()?;
                    sink.write(&(header.take().unwrap_or_default() + &lines))?;
                    if self.of_states.common.output.plot.is_some() {
                        // The figure shows an even sample of a long table.
                        plotted.extend(points.into_iter().step_by(stride));
                        if plotted.len() > MOST_PLOTTED {
                            (plotted, stride) = (plotted.iter().copied().step_by(2).collect(), 2 * stride);
                        }
                    }
                    if rows.is_empty() {
                        break;
                    }
                }
                Ok(())
            })
        })?;
        self.of_states.common.output.draw(|| figures::states(&plotted))
    }
}

/// Lends `work` the rows' states, `length` at a time on each thread, and joins the counts that it returns.
fn in_parts(
    rows: &mut [Row],
    length: usize,
    work: impl Fn(&mut Block, &[Row]) -> Result<Vec<u64>, Error> + Sync,
) -> Result<Vec<u64>, Error> {
    let part = |rows: &mut [Row]| {
        let mut states: Block = rows.iter().map(|row| row.state).collect();
        let counts = work(&mut states, rows)?;
        rows.iter_mut().zip(states.states()).for_each(|(row, state)| row.state = state);
        Ok(counts)
    };
    let parts: Vec<Result<_, Error>> = rows.par_chunks_mut(length).map(part).collect();
    Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

fn find_electrons(calculator: &Calculator, rows: &mut [Row]) -> Result<Vec<u64>, Error> {
    in_parts(rows, CELLS_PER_TASK, |states, _| {
        states.find_electrons(&calculator.model);
        Ok(Vec::new())
    })
}

#[derive(Args)]
pub(crate) struct Rates {
    #[command(flatten)]
    table: States,
    /// First brings H2, H+ and the electrons to equilibrium at each state's temperature
    #[arg(long)]
    equilibrium: bool,
    /// Shields each state by its own gas, over 5 pc (n/100)^-0.7
    #[arg(long, requires = "equilibrium")]
    shielded: bool,
}

impl Rates {
    pub fn run(self) -> Result<(), Error> {
        let exposure = if self.shielded { Exposure::Shielded } else { Exposure::Unshielded };
        self.table.process(exposure, &REACTIONS, false, |calculator, reader, rows| {
            if self.equilibrium {
                in_parts(rows, SINGLES_PER_TASK, |states, rows| {
                    let solved = states.equilibrate(&calculator.model, exposure);
                    solved
                        .map(|()| Vec::new())
                        .map_err(|Failed { row, cause }| self.table.failure(rows[row].line, cause))
                })?;
            } else if !reader.has("x_e") {
                find_electrons(calculator, rows)?;
            }
            Ok(Vec::new())
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Precision {
    F64,
    F32,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Constant {
    Density,
    Pressure,
}

#[derive(Args)]
pub(crate) struct Evolve {
    #[command(flatten)]
    table: States,
    /// The length of a step, with its unit, as in 3kyr
    #[arg(long, required_unless_present = "times", allow_hyphen_values = true, value_parser = units::parse::<Duration>)]
    dt: Option<f64>,
    /// How many steps to take
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = units::count)]
    steps: u64,
    /// Gives a row for the start and for every step, not only for the last
    #[arg(long, conflicts_with_all = ["precision", "timing"])]
    track: bool,
    /// The times of a track's rows, in place of --dt and --steps, as in 1yr:10Myr:200
    #[arg(long, value_name = "RANGE", requires = "track", conflicts_with_all = ["dt", "steps"], value_parser = units::values::<Age>)]
    times: Option<Values>,
    /// What stays as it is
    #[arg(long, value_enum, default_value = "density", conflicts_with = "precision")]
    constant: Constant,
    /// The arithmetic of the steps
    #[arg(long, value_enum, default_value = "f64")]
    precision: Precision,
    /// Remarks the time spent in the solver, as solver_seconds=...
    #[arg(long)]
    timing: bool,
}

impl Evolve {
    pub fn run(self) -> Result<(), Error> {
        let stepping = match (self.constant, self.precision) {
            (Constant::Pressure, _) => Stepping::Isobaric,
            (Constant::Density, Precision::F64) => Stepping::Double,
            (Constant::Density, Precision::F32) => Stepping::Single,
        };
        let steps = Steps { dt: self.dt.unwrap_or_default(), count: self.steps, stepping };
        if self.track {
            return with_threads(self.table.threads, || self.track(steps));
        }
        let mut seconds = 0.0;
        self.table.process(Exposure::Unshielded, &[], true, |calculator, reader, rows| {
            let has_electrons = reader.has("x_e");
            let clock = Instant::now();
            let substeps = in_parts(rows, steps.cells_per_task(), |states, rows| {
                if !has_electrons {
                    states.find_electrons(&calculator.model);
                }
                steps
                    .take(&calculator.model, states)
                    .map_err(|Failed { row, cause }| self.table.failure(rows[row].line, cause))
            });
            seconds += clock.elapsed().as_secs_f64();
            substeps
        })?;
        if self.timing {
            remark!("solver_seconds={seconds:e}");
        }
        Ok(())
    }

    fn track(&self, steps: Steps) -> Result<(), Error> {
        let times = steps.times(self.times.clone())?;
        let calculator = self.table.of_states.calculator(self.table.threads)?;
        let (mut table, mut reader) = (track_table(), Reader::open(&self.table.states, Exposure::Unshielded)?);
        table.text_names = reader.passed_names().map(String::from).collect();
        loop {
            let mut rows = reader.next_rows(&calculator.model)?;
            if rows.is_empty() {
                return self.table.of_states.common.output.finish(table, |table| figures::track(&table));
            }
            one_zone::check_track_size(table.groups.len() + rows.len(), times.len())?;
            if !reader.has("x_e") {
                find_electrons(&calculator, &mut rows)?;
            }
            let follow = |row: &Row| {
                calculator.track(row.state, &times, steps.stepping).map_err(|cause| self.table.failure(row.line, cause))
            };
            for (track, row) in rows.par_iter().map(follow).collect::<Vec<_>>().into_iter().zip(rows) {
                let start = figures::state_label(&row.state);
                table.push(start, track?).texts = row.passed;
            }
        }
    }
}
