//! The way of results and failures from the lanes back to their cells.

use photism_simd::{MAX_LANES, Mask, Real, Scalar, lanes_of};

use super::lanes::Lanes;
use super::rounding::Start;
use super::supply::{Finished, Supply};
use crate::state::why_invalid;
use crate::{CellError, Error};

/// Where results go.
pub(super) struct Outcome {
    pub cell_of: [usize; MAX_LANES],
    /// Whether all lanes were loaded in this turn.
    pub are_consecutive: bool,
    pub substeps: u64,
    pub failure: Option<CellError>,
}

impl Outcome {
    /// Fails a cell that has just been loaded, and is not valid.
    #[cold]
    pub fn refuse<S: Scalar>(&mut self, supply: &mut Supply<S>, lane: usize) {
        let cell = self.cell_of[lane];
        let (gas, given, start) = supply.arrays(cell..cell + 1);
        let cause = why_invalid(gas.map(|column| column[cell - start]), given.map(|column| column.at(cell - start)));
        self.fail(supply, lane, cause);
    }

    #[cold]
    pub fn fail<S>(&mut self, supply: &mut Supply<S>, lane: usize, cause: Error) {
        let cell = self.cell_of[lane];
        if let Supply::Stream(stream, _) = supply {
            stream.fail(cell, cause);
        }
        if self.failure.is_none_or(|earlier| cell < earlier.cell) {
            self.failure = Some(CellError { cell, cause });
        }
    }

    /// Stores the results of the lanes whose bits are set in `finished`.
    #[inline(always)]
    pub fn store<R: Real>(
        &mut self,
        supply: &mut Supply<R::Scalar>,
        lanes: &Lanes<R>,
        start: &Start<R>,
        finished: u32,
    ) {
        // Near equilibrium, all lanes take consecutive cells, and nearly all finish together, in one substep.
        let are_consecutive = core::mem::take(&mut self.are_consecutive);
        if finished == 0 {
            return;
        }
        let result = lanes.trial.dissociated_if_hot();
        // The first evaluation only starts a substep, unless it is the only one.
        let substeps = (lanes.evaluations - 1.0).at_least(1.0);
        let with_several = substeps.above(1.0).bits() & finished;
        let substeps_in = |lane: usize| substeps.lanes()[lane].as_f64() as u32;
        self.substeps += u64::from(finished.count_ones());
        self.substeps += lanes_of(with_several).map(|lane| u64::from(substeps_in(lane) - 1)).sum::<u64>();
        let batch = match supply {
            Supply::Batch(batch) => batch,
            Supply::Stream(stream, _) => {
                // Copies, so that the lanes' own state is not lent out and can stay in registers.
                let (x_ci, warming, gained) = (lanes.x_ci, lanes.flow.energy, lanes.whole_change().energy);
                stream.write(&Finished {
                    lanes: finished,
                    cell_of: &self.cell_of,
                    gas: result.each_ref().map(R::lanes),
                    x_ci: x_ci.lanes(),
                    substeps: substeps.lanes(),
                    warming: warming.lanes(),
                    gained: gained.lanes(),
                });
                return;
            }
        };
        let places = Places { cell_of: &self.cell_of, are_consecutive, lanes: finished };
        let columns = batch.gas.each_mut().map(|column| &mut **column).into_array();
        if let (false, Some(remainders)) = (R::Scalar::IS_DOUBLE, &mut batch.remainders) {
            let refined = start.refine(&lanes.whole_change(), &result).into_array();
            let values = refined.map(
                #[inline(always)]
                |split| [split.rounded, split.remainder],
            );
            let remainders = remainders.each_mut().map(|column| &mut **column).into_array();
            places.store(values, [columns, remainders]);
        } else {
            let values = result.into_array().map(
                #[inline(always)]
                |value| [value],
            );
            places.store(values, [columns]);
        }
        if let Some(column) = &mut batch.x_ci {
            places.store([[lanes.x_ci]], [[column]]);
        }
        if let Some(counts) = &mut batch.substeps {
            lanes_of(finished).for_each(|lane| counts[self.cell_of[lane % R::LANES]] = 1);
            lanes_of(with_several).for_each(|lane| counts[self.cell_of[lane]] = substeps_in(lane));
        }
    }
}

/// The cells of the lanes whose bits are set.
struct Places<'a> {
    cell_of: &'a [usize; MAX_LANES],
    are_consecutive: bool,
    lanes: u32,
}

impl Places<'_> {
    /// Stores `values[field][part]` in `columns[part][field]`.
    #[inline(always)]
    fn store<R: Real, const FIELDS: usize, const PARTS: usize>(
        &self,
        values: [[R; PARTS]; FIELDS],
        mut columns: [[&mut [R::Scalar]; FIELDS]; PARTS],
    ) {
        if self.are_consecutive {
            let (first, done) = (self.cell_of[0], R::Mask::from_bits(self.lanes));
            for part in 0..PARTS {
                for field in 0..FIELDS {
                    let column = &mut columns[part][field][first..];
                    R::select(done, values[field][part], R::load(column)).store(column);
                }
            }
            return;
        }
        // Of one length, so that a cell is checked against it once.
        let cells = columns[0][0].len();
        for column in columns.as_flattened_mut() {
            *column = &mut core::mem::take(column)[..cells];
        }
        for lane in lanes_of(self.lanes) {
            let cell = self.cell_of[lane % R::LANES];
            for part in 0..PARTS {
                for field in 0..FIELDS {
                    columns[part][field][cell] = values[field][part].lanes()[lane % R::LANES];
                }
            }
        }
    }
}
