//! A run of the host's cells, and its arrays over that run.

use crate::array::{Strided, photism_array};
use crate::boundary::Failure;

/// Some cells of arrays that the host has promised are valid.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub first: i64,
    pub skipped: isize,
    pub count: usize,
}

impl Span {
    pub fn refusal(self, name: &str, cause: &str) -> Failure {
        format!("the {} cells from cell {}: {name} {cause}", self.count, self.first).into()
    }

    /// # Safety
    /// As for [`Strided::new`], here and in the next.
    pub unsafe fn optional(
        self,
        name: &str,
        array: photism_array,
        is_written: bool,
    ) -> Result<Option<Strided>, Failure> {
        // SAFETY: the caller's promise.
        let strided =
            unsafe { Strided::new(array, self.skipped, self.count) }.map_err(|cause| self.refusal(name, &cause))?;
        if is_written && strided.is_some_and(Strided::is_uniform) {
            return Err(self.refusal(name, "is written, so its stride must not be 0"));
        }
        Ok(strided)
    }

    pub unsafe fn required(self, name: &str, array: photism_array, is_written: bool) -> Result<Strided, Failure> {
        // SAFETY: the caller's promise.
        unsafe { self.optional(name, array, is_written) }?.ok_or_else(|| self.refusal(name, "is null"))
    }
}
