//! Signals that ask a run to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use photism_sim::Error;

static ASKED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, these signals only set a flag. A second Ctrl-C ends the process at once.
pub(crate) fn listen() -> Result<(), Error> {
    let listen = || {
        flag::register_conditional_default(SIGINT, ASKED.clone())?;
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
            // `mpirun` passes SIGUSR1 on without ending the ranks. Batch systems warn with the others.
            for signal in [SIGUSR1, SIGUSR2, SIGXCPU] {
                flag::register(signal, ASKED.clone())?;
            }
            if !outlives_its_terminal() {
                flag::register(SIGHUP, ASKED.clone())?;
            }
            // A limit on the size of files is then an error like a full disk.
            flag::register(SIGXFSZ, Arc::default())?;
        }
        [SIGINT, SIGTERM].into_iter().try_for_each(|signal| flag::register(signal, ASKED.clone()).map(drop))
    };
    listen().map_err(|cause: std::io::Error| Error::Failure(format!("cannot listen for signals: {cause}")))
}

/// Whether the program was started with SIGHUP ignored, as `nohup` does.
#[cfg(unix)]
fn outlives_its_terminal() -> bool {
    use std::io::IsTerminal;
    let ignored =
        photism_io::machine::reported("status", "SigIgn:").and_then(|mask| u128::from_str_radix(&mask, 16).ok());
    // Where the system does not tell, `nohup` shows in that it takes the output off the terminal.
    ignored.map_or_else(|| !std::io::stderr().is_terminal(), |mask| mask & 1 << (signal_hook::consts::SIGHUP - 1) != 0)
}

pub(crate) fn have_asked_to_stop() -> bool {
    ASKED.load(Ordering::Relaxed)
}
