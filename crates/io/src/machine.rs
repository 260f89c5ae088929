//! The processor and memory that a command runs on.

use photism_core::Isa;
use sysinfo::System;

use photism_mesh::Team;
use photism_sim::Error;

const SIMD_VARIABLE: &str = "PHOTISM_SIMD";

/// The fastest instruction set, or the one that the environment names.
pub fn isa() -> Result<Isa, Error> {
    let Some(wanted) = std::env::var_os(SIMD_VARIABLE) else { return Ok(Isa::best()) };
    Isa::available().find(|isa| wanted == isa.name()).ok_or_else(|| {
        let names: Vec<_> = Isa::available().map(Isa::name).collect();
        Error::Input(format!("{SIMD_VARIABLE} is {wanted:?}, but this processor has only: {}", names.join(", ")))
    })
}

/// The bytes that this process may use, if the system tells.
pub fn memory() -> Option<f64> {
    let mut system = System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    Some(system.total_memory().min(limit) as f64).filter(|&bytes| bytes > 0.0)
}

/// The word after `label` on its line of one of Linux's reports on this process.
pub fn reported(report: &str, label: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("/proc/self/{report}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()).map(Into::into)
}

/// Says what lacks if a limit on this process would refuse it `bytes` more. Passing such a limit aborts the program.
pub fn require_room(bytes: f64) -> Result<(), String> {
    let number = |report, label| reported(report, label)?.parse::<f64>().ok();
    for (option, limit, usage) in [("-v", "Max address space", "VmSize:"), ("-d", "Max data size", "VmData:")] {
        let Some(limit) = number("limits", limit) else { continue };
        let left = (limit - 1024.0 * number("status", usage).unwrap_or(0.0)).max(0.0);
        if bytes > left {
            let [bytes, limit, left] = [bytes, limit, left].map(bytes_in_words);
            let threads = number("status", "Threads:").unwrap_or(1.0);
            let hint = if option == "-v" && threads > 2.0 { "; fewer --threads leave more" } else { "" };
            return Err(format!("needs {bytes} of memory, and `ulimit {option}` leaves {left} of its {limit}{hint}"));
        }
    }
    Ok(())
}

/// Such as "1.5 GB".
pub fn bytes_in_words(bytes: f64) -> String {
    let (unit, size) =
        [("PB", 1e15), ("TB", 1e12), ("GB", 1e9)].into_iter().find(|&(_, size)| bytes >= size).unwrap_or(("MB", 1e6));
    format!("{:.1} {unit}", bytes / size)
}

/// How many ranks, this one among them, have the same `key` on this machine. Collective.
pub fn ranks_sharing(team: &Team, key: String) -> usize {
    let own = (System::host_name(), key);
    team.all(own.clone()).into_iter().filter(|other| *other == own).count()
}
