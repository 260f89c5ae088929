//! A simulation, with arrays that are flat and have x running fastest.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Instant;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use photism::bindings::{self, Observed};
use photism_io::history::History;
use photism_sim::case::schema::SteadyTemperature;
use photism_sim::initial::arrays::Quantity;
use photism_sim::schedule::has_reached;
use photism_sim::{Error, SnapshotFields};
use pyo3::exceptions::{PyKeyError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cases::GivenCase;
use crate::heating::Raised;
use crate::observation;
use crate::worker::{Worker, exception};

type Array<'py> = Bound<'py, PyArray1<f64>>;
type Columns<'py> = Vec<(String, Array<'py>)>;

fn columns<'py>(py: Python<'py>, table: Vec<(String, Vec<f64>)>) -> Columns<'py> {
    table.into_iter().map(|(name, values)| (name, values.into_pyarray(py))).collect()
}

struct Held {
    simulation: photism::Simulation,
    worker: Worker,
}

#[pyclass(frozen)]
pub(crate) struct Simulation {
    held: Mutex<Held>,
    raised: Raised,
}

impl Simulation {
    fn made(
        py: Python,
        threads: Option<u16>,
        make: impl FnOnce() -> Result<photism::Simulation, Error> + Send,
    ) -> PyResult<Self> {
        let mut worker = Worker::new(threads)?;
        let simulation = worker.run(py, |_| make())?;
        Ok(Self { held: Mutex::new(Held { simulation, worker }), raised: Raised::default() })
    }

    fn held(&self) -> PyResult<MutexGuard<'_, Held>> {
        self.held.try_lock().map_err(|error| {
            PyRuntimeError::new_err(match error {
                TryLockError::WouldBlock => {
                    "the simulation is busy: another thread is using it, or its heating function is, which must take \
                     its fields as arguments"
                }
                TryLockError::Poisoned(_) => "an internal error has spoilt the simulation",
            })
        })
    }

    /// On its threads. `work` is told of an interruption.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut photism::Simulation, &AtomicBool) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let Held { simulation, worker } = &mut *self.held()?;
        worker.run(py, |is_interrupted| work(simulation, is_interrupted)).map_err(|error| self.raised.or(error))
    }
}

#[pymethods]
impl Simulation {
    #[staticmethod]
    fn start(
        py: Python,
        case: GivenCase,
        settings: Vec<String>,
        arrays: Option<Vec<(String, PyReadonlyArray1<f64>)>>,
        stands_still: bool,
        threads: Option<u16>,
    ) -> PyResult<Self> {
        let case = case.read(&settings)?;
        let copied = |(name, values): (String, PyReadonlyArray1<f64>)| Ok((name, values.to_vec()?));
        let arrays = arrays.map(|named| named.into_iter().map(copied).collect::<PyResult<_>>()).transpose()?;
        Self::made(py, threads, || bindings::start(case, arrays, stands_still))
    }

    #[staticmethod]
    fn resume(py: Python, case: GivenCase, folder: PathBuf, threads: Option<u16>) -> PyResult<Self> {
        let case = case.read(&[])?;
        Self::made(py, threads, || bindings::resume(case, &folder))
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        let Held { simulation, worker } = &mut *self.held()?;
        let copy = Self::made(py, worker.threads(), || bindings::copy(simulation));
        Ok(Self { raised: self.raised.clone(), ..copy.map_err(|error| self.raised.or(error))? })
    }

    /// Its time and steps.
    fn clock(&self) -> PyResult<(f64, u64)> {
        self.held().map(|held| (held.simulation.state().time(), held.simulation.state().steps()))
    }

    /// Its cells, and its lowest and highest corner.
    fn grid(&self) -> PyResult<([usize; 3], [f64; 3], [f64; 3])> {
        let held = self.held()?;
        let grid = &bindings::inner(&held.simulation).case().grid;
        Ok((grid.cells(), grid.min(), grid.max()))
    }

    fn case(&self) -> PyResult<String> {
        Ok(bindings::inner(&self.held()?.simulation).case().to_toml())
    }

    fn units(&self) -> PyResult<Vec<(&'static str, &'static str)>> {
        Ok(SnapshotFields::all(self.held()?.simulation.state()).names_and_units().collect())
    }

    fn field<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Array<'py>> {
        let values = self.with(py, |simulation, _| Ok(simulation.state().field(name)))?;
        Ok(values.map_err(|error| PyKeyError::new_err(error.to_string().replace("\n ", ";")))?.into_pyarray(py))
    }

    /// Refuses values that this field cannot have.
    fn check_field(&self, name: &str, values: PyReadonlyArray1<f64>) -> PyResult<()> {
        let (values, cells) = (values.as_slice()?, self.grid()?.0);
        Quantity::named(name).and_then(|quantity| quantity.require_fit(values, cells)).map_err(exception)
    }

    fn set_field(&self, py: Python, name: &str, values: PyReadonlyArray1<f64>) -> PyResult<()> {
        let values = values.as_slice()?;
        self.with(py, |simulation, _| bindings::changing(simulation).set_any_field(name, values))
    }

    fn set_magnetic_field(&self, py: Python, components: [PyReadonlyArray1<f64>; 3]) -> PyResult<()> {
        let [x, y, z] = components.map(|values| values.to_vec());
        let components = [x?, y?, z?];
        self.with(py, |simulation, _| bindings::changing(simulation).set_magnetic_field(components))
    }

    fn set_heating(&self, py: Python, function: Option<Py<PyAny>>, fields: Vec<String>) -> PyResult<()> {
        let function = function.map(|function| self.raised.heating(function, fields));
        self.with(py, |simulation, _| bindings::changing(simulation).set_heating(function))
    }

    /// Takes at most so many `steps` towards `until`, and begins none after so many `seconds`. Says whether it is there.
    fn advance(&self, py: Python, until: f64, steps: u64, seconds: f64) -> PyResult<bool> {
        self.with(py, |simulation, is_interrupted| {
            let began = Instant::now();
            for _ in 0..steps {
                if has_reached(simulation.state().time(), until) {
                    break;
                }
                bindings::step_towards(simulation, until)?;
                if is_interrupted.load(Ordering::Relaxed) || began.elapsed().as_secs_f64() > seconds {
                    break;
                }
            }
            Ok(has_reached(simulation.state().time(), until))
        })
    }

    /// `report` takes each round's number, and the cells that it has changed.
    fn settle(&self, py: Python, keeps_temperature: Option<bool>, report: Py<PyAny>) -> PyResult<()> {
        let temperature =
            keeps_temperature.map(|keeps| if keeps { SteadyTemperature::Given } else { SteadyTemperature::Balance });
        self.with(py, |simulation, is_interrupted| {
            bindings::settle(simulation, temperature, |round, changed| {
                let reported = Python::attach(|py| report.call1(py, (round, changed)).map(drop));
                reported.map_err(|error| Error::Failure(error.to_string()))?;
                if is_interrupted.load(Ordering::Relaxed) { Err(Error::Failure("interrupted".into())) } else { Ok(()) }
            })
        })
    }

    fn history<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        Ok(columns(py, self.with(py, |simulation, _| bindings::history(simulation).map(History::columns))?))
    }

    /// The present rows of `stars.csv`, with the mass that each has formed of.
    fn stars<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        let (held, mut table) = (self.held()?, History::default());
        let state = held.simulation.state();
        table.push_particles(state);
        let formed = state.particles().iter().map(|one| one.formed_mass / photism::photism_core::constants::M_SUN);
        let mut table = table.columns();
        table.push(("formed_mass_Msun".into(), formed.collect()));
        Ok(columns(py, table))
    }

    fn save(&self, py: Python, folder: PathBuf, replace: bool) -> PyResult<()> {
        self.with(py, |simulation, _| bindings::save(simulation, &folder, replace))
    }

    fn observe(&self, py: Python, flags: Vec<String>) -> PyResult<Py<PyDict>> {
        let observed = self.with(py, |simulation, _| bindings::observe(Observed::Simulation(simulation), &flags))?;
        observation::described(py, observed)
    }
}
