//! `rates`, `cooling_time` and `evolve`.

use std::borrow::Cow;
use std::ops::Range;

use photism_core::{Exposure, Gas, Model};

use super::{Answer, Common, Options, Selection, named};
use crate::block::{Block, CELLS_PER_TASK, Failed, SINGLES_PER_TASK};
use crate::columns::{self, Column, DERIVED, GIVEN, REACTIONS, SUBSTEPS};
use crate::one_zone::{self, Stepping, Steps, track_table};
use crate::units::{Age, Duration};
use crate::{Error, names};

/// Writing all columns a row at a time thrashes the cache, which this many rows fit into.
const REPORTS_AT_ONCE: usize = 32;

/// A column of a table of states.
pub struct Input<'a> {
    /// Its name, in any letter case.
    pub name: &'a str,
    /// A value for each state or one for all. Only the length counts in a column that [`unit_of`] does not know.
    pub values: &'a [f64],
}

/// The unit of a column that a table of states may give; empty for a plain number.
pub fn unit_of(name: &str) -> Option<&'static str> {
    GIVEN.into_iter().find(|known| known.eq_ignore_ascii_case(name)).map(|known| match known {
        "n_H" => "cm**-3",
        "T" => "K",
        "xi_cr" | "zeta_HI" => "1/s",
        "dvdr" => "km/(s*pc)",
        _ => "",
    })
}

/// What a message calls this element of an array of states.
pub(super) fn name_of_state(shape: &[usize], row: usize) -> String {
    let index = |axis: usize| row / shape[axis + 1..].iter().product::<usize>() % shape[axis];
    match shape.len() {
        0 | 1 => format!("state {row}"),
        axes => format!("state {:?}", (0..axes).map(index).collect::<Vec<_>>()),
    }
}

/// The values of each of the `known` columns that `inputs` have, for `count` states. The first `required` must be there.
pub(super) fn known_columns<'a, const N: usize>(
    inputs: &[Input<'a>],
    known: [&str; N],
    required: usize,
    count: usize,
) -> Result<[Option<&'a [f64]>; N], Error> {
    let mut given = [None; N];
    for &Input { name, values } in inputs {
        let Some(place) = known.iter().position(|known| known.eq_ignore_ascii_case(name)) else { continue };
        names::require_no_rival(known[place], name, inputs.iter().map(|input| input.name)).map_err(Error::Input)?;
        if values.len() != count && values.len() != 1 {
            return Err(Error::Input(format!("the column {name} has {} values for {count} states", values.len())));
        }
        if given[place].replace(values).is_some() {
            return Err(Error::Input(format!("two columns are named {}", known[place])));
        }
    }
    match given[..required].iter().position(Option::is_none) {
        Some(absent) => Err(Error::Input(format!("a table of states needs the column {}", known[absent]))),
        None => Ok(given),
    }
}

/// A table of states.
struct States<'a> {
    given: [Option<&'a [f64]>; GIVEN.len()],
    count: usize,
    /// The shape of the array whose elements the states are, for naming one in a message.
    shape: &'a [usize],
    passed: Vec<usize>,
    /// Whether a calculator wrote it.
    is_result: bool,
    remarks: Vec<String>,
}

impl<'a> States<'a> {
    fn new(inputs: &[Input<'a>], shape: &'a [usize]) -> Result<Self, Error> {
        let count = shape.iter().product();
        let is_result = inputs.iter().any(|input| columns::is_result(input.name));
        let given = known_columns(inputs, GIVEN, 2, count)?;
        let is_unknown = |name: &str| unit_of(name).is_none() && !columns::is_result(name);
        let passed: Vec<usize> = (0..inputs.len()).filter(|&place| is_unknown(inputs[place].name)).collect();
        let absent = GIVEN.into_iter().zip(given).filter(|known| known.1.is_none()).map(|known| known.0);
        let remarks = passed.iter().map(|&place| names::passed_through(inputs[place].name, absent.clone())).collect();
        Ok(Self { given, count, shape, passed, is_result, remarks })
    }

    fn column(&self, name: &str) -> Option<&'a [f64]> {
        self.given[GIVEN.iter().position(|known| *known == name)?]
    }

    fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    fn is_shielded_result(&self) -> bool {
        let [on_h2, after_dust] = ["chi_H2", "chi_LW"].map(|name| self.column(name).unwrap_or_default().iter().cycle());
        self.is_result && on_h2.zip(after_dust).take(self.count).any(|(on_h2, after_dust)| on_h2 < after_dust)
    }

    fn name_of(&self, row: usize) -> String {
        name_of_state(self.shape, row)
    }

    fn failure(&self, row: usize, cause: photism_core::Error) -> Error {
        Error::of_core(cause, format!("{}: {cause}", self.name_of(row)))
    }

    /// The states of `rows`, which must not be empty.
    fn read(&self, model: &Model, rows: Range<usize>) -> Result<Block<'a>, Error> {
        let checked = |row: usize| {
            let values = self.given.map(|values| values.map(|values| values[row.min(values.len() - 1)]));
            columns::state(model, values).map_err(|cause| Error::Input(format!("{}: {cause}", self.name_of(row))))
        };
        let first = checked(rows.start)?;
        let given = self.given.map(|values| values.map(|all| if all.len() == 1 { all } else { &all[rows.clone()] }));
        let [n_h, t, x_h2, x_hii, x_hi, x_e, others @ ..] = given;
        let or_first =
            |(values, first): (Option<&'a [f64]>, f64)| values.map_or_else(|| vec![first].into(), Cow::Borrowed);
        let mut conditions = columns::by_field(n_h, others).zip(first.conditions).map(or_first);
        conditions.lyc_flux =
            conditions.lyc_flux.iter().map(|&zeta| columns::lyc_flux(model, zeta).unwrap_or(f64::NAN)).collect();

        let spread = |(values, first): (Option<&[f64]>, f64)| match values {
            Some(values) if values.len() == rows.len() => values.to_vec(),
            _ => vec![first; rows.len()],
        };
        let mut gas = Gas { temperature: t, x_hi, x_hii, x_h2, x_e }.zip(first.gas).map(spread);
        let plain = || gas.x_h2.iter().zip(&gas.x_hii).map(|(&x_h2, &x_hii)| Gas::new(0.0, x_h2, x_hii));
        if x_hi.is_none() {
            gas.x_hi = plain().map(|one| one.x_hi).collect();
        }
        if x_e.is_none() {
            gas.x_e = plain().map(|one| one.x_e).collect();
        }
        // Checking each row as a whole would cost a fifth of a step, so that is left for doubtful ones.
        let block = Block { gas, conditions };
        if block.is_plainly_valid() { Ok(block) } else { rows.map(checked).collect() }
    }

    /// The wanted columns, after `update` has changed the states, `length` at a time, and has given each one's
    /// value in the column `extra`, if there is one.
    fn process(
        self,
        common: &Common,
        length: usize,
        (with_reactions, extra): (bool, Option<&str>),
        update: impl Fn(&mut Block) -> Result<Vec<f64>, Failed> + Sync,
    ) -> Result<Answer, Error> {
        let calculator = &common.calculator;
        let derived: Vec<&Column> = DERIVED.iter().chain(REACTIONS.iter().filter(|_| with_reactions)).collect();
        let names: Vec<&str> = GIVEN.into_iter().chain(derived.iter().map(|column| column.0)).chain(extra).collect();
        let places = common.selection.places(&names)?;
        let derived_at = |place: usize| place.checked_sub(GIVEN.len()).filter(|&at| at < derived.len());
        let needs_rates = places.iter().any(|&place| derived_at(place).is_some());

        let mut values = vec![0.0; places.len() * self.count];
        common.prepare_memory.inspect(|prepare| prepare(&mut values));
        let mut parts: Vec<_> = values.chunks_mut(self.count.max(1)).map(|column| column.chunks_mut(length)).collect();
        let task = |first: usize| (first, parts.iter_mut().flat_map(Iterator::next).collect::<Vec<_>>());
        calculator.threads.try_map((0..self.count).step_by(length).map(task), |(first, mut outputs)| {
            let mut block = self.read(&calculator.model, first..self.count.min(first + length))?;
            let extras = update(&mut block).map_err(|failed| self.failure(first + failed.row, failed.cause))?;
            let sigma = calculator.model.parameters().sigma_hi;
            let zeta_hi: Vec<f64> = block.conditions.lyc_flux.iter().map(|flux| flux * sigma).collect();
            let (gas, conditions) =
                (block.gas.each_ref().map(Vec::as_slice), block.conditions.each_ref().map(|values| &**values));
            let given = columns::given(&gas, &conditions, &zeta_hi);
            for (output, &place) in outputs.iter_mut().zip(&places).filter(|(_, place)| derived_at(**place).is_none()) {
                match given.get(place).copied().unwrap_or(&extras) {
                    &[value] => output.fill(value),
                    values => output.copy_from_slice(values),
                }
            }
            let (mut states, mut some, mut rows) = (block.states(), Vec::new(), [[0.0; _]; REPORTS_AT_ONCE]);
            for start in (0..block.count()).step_by(REPORTS_AT_ONCE).take_while(|_| needs_rates) {
                some.clear();
                some.extend(states.by_ref().take(REPORTS_AT_ONCE));
                let mut failed = None;
                calculator.rates_of_each(&some, |i, rates| match rates {
                    Ok(rates) => columns::write_derived(&some[i], rates, &mut rows[i]),
                    Err(cause) => _ = failed.get_or_insert((first + start + i, cause)),
                });
                if let Some((row, cause)) = failed {
                    return Err(self.failure(row, cause));
                }
                for (output, &place) in outputs.iter_mut().zip(&places) {
                    let Some(at) = derived_at(place) else { continue };
                    output[start..].iter_mut().zip(&rows).for_each(|(slot, row)| *slot = row[at]);
                }
            }
            Ok::<_, Error>(())
        })?;
        Ok(self.complete(common, Answer { names: named(&names, &places), values, ..Answer::default() }))
    }

    /// Adds what there is to say of unknown columns.
    fn complete(self, common: &Common, answer: Answer) -> Answer {
        let passed = if common.selection.0.is_none() { self.passed } else { Vec::new() };
        Answer { passed, remarks: self.remarks, ..answer }
    }
}

/// How states get their chemistry before they are evaluated.
#[derive(Clone, Copy)]
enum Chemistry {
    Given,
    FindElectrons,
    Equilibrium(Exposure),
}

impl Chemistry {
    fn new(table: &States, options: &mut Options) -> Result<Self, Error> {
        match (options.flag("equilibrium")?, options.flag("shielded")?) {
            (true, true) if table.is_shielded_result() => Err(Error::Input(columns::SHIELDED_ALREADY.into())),
            (true, true) => Ok(Self::Equilibrium(Exposure::Shielded)),
            (true, false) => Ok(Self::Equilibrium(Exposure::Unshielded)),
            (false, true) => Err(Error::Input("shielded needs the option equilibrium".into())),
            (false, false) => Ok(Self::of(table)),
        }
    }

    fn of(table: &States) -> Self {
        if table.has("x_e") { Self::Given } else { Self::FindElectrons }
    }

    fn cells_per_task(self) -> usize {
        if matches!(self, Self::Equilibrium(_)) { SINGLES_PER_TASK } else { CELLS_PER_TASK }
    }

    fn apply(self, model: &Model, states: &mut Block) -> Result<(), Failed> {
        match self {
            Self::Given => {}
            Self::FindElectrons => states.find_electrons(model),
            Self::Equilibrium(exposure) => states.equilibrate(model, exposure)?,
        }
        Ok(())
    }
}

/// Every process at each of the states, which are the elements of an array of this `shape`.
pub fn rates(inputs: &[Input], shape: &[usize], mut options: Options) -> Result<Answer, Error> {
    let (common, table) = (Common::new(&mut options)?, States::new(inputs, shape)?);
    let chemistry = Chemistry::new(&table, &mut options)?;
    options.finish()?;
    table.process(&common, chemistry.cells_per_task(), (true, None), |states| {
        chemistry.apply(&common.calculator.model, states).map(|()| Vec::new())
    })
}

/// The column `cooling_time`, in seconds, for the states as [`rates`] takes them.
pub fn cooling_time(inputs: &[Input], shape: &[usize], mut options: Options) -> Result<Answer, Error> {
    const NAME: &str = "cooling_time";
    let common = Common { selection: Selection(Some(vec![NAME.into()])), ..Common::new(&mut options)? };
    let table = States::new(inputs, shape)?;
    let chemistry = Chemistry::new(&table, &mut options)?;
    options.finish()?;
    table.process(&common, chemistry.cells_per_task(), (false, Some(NAME)), |states| {
        chemistry.apply(&common.calculator.model, states)?;
        states.cooling_times(&common.calculator.model)
    })
}

/// Each state after `steps` steps of `dt`, or with `track` on its way there.
pub fn evolve(inputs: &[Input], shape: &[usize], mut options: Options) -> Result<Answer, Error> {
    let (dt, count) = (options.value::<Duration>("dt")?, options.count("steps", 0..=u32::MAX)?);
    let (track, times) = (options.flag("track")?, options.values::<Age>("times")?);
    let (isobaric, single) =
        (options.choice("constant", "density", "pressure")?, options.choice("precision", "f64", "f32")?);
    let (common, table) = (Common::new(&mut options)?, States::new(inputs, shape)?);
    options.finish()?;
    let conflicts = [
        (dt.is_none() && times.is_none(), "evolve needs the option dt, such as \"3 kyr\""),
        (
            times.is_some() && (!track || dt.is_some() || count.is_some()),
            "times needs track, and replaces dt and steps",
        ),
        (single && (track || isobaric), "precision \"f32\" goes neither with track nor with constant pressure"),
    ];
    if let Some((_, conflict)) = conflicts.into_iter().find(|conflict| conflict.0) {
        return Err(Error::Input(conflict.into()));
    }
    let stepping = if isobaric {
        Stepping::Isobaric
    } else if single {
        Stepping::Single
    } else {
        Stepping::Double
    };
    let steps = Steps { dt: dt.unwrap_or_default(), count: count.unwrap_or(1).into(), stepping };
    let calculator = &common.calculator;
    if !track {
        let chemistry = Chemistry::of(&table);
        return table.process(&common, steps.cells_per_task(), (false, Some(SUBSTEPS)), |states| {
            chemistry.apply(&calculator.model, states)?;
            Ok(steps.take(&calculator.model, states)?.into_iter().map(|count| count as f64).collect())
        });
    }

    let times = steps.times(times)?;
    one_zone::check_track_size(table.count, times.len())?;
    let mut states =
        if table.count == 0 { Block::from_iter([]) } else { table.read(&calculator.model, 0..table.count)? };
    let mut tracks = track_table();
    if !table.has("x_e") {
        states.find_electrons(&calculator.model);
    }
    let follow = |(row, state)| calculator.track(state, &times, stepping).map_err(|cause| table.failure(row, cause));
    tracks.push(String::new(), calculator.threads.try_map(states.states().enumerate(), follow)?.concat());
    Ok(table.complete(&common, common.answer(&[tracks], Some(times.len()))?))
}
