//! `photism rates` and `photism evolve`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use photism_core::{Batch, Column, Conditions, Gas, Model};
use rayon::prelude::*;

use super::columns::{self, DERIVED, GIVEN, REACTIONS, Report, SUBSTEPS, State};
use super::reader::{Reader, Row, at_line};
use super::writer::{self, Line};
use crate::error::remark;
use crate::units::{self, Duration};
use crate::{Error, case, machine};

/// The options of both commands.
#[derive(Args)]
struct Table {
    /// A CSV table with the columns n_H and T, and any of x_H2, x_HII, x_e, z_gas, z_dust, chi_PE, chi_LW, chi_H2,
    /// chi_C, chi_opt, xi_cr, zeta_HI and dvdr
    #[arg(value_name = "STATES.csv")]
    states: PathBuf,
    /// Sets a key of [model], as in h2_formation=constant
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Writes the table here, not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Table {
    /// Writes each row's report, after `update` has changed the rows and given their counts of substeps, if any.
    fn process(
        &self,
        added: &[columns::Column],
        counted: bool,
        mut update: impl FnMut(&Model, &Reader, &mut [Row]) -> Result<Vec<u64>, Error> + Send,
    ) -> Result<(), Error> {
        let (model, mut reader) = (case::model_with(&self.set)?, Reader::open(&self.states)?);
        let shown = || GIVEN.iter().chain(&DERIVED).chain(added);
        let mut header = Line::default().texts(reader.passed_names()).texts(shown().map(|column| column.0));
        header = header.texts(counted.then_some(SUBSTEPS));
        let mut header = Some(header.end());
        machine::with_threads(self.threads, || {
            writer::to(self.out.as_deref(), |sink| {
                while !sink.is_closed {
                    let mut rows = reader.next_rows(&model)?;
                    let counts = update(&model, &reader, &mut rows)?;
                    let line = |(i, row): (usize, &Row)| {
                        let report =
                            Report::new(&model, row.state).map_err(|cause| at_line(&self.states, row.line, cause))?;
                        let line = Line::default().texts(&row.passed).numbers(shown().map(|column| column.1(&report)));
                        Ok(line.texts(counts.get(i).map(u64::to_string)).end())
                    };
                    let lines: Vec<Result<String, Error>> = rows.par_iter().enumerate().map(line).collect();
                    sink.write(&header.take().into_iter().map(Ok).chain(lines).collect::<Result<String, Error>>()?)?;
                    if rows.is_empty() {
                        break;
                    }
                }
                Ok(())
            })
        })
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
    table: Table,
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

#[derive(Args)]
pub(crate) struct Evolve {
    #[command(flatten)]
    table: Table,
    /// The length of a step, with its unit, as in 3kyr
    #[arg(long, allow_hyphen_values = true, value_parser = units::parse::<Duration>)]
    dt: f64,
    /// How many steps to take
    #[arg(long, value_name = "N", default_value_t = 1)]
    steps: u64,
    /// The arithmetic of the steps
    #[arg(long, value_enum, default_value = "f64")]
    precision: Precision,
    /// Remarks the time spent in the solver, as solver_seconds=...
    #[arg(long)]
    timing: bool,
}

impl Evolve {
    pub fn run(self) -> Result<(), Error> {
        let mut seconds = 0.0;
        self.table.process(&[], true, |model, _, rows| {
            let clock = Instant::now();
            find_electrons(model, rows);
            let substeps = match self.precision {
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

    /// Returns each row's substeps.
    fn advance<S: photism_core::Precision>(&self, model: &Model, rows: &mut [Row]) -> Result<Vec<u64>, Error> {
        let Arrays { mut gas, conditions } = Arrays::<S>::new(rows);
        let (mut totals, mut substeps) = (vec![0; rows.len()], vec![0; rows.len()]);
        for _ in 0..self.steps {
            let batch = Batch::new(gas.each_mut().map(Vec::as_mut_slice), per_cell(&conditions));
            let batch =
                batch.and_then(|batch| batch.with_substeps(&mut substeps)).expect("the columns are of one length");
            model.step_batch_parallel(batch, self.dt).map_err(|error| {
                let message = at_line(&self.table.states, rows[error.cell].line, error.cause);
                if error.cause == photism_core::Error::TooManySubsteps {
                    Error::Failure(message.to_string())
                } else {
                    message
                }
            })?;
            totals.iter_mut().zip(&substeps).for_each(|(total, &count)| *total += u64::from(count));
        }
        for (i, row) in rows.iter_mut().enumerate() {
            row.state = State { gas: gas.each_ref().map(|column| column[i].as_f64()), ..row.state };
        }
        Ok(totals)
    }
}
