//! How large the paper's simulations are made, and the options that say so.

use clap::{Args, ValueEnum};

/// From the cheapest to the dearest.
#[derive(Clone, Copy, PartialEq, PartialOrd, ValueEnum)]
pub(super) enum Size {
    /// A few of the quick form's runs
    Small,
    /// A quarter of the paper's resolution
    Quick,
    /// A third of it
    Third,
    /// Half of it
    Half,
    /// The paper's
    Full,
}

impl Size {
    /// A cell's side over the paper's.
    pub fn coarsening(self) -> usize {
        match self {
            Self::Small | Self::Quick => 4,
            Self::Third => 3,
            Self::Half => 2,
            Self::Full => 1,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Small => "the small form, with a few of the runs, on coarser grids than the paper's",
            Self::Quick => "the quick form, on coarser grids than the paper's",
            Self::Third => "the form with a third of the paper's resolution",
            Self::Half => "the form with half of the paper's resolution",
            Self::Full => "the full form, with the paper's cell sizes",
        }
    }

    /// As `--size` takes it.
    pub fn name_unless_default(self) -> Option<String> {
        self.to_possible_value().filter(|_| self != Self::Quick).map(|value| value.get_name().into())
    }

    /// Where its report goes by default.
    pub fn folder(self) -> String {
        self.name_unless_default().map_or("runs/validation".into(), |name| format!("runs/validation-{name}"))
    }
}

#[derive(Args)]
pub(super) struct Plan {
    /// The size of the paper's simulations; those above quick go on where they were stopped
    #[arg(long, value_name = "SIZE", default_value = "quick")]
    size: Size,
    /// Uses the paper's cell sizes, as --size full does
    #[arg(long, conflicts_with = "size")]
    full: bool,
    /// Keeps the runs that are already in the folder, at any size
    #[arg(long)]
    resume: bool,
    /// Says how long the paper's simulations would take, and runs nothing
    #[arg(long)]
    pub estimate: bool,
}

impl Plan {
    pub fn size(&self) -> Size {
        if self.full { Size::Full } else { self.size }
    }

    pub fn resumes(&self) -> bool {
        self.resume || self.size() > Size::Quick
    }
}
