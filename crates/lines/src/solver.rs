//! Level populations that agree with their own optical depths.
//!
//! A line carries the net downward flow `Aβ(τ) X`, where `X = (1 + n_γ) f_u - n_γ f_l g_u/g_l` and n_γ is the
//! background's occupation (van der Tak et al. 2007, section 3). Made linear about a guess, that flow is again a pair
//! of rates, and a constant. So a step of Newton's method costs one steady state of a [`Network`]. Levels whose lines
//! are all thin are removed from it once, before the iteration.

use libm::exp;

use crate::colliders::Colliders;
use crate::escape::{Escape, Geometry};
use crate::network::{DeadEnd, Network};
use crate::species::{Line, Species, T_CMB};

/// Below this optical depth, β is 1.
pub(crate) const THIN: f64 = 1e-5;
/// The last step may change no line's τ by more than this part of 1 + τ. The error left is about its square.
const TOLERANCE: f64 = 1e-3;
/// In one step a line's τ falls by a factor of at most 1 + this. After the free steps, it rises no faster either.
const REACH: f64 = 3.0;
const FREE_STEPS: usize = 8;
const MOST_STEPS: usize = 500;
/// [`Solver::up_to`] keeps the levels within this many kT of the highest that is asked for.
const HEADROOM: f64 = 9.0;

/// Why a state has no populations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The iteration did not settle, or left the range of numbers.
    #[error("the level populations do not converge")]
    NotConverged,
    /// The level of this number can be entered, but not left for a lower one.
    #[error("no line and no collision with these partners leads down from level {0}")]
    DeadEnd(usize),
}

/// The guess about which a line's flow is made linear.
#[derive(Clone, Copy, Debug, Default)]
struct Guess {
    tau: f64,
    /// X.
    excess: f64,
    /// The last change that τ was asked to make, and the limit on the next.
    change: f64,
    reach: f64,
}

/// The work space for one species. A solution allocates nothing, and does not depend on earlier ones.
#[derive(Clone, Debug)]
pub struct Solver<'a> {
    species: &'a Species,
    highest_wanted: usize,
    /// Collisions and thin lines.
    fixed: Network,
    /// The levels of thick lines.
    iterated: Network,
    /// `exp(-ΔE/kT) g/g_below` of each level over the one below it.
    boltzmann_steps: Vec<f64>,
    /// By line.
    guesses: Vec<Guess>,
    fractions: Vec<f64>,
}

/// The fraction of a species in each level.
#[derive(Clone, Copy, Debug)]
pub struct Populations<'a> {
    pub(crate) species: &'a Species,
    /// In order of energy.
    pub fractions: &'a [f64],
}

impl Populations<'_> {
    /// `κ = c³A (f_l g_u/g_l - f_u) / (8πν³)` of the line of this index, cm³/s: times a column per velocity, it is an
    /// optical depth. A maser's is negative.
    pub fn opacity(&self, line: usize) -> f64 {
        opacity(&self.species.lines[line], self.fractions)
    }

    /// `κ J(T_ex)`, K cm³/s, which stays finite and positive where `T_ex` does not.
    pub fn emissivity(&self, line: usize) -> f64 {
        let line = &self.species.lines[line];
        line.strength * line.energy * self.fractions[line.upper]
    }
}

fn opacity(line: &Line, fractions: &[f64]) -> f64 {
    line.strength * (line.weight_ratio * fractions[line.lower] - fractions[line.upper])
}

/// Adds a line's flow, linear about `guess`. `column` is per velocity.
fn add_line(network: &mut Network, line: &Line, escape: Escape, guess: Guess, column: f64) {
    let escaping = line.einstein_a * escape.probability;
    let depth_per_fraction = line.strength * column;
    // Rates stay positive, also in a line that is colder than the background.
    let trapping =
        (-line.einstein_a * escape.slope * guess.excess * depth_per_fraction).max(-escaping * line.occupation);
    *network.rate(line.upper, line.lower) += escaping * (1.0 + line.occupation) + trapping;
    *network.rate(line.lower, line.upper) += (escaping * line.occupation + trapping) * line.weight_ratio;
    if trapping != 0.0 {
        network.add_flow(line.upper, line.lower, trapping * guess.tau / depth_per_fraction);
    }
}

impl<'a> Solver<'a> {
    /// For all of the species' lines.
    pub fn new(species: &'a Species) -> Self {
        Self::up_to(species, species.levels.len() - 1)
    }

    /// For the lines from `level` and below, counted from 0 in order of energy. It is faster in cold gas, where it
    /// leaves empty the levels that are too high to matter to those lines.
    pub fn up_to(species: &'a Species, level: usize) -> Self {
        let levels = species.levels.len();
        Self {
            species,
            highest_wanted: level.min(levels - 1),
            fixed: Network::with_room_for(levels),
            iterated: Network::with_room_for(levels),
            boltzmann_steps: vec![0.0; levels],
            guesses: vec![Guess::default(); species.lines.len()],
            fractions: vec![0.0; levels],
        }
    }

    /// The populations where each line's optical depth is its [opacity](Populations::opacity) times
    /// `column_per_velocity`, in s/cm³. The temperature must be positive, and the rest not negative.
    pub fn solve(
        &mut self,
        gas: &Colliders,
        column_per_velocity: f64,
        geometry: Geometry,
    ) -> Result<Populations<'_>, Failure> {
        self.solve_with(gas, column_per_velocity, &|_, tau| geometry.escape(tau))
    }

    /// [`Solver::solve`], with β from a line's index and its optical depth.
    pub(crate) fn solve_with(
        &mut self,
        gas: &Colliders,
        column: f64,
        escape: &dyn Fn(usize, f64) -> Escape,
    ) -> Result<Populations<'_>, Failure> {
        let species = self.species;
        let warmest = gas.temperature.max(T_CMB);
        let ceiling = species.levels[self.highest_wanted].energy + HEADROOM * warmest;
        let levels = species.levels.partition_point(|level| level.energy <= ceiling);
        self.fractions[levels..].fill(0.0);

        let mut thick = self.guess(levels, warmest, column);
        loop {
            self.iterate(gas, levels, thick, column, escape)?;
            let needed = self.thick_levels(levels, |line| opacity(line, &self.fractions) * column);
            if needed <= thick {
                return Ok(Populations { species, fractions: &self.fractions });
            }
            thick = needed;
        }
    }

    /// How many of the lowest levels it takes to hold every line that is not thin.
    fn thick_levels(&self, levels: usize, tau: impl Fn(&Line) -> f64) -> usize {
        let lines = self.species.lines.iter().filter(|line| line.upper < levels && tau(line) > THIN);
        lines.map(|line| line.upper + 1).max().unwrap_or(1)
    }

    /// Starts from thermal populations, and returns the levels whose lines may be thick.
    fn guess(&mut self, levels: usize, temperature: f64, column: f64) -> usize {
        self.set_boltzmann_steps(levels, temperature);
        let fractions = &mut self.fractions[..levels];
        fractions[0] = 1.0;
        for level in 1..levels {
            fractions[level] = fractions[level - 1] * self.boltzmann_steps[level];
        }
        let per_total = fractions.iter().sum::<f64>().recip();
        // Gas below its critical density has more in the low levels than this, but hardly more than without the sum.
        let thick = self.thick_levels(levels, |line| {
            line.strength * line.weight_ratio * self.fractions[line.lower].min(1.0) * column
        });
        for (line, guess) in self.species.lines.iter().zip(&mut self.guesses) {
            *guess =
                Guess { tau: opacity(line, &self.fractions) * per_total * column, reach: REACH, ..Guess::default() };
        }
        thick
    }

    fn set_boltzmann_steps(&mut self, levels: usize, temperature: f64) {
        for (step, pair) in self.boltzmann_steps[1..levels].iter_mut().zip(self.species.levels.windows(2)) {
            *step = exp((pair[0].energy - pair[1].energy) / temperature) * pair[1].weight / pair[0].weight;
        }
    }

    /// Fills the fixed network with collisions. Upward rates follow from detailed balance.
    fn collide(&mut self, gas: &Colliders, levels: usize) {
        if gas.temperature < T_CMB {
            self.set_boltzmann_steps(levels, gas.temperature);
        }
        self.fixed.clear(levels);
        for table in &self.species.collisions {
            table.downward_rates(gas, levels, |upper, lower, rate| *self.fixed.rate(upper, lower) += rate);
        }
        for upper in 1..levels {
            let mut ratio = 1.0;
            for lower in (0..upper).rev() {
                ratio *= self.boltzmann_steps[lower + 1];
                *self.fixed.rate(lower, upper) = *self.fixed.rate(upper, lower) * ratio;
            }
        }
    }

    /// Finds the fractions of `levels`, with the lines from above the lowest `thick` of them taken as thin.
    fn iterate(
        &mut self,
        gas: &Colliders,
        levels: usize,
        thick: usize,
        column: f64,
        escape: &dyn Fn(usize, f64) -> Escape,
    ) -> Result<(), Failure> {
        let species = self.species;
        let dead_end = |DeadEnd(level)| Failure::DeadEnd(species.level_number(level));
        let lines = || species.lines.iter().enumerate();
        self.collide(gas, levels);
        for (index, line) in lines().filter(|(_, line)| (thick..levels).contains(&line.upper)) {
            add_line(&mut self.fixed, line, escape(index, 0.0), Guess::default(), column);
        }
        self.fixed.remove(thick..levels).map_err(dead_end)?;

        for step in 0..MOST_STEPS {
            self.iterated.copy_lowest(&self.fixed, thick);
            for (index, line) in lines().filter(|(_, line)| line.upper < thick) {
                let guess = self.guesses[index];
                add_line(&mut self.iterated, line, escape(index, guess.tau), guess, column);
            }
            self.iterated.remove(1..thick).map_err(dead_end)?;
            self.fractions[0] = self.iterated.lowest_fraction();
            self.iterated.restore(1..thick, &mut self.fractions);
            if self.improve_guesses(thick, column, step) {
                self.fixed.restore(thick..levels, &mut self.fractions);
                let sound = self.fractions.iter().all(|fraction| (0.0..=1.001).contains(fraction));
                if sound {
                    return Ok(());
                }
            }
        }
        Err(Failure::NotConverged)
    }

    /// Moves the guesses toward the latest fractions, and tells whether they were there already.
    fn improve_guesses(&mut self, thick: usize, column: f64, step: usize) -> bool {
        let mut settled = true;
        for (line, guess) in self.species.lines.iter().zip(&mut self.guesses).filter(|(line, _)| line.upper < thick) {
            // β is the same for all negative depths.
            let (old, new) = (guess.tau.max(0.0), (opacity(line, &self.fractions) * column).max(0.0));
            // The first step has no slopes, so its error is not the square of its change.
            settled &= (new - old).abs() <= if step == 0 { THIN } else { TOLERANCE } * (1.0 + old);
            let [upper, lower] = [line.upper, line.lower].map(|level| self.fractions[level].max(0.0));
            let excess = (1.0 + line.occupation) * upper - line.occupation * line.weight_ratio * lower;
            // The flow is steepest near τ = 0, so a step from a thick line tends to overshoot into inversion. A line
            // that keeps turning back takes ever shorter steps.
            let turned = step >= FREE_STEPS && (new - old) * guess.change < 0.0;
            let reach = if turned { 0.5 * guess.reach } else { (1.2 * guess.reach).min(REACH) };
            let least = if step == 0 { 0.0 } else { (old + 0.2) / (1.0 + reach) - 0.2 };
            let most = if step < FREE_STEPS { f64::INFINITY } else { (old + 0.2) * (1.0 + reach) - 0.2 };
            *guess = Guess { tau: new.max(least).min(most), excess, change: new - old, reach };
        }
        settled
    }
}
