//! The arrays that hold the host's gas.

use photism_core::host::Matter;

use crate::array::Strided;
use crate::boundary::Failure;
use crate::cells::photism_cells;
use crate::span::Span;

pub(crate) struct Held {
    /// The density, the energy, x_H2, x_HII and x_e.
    required: [Strided; 5],
    x_hi: Option<Strided>,
    count: usize,
    /// Whether they are double, if all are of one type.
    all_double: Option<bool>,
}

impl Held {
    /// # Safety
    /// The arrays of `given` hold the cells of `span`.
    pub unsafe fn new(given: &photism_cells, span: Span) -> Result<Self, Failure> {
        let all = [given.density, given.energy, given.x_H2, given.x_HII, given.x_e, given.x_HI, given.x_CI];
        let all = all.map(|array| array.data);
        if (1..all.len()).any(|i| !all[i].is_null() && all[..i].contains(&all[i])) {
            return Err("density, energy and each x_* need an array of their own".into());
        }
        // SAFETY: the caller's promise.
        let (required, x_hi) = unsafe {
            let required = [
                span.required("density", given.density, false)?,
                span.required("energy", given.energy, true)?,
                span.required("x_H2", given.x_H2, true)?,
                span.required("x_HII", given.x_HII, true)?,
                span.required("x_e", given.x_e, true)?,
            ];
            (required, span.optional("x_HI", given.x_HI, true)?)
        };
        let is_double = required[0].is_double;
        let are_alike = required.iter().chain(&x_hi).all(|array| array.is_double == is_double);
        Ok(Self { required, x_hi, count: span.count, all_double: are_alike.then_some(is_double) })
    }

    /// Whether the energy is double, and with it the arithmetic.
    pub fn is_double(&self) -> bool {
        self.required[1].is_double
    }

    /// Compiles `work` once for each type. A branch for each value would cost several percent of a step in float.
    #[inline(always)]
    fn by_type<T>(&self, work: impl Fn([Strided; 5], Option<Strided>) -> T) -> T {
        macro_rules! given {
            ($is_double:expr) => {{
                // SAFETY: `new` made every array with this count, and found their type.
                let known = |array: Strided| unsafe { array.restated(self.count, $is_double) };
                let [a, b, c, d, e] = self.required;
                work([known(a), known(b), known(c), known(d), known(e)], self.x_hi.map(known))
            }};
        }
        match self.all_double {
            Some(true) => given!(Some(true)),
            Some(false) => given!(Some(false)),
            None => given!(None),
        }
    }

    #[inline(always)]
    pub fn get(&self, cell: usize) -> Matter {
        self.by_type(
            #[inline(always)]
            |[density, energy, x_h2, x_hii, x_e], x_hi| {
                let mut matter =
                    Matter::new(density.get(cell), energy.get(cell), x_h2.get(cell), x_hii.get(cell), x_e.get(cell));
                matter.x_hi = x_hi.map(|array| array.get(cell));
                matter
            },
        )
    }

    #[inline(always)]
    pub fn set(&self, cell: usize, matter: &Matter) {
        self.by_type(
            #[inline(always)]
            |[_, energy, x_h2, x_hii, x_e], x_hi| {
                energy.set(cell, matter.energy);
                x_h2.set(cell, matter.x_h2);
                x_hii.set(cell, matter.x_hii);
                x_e.set(cell, matter.x_e);
                x_hi.zip(matter.x_hi).inspect(|(array, x_hi)| array.set(cell, *x_hi));
            },
        );
    }
}
