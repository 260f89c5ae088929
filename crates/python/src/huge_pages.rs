//! Huge pages for large results. Filling a table's small pages for the first time takes longer than a step of its cells.

const HUGE_PAGE: usize = 2 << 20;

/// Asks for them wherever one fits into `values`. A system without any refuses, and is only slower.
pub(crate) fn advise(values: &mut [f64]) {
    let bytes = values.as_mut_ptr().cast::<u8>();
    let before = bytes.align_offset(HUGE_PAGE);
    let length = size_of_val(values).saturating_sub(before) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `values`, and this advice changes none of its contents.
        unsafe { libc::madvise(bytes.wrapping_add(before).cast(), length, libc::MADV_HUGEPAGE) };
    }
}
