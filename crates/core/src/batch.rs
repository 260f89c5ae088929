//! Many cells as arrays, and their way into vector lanes.

use photism_simd::{Mask, Real, Scalar};

use crate::{Conditions, Error, Gas};

/// One of the [`Conditions`] for every cell of a [`Batch`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Column<'a, S> {
    /// The same in every cell.
    Uniform(S),
    /// A value for each cell.
    PerCell(&'a [S]),
}

impl<S: Copy> Column<'_, S> {
    /// The value in one cell.
    ///
    /// # Panics
    /// If the column has no such cell.
    pub fn at(&self, cell: usize) -> S {
        match *self {
            Self::Uniform(value) => value,
            Self::PerCell(values) => values[cell],
        }
    }
}

/// The cells of one step, in `f64` or `f32`.
///
/// ```
/// use photism_core::{Batch, Column, Conditions, Gas, Model, constants::MYR};
///
/// let densities = [0.1, 100.0];
/// let mut arrays = Gas::new(3000.0, 0.0, 0.01).map(|value| [value; 2]);
/// let mut conditions = Conditions::solar_neighbourhood(1.0).map(Column::Uniform);
/// conditions.n_h = Column::PerCell(&densities);
/// let batch = Batch::new(arrays.each_mut().map(|array| array.as_mut_slice()), conditions)?;
/// Model::default().step_batch(batch, 100.0 * MYR)?;
/// assert!(arrays.temperature[0] > 6000.0 && arrays.temperature[1] < 100.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Batch<'a, S> {
    pub(crate) gas: Gas<&'a mut [S]>,
    pub(crate) conditions: Conditions<Column<'a, S>>,
    pub(crate) x_ci: Option<&'a mut [S]>,
    pub(crate) substeps: Option<&'a mut [u32]>,
    pub(crate) remainders: Option<Gas<&'a mut [S]>>,
}

impl<'a, S: Scalar> Batch<'a, S> {
    /// A batch of these arrays, which must be of one length.
    pub fn new(gas: Gas<&'a mut [S]>, conditions: Conditions<Column<'a, S>>) -> Result<Self, Error> {
        check_lengths(gas.each_ref().map(|column| &**column), &conditions)?;
        Ok(Self { gas, conditions, x_ci: None, substeps: None, remainders: None })
    }

    /// Has the step write each cell's atomic carbon per H nucleus, for the columns that shield it. The value is
    /// that of the step's last evaluation.
    pub fn with_x_ci(mut self, x_ci: &'a mut [S]) -> Result<Self, Error> {
        check_length("x_CI", x_ci.len(), self.cells())?;
        self.x_ci = Some(x_ci);
        Ok(self)
    }

    /// Has the step write how many substeps each cell took, refused ones included.
    pub fn with_substeps(mut self, substeps: &'a mut [u32]) -> Result<Self, Error> {
        check_length("substeps", substeps.len(), self.cells())?;
        self.substeps = Some(substeps);
        Ok(self)
    }

    pub(crate) fn cells(&self) -> usize {
        self.gas.temperature.len()
    }

    /// The cells before `middle`, and the rest.
    #[cfg(feature = "rayon")]
    pub(crate) fn split_at(self, middle: usize) -> (Self, Self) {
        let halve = |gas: Gas<&'a mut [S]>| {
            let mut halves = gas.map(|column| column.split_at_mut(middle));
            (halves.each_mut().map(|halves| core::mem::take(&mut halves.0)), halves.map(|halves| halves.1))
        };
        let gas = halve(self.gas);
        let remainders = self.remainders.map(halve).unzip();
        let conditions = self.conditions.map(|column| match column {
            Column::Uniform(_) => (column, column),
            Column::PerCell(values) => (Column::PerCell(&values[..middle]), Column::PerCell(&values[middle..])),
        });
        let conditions = (conditions.map(|halves| halves.0), conditions.map(|halves| halves.1));
        let x_ci = self.x_ci.map(|column| column.split_at_mut(middle)).unzip();
        let substeps = self.substeps.map(|column| column.split_at_mut(middle)).unzip();
        (
            Self { gas: gas.0, conditions: conditions.0, x_ci: x_ci.0, substeps: substeps.0, remainders: remainders.0 },
            Self { gas: gas.1, conditions: conditions.1, x_ci: x_ci.1, substeps: substeps.1, remainders: remainders.1 },
        )
    }
}

impl<'a> Batch<'a, f32> {
    /// Has the step keep in `remainders` what `f32` cannot hold of the gas, so that changes below 1e-7 add up over
    /// many steps. Each value of the gas is then the sum of the two. Start them at zero, or at what was lost in
    /// rounding an `f64`.
    pub fn with_remainders(mut self, remainders: Gas<&'a mut [f32]>) -> Result<Self, Error> {
        for column in remainders.each_ref().into_array() {
            check_length("remainders", column.len(), self.cells())?;
        }
        self.remainders = Some(remainders);
        Ok(self)
    }
}

fn check_length(name: &'static str, length: usize, cells: usize) -> Result<(), Error> {
    if length == cells { Ok(()) } else { Err(Error::Length { name, length, cells }) }
}

pub(crate) fn check_lengths<S>(gas: Gas<&[S]>, conditions: &Conditions<Column<S>>) -> Result<(), Error> {
    let cells = gas.temperature.len();
    for (name, column) in Gas::<S>::NAMES.into_iter().zip(gas.into_array()) {
        check_length(name, column.len(), cells)?;
    }
    for (name, column) in Conditions::<S>::NAMES.into_iter().zip(conditions.each_ref().into_array()) {
        if let Column::PerCell(values) = column {
            check_length(name, values.len(), cells)?;
        }
    }
    Ok(())
}

/// Puts the cells from `first` on into the lanes whose bits are set.
#[inline(always)]
pub(crate) fn load_cells<R: Real>(
    gas: &mut Gas<R>,
    conditions: &mut Conditions<R>,
    from_gas: Gas<&[R::Scalar]>,
    from_conditions: &Conditions<Column<R::Scalar>>,
    first: usize,
    lanes: u32,
) {
    load_gas(gas, from_gas, first, lanes);
    conditions.each_mut().zip(from_conditions.each_ref()).map(
        #[inline(always)]
        |(target, column)| match *column {
            Column::Uniform(value) => *target = R::broadcast(value),
            Column::PerCell(values) => load(target, &values[first..], lanes),
        },
    );
}

/// The part of [`load_cells`] that loads the gas.
#[inline(always)]
pub(crate) fn load_gas<R: Real>(gas: &mut Gas<R>, from: Gas<&[R::Scalar]>, first: usize, lanes: u32) {
    gas.each_mut().zip(from).map(
        #[inline(always)]
        |(target, values)| load(target, &values[first..], lanes),
    );
}

#[inline(always)]
fn load<R: Real>(target: &mut R, values: &[R::Scalar], lanes: u32) {
    *target =
        if lanes == (1 << R::LANES) - 1 { R::load(values) } else { target.refill(R::Mask::from_bits(lanes), values) };
}
