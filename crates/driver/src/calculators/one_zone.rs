//! `photism rates` and `photism evolve`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use photism_core::constants::MYR;
use photism_core::{Batch, Column, Conditions, Gas, Model, State};
use rayon::prelude::*;

use super::columns::{self, DERIVED, GIVEN, REACTIONS, Report, SUBSTEPS, TIME};
use super::figures;
use super::options::Common;
use super::reader::{Reader, Row};
use super::table::Table;
use super::writer::{self, Line};
use crate::error::remark;
use crate::units::{self, Age, Duration, MAX_VALUES, Values};
use crate::{Error, machine};

/// The options of both commands.
#[derive(Args)]
struct States {
    /// A CSV table with the columns n_H and T, and any of x_H2, x_HII, x_e, z_gas, z_dust, chi_PE, chi_LW, chi_H2,
    /// chi_C, chi_opt, xi_cr, zeta_HI and dvdr
    #[arg(value_name = "STATES.csv")]
    states: PathBuf,
    #[command(flatten)]
    common: Common,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl States {
    /// Writes each row's report, after `update` has changed the rows and given their counts of substeps, if any.
    fn process(
        &self,
        added: &[columns::Column],
        counted: bool,
        mut update: impl FnMut(&Model, &Reader, &mut [Row]) -> Result<Vec<u64>, Error> + Send,
    ) -> Result<(), Error> {
        let (model, mut reader) = (self.common.model()?, Reader::open(&self.states)?);
        let shown = || GIVEN.iter().chain(&DERIVED).chain(added);
        let mut header = Line::default().texts(reader.passed_names()).texts(shown().map(|column| column.0));
        header = header.texts(counted.then_some(SUBSTEPS));
        let (mut header, mut plotted) = (Some(header.end()), Vec::new());
        machine::with_threads(self.threads, || {
            writer::to(self.common.output.out.as_deref(), |sink| {
                while !sink.is_closed {
                    let mut rows = reader.next_rows(&model)?;
                    let counts = update(&model, &reader, &mut rows)?;
                    let line = |(i, row): (usize, &Row)| {
                        let report = Report::new(&model, row.state)
                            .map_err(|cause| Error::at_line(&self.states, row.line, cause))?;
                        let line = Line::default().texts(&row.passed).numbers(shown().map(|column| column.1(&report)));
                        let point = [
                            row.state.conditions.n_h,
                            row.state.gas.temperature,
                            report.rates.heating,
                            report.rates.cooling,
                        ];
                        Ok((line.texts(counts.get(i).map(u64::to_string)).end(), point))
                    };
                    let lines: Vec<Result<_, Error>> = rows.par_iter().enumerate().map(line).collect();
                    let (lines, points): (String, Vec<_>) = lines.into_iter().collect::<Result<_, _>>()?;
                    sink.write(&(header.take().unwrap_or_default() + &lines))?;
                    if self.common.output.plot.is_some() {
                        plotted.extend(points);
                    }
                    if rows.is_empty() {
                        break;
                    }
                }
                Ok(())
            })
        })?;
        self.common.output.draw(|| figures::states(&plotted))
    }
}

/// The rows' states as arrays of `S`.
struct Arrays<S> {
    gas: Gas<Vec<S>>,
    conditions: Conditions<Vec<S>>,
}

impl<S: photism_core::Precision> Arrays<S> {
    fn new(rows: &[Row]) -> Self {
        let mut gas = Gas::new(0.0, 0.0, 0.0).map(|_| Vec::with_capacity(rows.len()));
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(|_| Vec::with_capacity(rows.len()));
        for Row { state, .. } in rows {
            gas.each_mut().zip(state.gas).map(|(column, value)| column.push(S::from_f64(value)));
            conditions.each_mut().zip(state.conditions).map(|(column, value)| column.push(S::from_f64(value)));
        }
        Self { gas, conditions }
    }
}

fn per_cell<S>(conditions: &Conditions<Vec<S>>) -> Conditions<Column<'_, S>> {
    conditions.each_ref().map(|column| Column::PerCell(column))
}

/// Gives each row the model's electrons at its temperature.
fn find_electrons(model: &Model, rows: &mut [Row]) {
    rows.par_chunks_mut(1024).for_each(|rows| {
        let Arrays { gas, conditions } = Arrays::<f64>::new(rows);
        let set = &mut |i: usize, species: photism_core::Species| rows[i].state.gas.x_e = species.x_e;
        model
            .species_batch(gas.each_ref().map(Vec::as_slice), per_cell(&conditions), set)
            .expect("the columns are of one length");
    });
}

#[derive(Args)]
pub(crate) struct Rates {
    #[command(flatten)]
    table: States,
}

impl Rates {
    pub fn run(self) -> Result<(), Error> {
        self.table.process(&REACTIONS, false, |model, reader, rows| {
            if !reader.has("x_e") {
                find_electrons(model, rows);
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
    #[arg(long, value_name = "N", default_value_t = 1)]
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
        if self.track {
            return machine::with_threads(self.table.threads, || self.track());
        }
        let mut seconds = 0.0;
        self.table.process(&[], true, |model, _, rows| {
            let clock = Instant::now();
            find_electrons(model, rows);
            let substeps = match self.precision {
                _ if self.constant == Constant::Pressure => self.advance_singly(model, rows),
                Precision::F64 => self.advance::<f64>(model, rows),
                Precision::F32 => self.advance::<f32>(model, rows),
            };
            seconds += clock.elapsed().as_secs_f64();
            substeps
        })?;
        if self.timing {
            remark!("solver_seconds={seconds:e}");
        }
        Ok(())
    }

    fn dt(&self) -> f64 {
        self.dt.unwrap_or_default()
    }

    fn failure(&self, line: u64, cause: photism_core::Error) -> Error {
        let message = Error::at_line(&self.table.states, line, cause);
        if cause == photism_core::Error::TooManySubsteps { Error::Failure(message.to_string()) } else { message }
    }

    fn step_one(&self, model: &Model, state: &mut State, dt: f64) -> Result<u64, photism_core::Error> {
        match self.constant {
            Constant::Density => model.step(&mut state.gas, &state.conditions, dt),
            Constant::Pressure => model.step_at_constant_pressure(state, dt),
        }
    }

    fn advance_singly(&self, model: &Model, rows: &mut [Row]) -> Result<Vec<u64>, Error> {
        let advance = |row: &mut Row| {
            let steps = (0..self.steps).map(|_| self.step_one(model, &mut row.state, self.dt()));
            steps.sum::<Result<u64, _>>().map_err(|cause| self.failure(row.line, cause))
        };
        rows.par_iter_mut().map(advance).collect::<Vec<_>>().into_iter().collect()
    }

    fn track(&self) -> Result<(), Error> {
        let too_many = || Error::Input(format!("a track may have at most {MAX_VALUES} rows, over all states"));
        let times = match &self.times {
            Some(Values(times)) if times.is_sorted() => times.clone(),
            Some(_) => return Err(Error::Input("--times must rise".into())),
            None if self.steps < MAX_VALUES as u64 => (0..=self.steps).map(|step| step as f64 * self.dt()).collect(),
            None => return Err(too_many()),
        };
        let (model, mut reader) = (self.table.common.model()?, Reader::open(&self.table.states)?);
        let mut table = Table::new([TIME].into_iter().chain(columns::state_names()).chain([SUBSTEPS]));
        table.text_names = reader.passed_names().map(String::from).collect();
        let follow = |row: &Row| {
            let (mut state, mut now) = (row.state, 0.0);
            let at = |&time: &f64| {
                let substeps = if time > now { self.step_one(&model, &mut state, time - now)? } else { 0 };
                now = time;
                Ok([time / MYR]
                    .into_iter()
                    .chain(Report::new(&model, state)?.values())
                    .chain([substeps as f64])
                    .collect())
            };
            times.iter().map(at).collect::<Result<Vec<_>, _>>().map_err(|cause| self.failure(row.line, cause))
        };
        loop {
            let mut rows = reader.next_rows(&model)?;
            if rows.is_empty() {
                return self.table.common.output.finish(&table, figures::track);
            }
            if (table.groups.len() + rows.len()) * times.len() > MAX_VALUES {
                return Err(too_many());
            }
            find_electrons(&model, &mut rows);
            for (track, row) in rows.par_iter().map(follow).collect::<Vec<_>>().into_iter().zip(rows) {
                let start = figures::state_label(&row.state);
                table.push(start, track?).texts = row.passed;
            }
        }
    }

    /// Returns each row's substeps.
    fn advance<S: photism_core::Precision>(&self, model: &Model, rows: &mut [Row]) -> Result<Vec<u64>, Error> {
        let Arrays { mut gas, conditions } = Arrays::<S>::new(rows);
        let (mut totals, mut substeps) = (vec![0; rows.len()], vec![0; rows.len()]);
        for _ in 0..self.steps {
            let batch = Batch::new(gas.each_mut().map(Vec::as_mut_slice), per_cell(&conditions));
            let batch =
                batch.and_then(|batch| batch.with_substeps(&mut substeps)).expect("the columns are of one length");
            model
                .step_batch_parallel(batch, self.dt())
                .map_err(|error| self.failure(rows[error.cell].line, error.cause))?;
            totals.iter_mut().zip(&substeps).for_each(|(total, &count)| *total += u64::from(count));
        }
        for (i, row) in rows.iter_mut().enumerate() {
            row.state = State { gas: gas.each_ref().map(|column| column[i].as_f64()), ..row.state };
        }
        Ok(totals)
    }
}
