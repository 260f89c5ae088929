//! Hints to the processor's cache.

/// Asks for the cache lines that hold so many `f64` from `first` on. It reads nothing, so any address will do.
#[inline(always)]
pub fn prefetch(first: *const f64, count: usize) {
    const PER_LINE: usize = 8;
    for offset in (0..count).step_by(PER_LINE) {
        let address = first.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has this instruction, which is a hint and faults on no address.
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T1 }>(address.cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}
