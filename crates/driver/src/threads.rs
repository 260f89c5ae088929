//! The threads that a command runs on.

use photism_sim::Error;

/// So many threads, or as many as there are cores.
pub fn pool(threads: Option<u16>) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    let pool =
        pool.map_err(|cause| Error::Failure(format!("cannot start the threads: {cause}; try fewer --threads")))?;
    // A thread's first allocation reserves addresses for its heap, which `require_room` must find taken.
    pool.broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
    Ok(pool)
}

/// Runs `work` on such a [`pool`].
pub(crate) fn with_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    pool(threads)?.install(work)
}
