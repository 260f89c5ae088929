//! The command line.

mod simulations;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{CommandFactory, Parser, Subcommand};

use self::simulations::{CaseOptions, Postprocess, Run};
use crate::calculators::{Cluster, Compare, Cooling, Equilibrium, Evolve, Isrf, Lines, Pdr, Rates, StarlightTables};
use crate::console::{self, say};
use crate::observe::Observe;
use crate::pictures::command::Plot;
use crate::validation::Validate;
use crate::{cluster, examples};
use photism_io::machine;
use photism_io::tables::writer::print;
use photism_sim::{Error, remarks};

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let simd = machine::isa().unwrap_or(photism_core::Isa::best()).name();
    format!("{} (vectors: {simd}; features: {})", console::VERSION, if cfg!(feature = "mpi") { "mpi" } else { "none" })
});

/// Photochemistry, heating, cooling and radiation hydrodynamics of the interstellar medium
#[derive(Parser)]
#[command(name = "photism", version = VERSION.as_str(), after_help = "A first run:\n  photism run --example hii_region")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a simulation
    #[command(after_help = "Example:\n  photism run --example hii_region --set time.end=1Myr --out runs/short")]
    Run(Run),
    /// Validates a case, and prints its resolved values and the memory that it will need
    #[command(after_help = "Example:\n  photism check cloud.toml --set 'grid.cells=[256,256,256]'")]
    Check(CaseOptions),
    /// Finds radiation and chemistry in their steady state, for gas that stands still
    #[command(after_help = "Example:\n  photism postprocess mine.toml --set gas.file=other_code.h5 --out runs/lit")]
    Postprocess(Postprocess),
    /// Draws slices, projections, profiles, phases, the history and an animation
    #[command(after_help = "Example:\n  photism plot runs/hii_region --axis y --format pdf")]
    Plot(Plot),
    /// Makes a FITS cube of a line, or a map, as a telescope would see a snapshot
    #[command(
        after_help = "Example:\n  photism observe runs/cloud/snapshot_0004.h5 --tracer CO1-0 --out co.fits --plot"
    )]
    Observe(Observe),
    /// Remakes the figures of the paper, and writes a report that judges them
    #[command(after_help = "Example:\n  photism validate --figure 5,table3 --out runs/validation")]
    Validate(Validate),
    /// Lists the built-in cases, or prints one
    #[command(after_help = "Example:\n  photism example hii_region > mine.toml")]
    Example { name: Option<String> },
    /// Gives every heating, cooling and chemical rate at each state of a table
    #[command(after_help = "Example:\n  photism rates states.csv --out rates.csv")]
    Rates(Rates),
    /// Advances each state of a table in time
    #[command(after_help = "Example:\n  photism evolve states.csv --dt 3kyr --steps 100")]
    Evolve(Evolve),
    /// Finds thermal and chemical equilibrium at each density
    #[command(after_help = "Example:\n  photism equilibrium --n 1e-2:1e4:200 --z 0.1,1 --plot phases.png")]
    Equilibrium(Equilibrium),
    /// Solves a photodissociation region: a uniform slab lit from one side
    #[command(after_help = "Example:\n  photism pdr --n 1e3 --chi 100 --plot pdr.png")]
    Pdr(Pdr),
    /// Gives a species' lines at each state of a table, with escape probabilities, as RADEX does
    #[command(after_help = "Example:\n  photism lines clouds.csv --species CO --geometry lvg --plot ladder.png")]
    Lines(Lines),
    /// Gives the cooling function and cooling time in ionization equilibrium
    #[command(after_help = "Example:\n  photism cooling --T 1e3:1e9:300 --zeta-hi 0,1e-8 --plot cooling.png")]
    Cooling(Cooling),
    /// Sets the model's equilibrium beside that of other recipes
    #[command(after_help = "Example:\n  photism compare --n 1e-2:1e3:200 --plot compare.png")]
    Compare(Compare),
    /// Gives a star cluster's light, winds and supernovae by age
    #[command(after_help = "Example:\n  photism cluster --age 0Myr,3Myr --mass 1e3Msun")]
    Cluster(Cluster),
    /// Gives the radiation field in a galaxy's midplane, from its star formation
    #[command(after_help = "Example:\n  photism isrf --sfr 2.4e-3 --gas 10")]
    Isrf(Isrf),
    /// Prints a shell's completions
    #[command(after_help = "Example:\n  photism completions bash > ~/.local/share/bash-completion/completions/photism")]
    Completions { shell: clap_complete::Shell },
    /// Prints the source of the built-in tables of starlight
    #[command(hide = true)]
    StarlightTables(StarlightTables),
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs it on `arguments`, of which the first is its name, and gives its exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let done = match Cli::parse_from(arguments).command {
        Command::Run(run) => return on_all_ranks(run.work.serial, |team| run.run(team)),
        Command::Postprocess(command) => return on_all_ranks(command.work.serial, |team| command.run(team)),
        Command::Plot(command) => command.run(),
        Command::Observe(command) => command.run(),
        Command::Validate(command) => command.run(),
        Command::Check(case) => case.check(),
        Command::Example { name: Some(name) } => examples::text(&name).and_then(print),
        Command::Example { name: None } => print(&examples::list()),
        Command::Rates(rates) => rates.run(),
        Command::Evolve(evolve) => evolve.run(),
        Command::Equilibrium(command) => command.run(),
        Command::Pdr(command) => command.run(),
        Command::Lines(command) => command.run(),
        Command::Cooling(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Cluster(command) => command.run(),
        Command::Isrf(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "photism", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Command::StarlightTables(command) => command.run(),
    };
    report(done, true)
}

/// Every rank gets the same result, and the first speaks for all.
fn on_all_ranks(is_serial: bool, work: impl FnOnce(&photism_mesh::Team) -> Result<(), Error>) -> u8 {
    if is_serial {
        return report(work(&photism_mesh::Team::default()), true);
    }
    let done = cluster::with_team(|team| {
        if team.rank() > 0 {
            remarks::hush();
        }
        report(work(team), team.rank() == 0)
    });
    done.unwrap_or_else(|error| report(Err(error), true))
}

fn report(done: Result<(), Error>, aloud: bool) -> u8 {
    let Err(error) = done else { return 0 };
    if aloud {
        say!("error: {error}");
    }
    if matches!(error, Error::Input(_)) { 2 } else { 1 }
}
