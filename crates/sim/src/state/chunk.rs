//! Some cells of a block at a time, as arrays: out of the grid's variables, and back.

use photism_core::{Column, Conditions, Gas};
use photism_hydro::state::{ENERGY, MOTION, PLAIN};
use photism_mesh::{Block, Field};
use photism_rt::{LIGHT_VALUES, Light, Lit, Tracer};
use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar, Single, lanes_of, load_columns, store_columns};

use super::equation_of_state::EquationOfState;
use super::fields::{ATOMIC_CARBON, BlockGas, OTHER_ELECTRONS, UNADVECTED_COUNT, WITH_SCALARS};

/// Cells converted at a time, so that their arrays stay in cache.
const CHUNK: usize = 512;

/// With room for a last vector that overshoots.
type Array = Box<[f64; CHUNK + MAX_LANES]>;

/// Some cells of a block, in order.
pub(crate) struct Chunk {
    pub count: usize,
    /// In the block.
    pub offsets: Vec<usize>,
    pub gas: Gas<Array>,
    before: Gas<Array>,
    pub conditions: Conditions<Array>,
    pub x_ci: Array,
    pub velocities: [Array; 3],
    fields: [Array; 3],
    /// Of rays alone, as [`Light::to_array`] has it.
    lights: [Array; LIGHT_VALUES],
}

impl Chunk {
    pub fn gas(&self) -> Gas<&[f64]> {
        self.gas.each_ref().map(|column| &column[..self.count])
    }

    pub fn conditions(&self) -> Conditions<Column<'_, f64>> {
        columns(&self.conditions, self.count)
    }

    /// One cell.
    #[inline]
    pub fn at(&self, i: usize) -> (Gas, Conditions) {
        (self.gas.each_ref().map(|column| column[i]), self.conditions.each_ref().map(|column| column[i]))
    }

    #[inline]
    pub fn velocity(&self, i: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.velocities[axis][i])
    }

    /// In the fluid's [unit](super::equation_of_state::GAUSS).
    #[inline]
    pub fn field(&self, i: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.fields[axis][i])
    }

    #[inline(always)]
    pub fn light(&self, i: usize) -> Light {
        Light::from_array(self.lights::<Single<f64>>(i).to_array().map(|value| value.0))
    }

    /// That of the cells from `i` on.
    #[inline(always)]
    pub fn lights<R: Real<Scalar = f64>>(&self, i: usize) -> Light<R> {
        let mut values = [R::splat(0.0); LIGHT_VALUES];
        for value in 0..LIGHT_VALUES {
            values[value] = R::load(&self.lights[value][i..]);
        }
        Light::from_array(values)
    }

    /// The cells from `i` on.
    #[inline(always)]
    pub fn cells<R: Real<Scalar = f64>>(&self, i: usize) -> (Gas<R>, Conditions<R>) {
        let gas = self.gas.each_ref().map(
            #[inline(always)]
            |column| R::load(&column[i..]),
        );
        let conditions = self.conditions.each_ref().map(
            #[inline(always)]
            |column| R::load(&column[i..]),
        );
        (gas, conditions)
    }

    pub fn remember(&mut self) {
        self.before
            .each_mut()
            .zip(self.gas.each_ref())
            .map(|(to, from)| to[..self.count].copy_from_slice(&from[..self.count]));
    }

    /// A cell's gas when it was last [remembered](Chunk::remember).
    #[inline]
    pub fn before(&self, i: usize) -> Gas {
        self.before.each_ref().map(|column| column[i])
    }

    /// Writes consecutive cells back into their block's arrays. The density keeps its very bits, and so does the momentum
    /// unless the gas `is_pushed`.
    pub fn store(&self, eos: &EquationOfState, is_pushed: bool, gas: &mut BlockGas<&mut [f64]>) {
        f64::dispatch(eos.isa, Store { chunk: self, eos, is_pushed, fluid: gas.fluid, unadvected: gas.unadvected });
    }
}

pub(crate) fn columns(conditions: &Conditions<Array>, count: usize) -> Conditions<Column<'_, f64>> {
    conditions.each_ref().map(|column| Column::PerCell(&column[..count]))
}

/// Reads one block, a [`Chunk`] at a time.
pub(crate) struct Reader<'a> {
    eos: &'a EquationOfState,
    cells: usize,
    next: usize,
    light: Option<Lit<'a>>,
    gradient: Option<&'a [f64]>,
    /// Made when it is first needed.
    chunk: Option<Chunk>,
}

impl<'a> Reader<'a> {
    /// Of `block`, lit by `tracer`.
    pub fn new(
        eos: &'a EquationOfState,
        block: &Block,
        tracer: Option<&'a Tracer>,
        gradient: Option<&'a Field>,
    ) -> Self {
        let light = tracer.map(|tracer| tracer.light(block.index));
        let gradient = gradient.map(|field| field.block(block.index));
        Self { eos, cells: block.count(), next: 0, light, gradient, chunk: None }
    }

    /// The next cells, from the block's arrays.
    pub fn next(&mut self, gas: BlockGas<&[f64]>) -> Option<&mut Chunk> {
        let offsets = self.next..self.cells.min(self.next + CHUNK);
        self.next = offsets.end;
        self.load(offsets.collect(), gas)
    }

    /// The next of those cells that have more ionizing light than `faintest`.
    pub fn next_lit(&mut self, gas: BlockGas<&[f64]>, faintest: f64) -> Option<&mut Chunk> {
        let light = self.light.filter(Lit::is_ionized)?;
        let offsets = f64::dispatch(self.eos.isa, Select { light, faintest, next: &mut self.next, cells: self.cells });
        self.load(offsets, gas)
    }

    fn load(&mut self, offsets: Vec<usize>, BlockGas { fluid, unadvected }: BlockGas<&[f64]>) -> Option<&mut Chunk> {
        if offsets.is_empty() {
            return None;
        }
        let Self { eos, light, gradient, .. } = *self;
        let chunk = self.chunk.get_or_insert_with(|| {
            let column = || Box::new([0.0; CHUNK + MAX_LANES]);
            let gas = Gas::new(0.0, 0.0, 0.0).map(|_| column());
            Chunk {
                count: 0,
                offsets: Vec::new(),
                before: gas.clone(),
                gas,
                conditions: eos.ambient.map(|_| column()),
                x_ci: column(),
                velocities: std::array::from_fn(|_| column()),
                fields: std::array::from_fn(|_| column()),
                lights: std::array::from_fn(|_| column()),
            }
        });
        chunk.count = offsets.len();
        chunk.offsets = offsets;
        f64::dispatch(eos.isa, Load { chunk, eos, light, gradient, fluid, unadvected });
        Some(chunk)
    }
}

/// Whole numbers in lanes. Spare lanes repeat the last.
#[inline(always)]
fn numbers<R: Real<Scalar = f64>>(count: usize, number: impl Fn(usize) -> usize) -> R {
    let mut lanes = [0.0; MAX_LANES];
    for lane in 0..R::LANES {
        lanes[lane] = f64::from(number(lane.min(count - 1)) as i32);
    }
    R::load(&lanes)
}

struct Select<'a> {
    light: Lit<'a>,
    faintest: f64,
    next: &'a mut usize,
    cells: usize,
}

impl Kernel<f64> for Select<'_> {
    type Output = Vec<usize>;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> Vec<usize> {
        let mut offsets = Vec::with_capacity(CHUNK);
        while *self.next < self.cells && offsets.len() + R::LANES <= CHUNK {
            let first = *self.next;
            let left = self.cells - first;
            let is_lit =
                self.light.at(numbers::<R>(left, |lane| first + lane)).lyc.above(self.faintest) & R::Mask::first(left);
            offsets.extend(lanes_of(is_lit.bits()).map(|lane| first + lane));
            *self.next += R::LANES;
        }
        offsets
    }
}

/// From each of `N` arrays of so many `cells`, those at `offsets`, which rise.
#[inline(always)]
fn picked<R: Real<Scalar = f64>, const N: usize>(values: &[f64], cells: usize, offsets: &[usize]) -> [R; N] {
    let count = offsets.len();
    if offsets[count - 1] - offsets[0] == count - 1 {
        return load_columns(&values[offsets[0]..], cells, count);
    }
    let mut lanes = [[0.0; MAX_LANES]; N];
    for lane in 0..R::LANES {
        for array in 0..N {
            lanes[array][lane] = values[array * cells + offsets[lane.min(count - 1)]];
        }
    }
    load_columns(lanes.as_flattened(), MAX_LANES, R::LANES)
}

struct Load<'a> {
    chunk: &'a mut Chunk,
    eos: &'a EquationOfState,
    light: Option<Lit<'a>>,
    gradient: Option<&'a [f64]>,
    fluid: &'a [f64],
    unadvected: &'a [f64],
}

impl Kernel<f64> for Load<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) {
        let Self { chunk, eos, light, gradient, fluid, unadvected } = self;
        let cells = unadvected.len() / UNADVECTED_COUNT;
        let layout = eos.layout;
        let zero = R::splat(0.0);
        for i in (0..chunk.count).step_by(R::LANES) {
            let offsets = &chunk.offsets[i..chunk.count.min(i + R::LANES)];
            let mut u = [zero; WITH_SCALARS];
            let mut field = [zero; 3];
            let unadvected = picked::<R, UNADVECTED_COUNT>(unadvected, cells, offsets);
            u[..PLAIN].copy_from_slice(&picked::<R, PLAIN>(fluid, cells, offsets));
            if eos.has_scalars() {
                [u[PLAIN], u[PLAIN + 1]] = picked(&fluid[PLAIN * cells..], cells, offsets);
            }
            if layout.magnetic {
                field = photism_hydro::state::at_centre(picked(&fluid[layout.faces() * cells..], cells, offsets));
            }
            let (gas, mut conditions, velocity) = eos.primitive(&u, field, unadvected[OTHER_ELECTRONS]);
            if let Some(gradient) = gradient {
                [conditions.dvdr] = picked(gradient, cells, offsets);
            }
            if let Some(lit) = &light {
                let offsets = numbers::<R>(offsets.len(), |lane| offsets[lane]);
                let light = lit.at(offsets);
                eos.add_light(&mut conditions, &light, lit.warming(offsets, &light));
                let values = light.to_array();
                for value in 0..values.len() {
                    values[value].store(&mut chunk.lights[value][i..]);
                }
            }
            chunk.gas.each_mut().zip(gas).map(
                #[inline(always)]
                |(column, value)| value.store(&mut column[i..]),
            );
            chunk.conditions.each_mut().zip(conditions).map(
                #[inline(always)]
                |(column, value)| value.store(&mut column[i..]),
            );
            unadvected[ATOMIC_CARBON].store(&mut chunk.x_ci[i..]);
            for axis in 0..3 {
                velocity[axis].store(&mut chunk.velocities[axis][i..]);
                field[axis].store(&mut chunk.fields[axis][i..]);
            }
        }
    }
}

struct Store<'a> {
    chunk: &'a Chunk,
    eos: &'a EquationOfState,
    is_pushed: bool,
    fluid: &'a mut [f64],
    unadvected: &'a mut [f64],
}

impl Kernel<f64> for Store<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) {
        let Self { chunk, eos, is_pushed, fluid, unadvected } = self;
        let cells = unadvected.len() / UNADVECTED_COUNT;
        let zero = R::splat(0.0);
        for i in (0..chunk.count).step_by(R::LANES) {
            let (gas, conditions) = chunk.cells::<R>(i);
            let first = chunk.offsets[i];
            let count = chunk.count - i;
            let mut velocity = [zero; 3];
            let mut field = [zero; 3];
            for axis in 0..3 {
                velocity[axis] = R::load(&chunk.velocities[axis][i..]);
                field[axis] = R::load(&chunk.fields[axis][i..]);
            }
            let [_, x, y, z, energy, hi, hii, h2, ..] = eos.conserved(&gas, &conditions, velocity, field);
            if is_pushed {
                store_columns([x, y, z], &mut fluid[MOTION * cells + first..], cells, count);
            }
            store_columns([energy, hi, hii, h2], &mut fluid[ENERGY * cells + first..], cells, count);
            let mut values = [zero; UNADVECTED_COUNT];
            values[OTHER_ELECTRONS] = (gas.x_e - gas.x_hii).at_least(0.0);
            values[ATOMIC_CARBON] = R::load(&chunk.x_ci[i..]);
            store_columns(values, &mut unadvected[first..], cells, count);
        }
    }
}
