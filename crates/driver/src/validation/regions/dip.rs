//! The front at Z = 1 falls back for a while near 2 Myr, which the paper does not report. Two runs show that dust does it.

use super::runs::{END_MYR, Model, PAPERS_CELL_PC, Step, cell_pc};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::jobs::{Job, Outcomes, series};
use crate::validation::section::Section;
use crate::validation::size::Size;
use photism_io::history::Course;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

/// Dust's cross section for ionizing photons, in 10⁻²¹ cm²: that of the paper's table, and about half of it.
const CROSS_SECTIONS: [f64; 2] = [1.94, 1.0];
const DUST_ON_THE_STAR: KnownDifference = KnownDifference {
    bound: -0.35,
    cause: "A sound wave converges on the star, and the dust that it piles there takes the ionizing photons for a while. Smaller cells \
        focus it better, to a dip of 30% with the paper's. The paper has these waves in f_ion, and gives only its front's typical error. \
        Nor does it say which cross section this test used: this is its table's.",
};
const LESS_DUST: KnownDifference = KnownDifference {
    bound: -0.15,
    cause: "The same wave, with half of the opacity. With the paper's cells, the dip is 11%.",
};

/// The wave is not focused on the quick form's cells, so these are half as long.
fn fine_cell_pc(size: Size) -> f64 {
    (0.5 * cell_pc(size)).max(PAPERS_CELL_PC)
}

fn name(sigma: f64) -> String {
    format!("region_dust_{sigma}e-21")
}

pub(super) fn jobs(size: Size) -> Vec<Job> {
    let job = |sigma: f64| {
        let mut job = Model { step: Step::Auto, is_pushed: false }.job(1.0, fine_cell_pc(size), 21.25);
        job.settings.push(format!("model.sigma_dust_LyC={sigma}e-21"));
        Job { name: name(sigma), ..job }
    };
    if size == Size::Small { Vec::new() } else { CROSS_SECTIONS.map(job).into() }
}

/// The front's least radius over the largest that it had before, once it is D-type.
fn deepest(history: &Course) -> f64 {
    let radii = series(history, "front_radius_pc").filter(|row| row.0 > 0.1).map(|row| row.1);
    let ratios = radii.scan(0.0, |farthest: &mut f64, radius| {
        *farthest = farthest.max(radius);
        Some(radius / *farthest)
    });
    ratios.fold(f64::NAN, f64::min)
}

pub(super) fn add_to(section: &mut Section, size: Size, outcomes: &Outcomes) -> Result<(), Error> {
    let (mut fronts, mut fractions, cell) = (Vec::new(), Vec::new(), fine_cell_pc(size));
    for (sigma, (colour, known)) in CROSS_SECTIONS.into_iter().zip([(0, DUST_ON_THE_STAR), (2, LESS_DUST)]) {
        let Some(outcome) = outcomes.get(&name(sigma)) else { return Ok(()) };
        let (history, label) = (outcome.history()?, format!("σ = {sigma}×10⁻²¹ cm²"));
        let name = format!(
            "Z = 1, auto, cells of {cell} pc, dust with {label}: the front's least radius over its largest before"
        );
        let expected = (1.0, "the paper: typically within 2% of a rising curve");
        section.checks.push(Check::new(name, deepest(&history), expected, 0.02).differing(known));
        fronts.push(Curve::through(&label, series(&history, "front_radius_pc")).looking(colour, Stroke::Solid));
        fractions.push(Curve::through("", series(&history, "f_gas").skip(1)).looking(colour, Stroke::Solid));
    }
    let time = Axis::linear("time [Myr]", 0.0, END_MYR);
    let charts = vec![
        Chart::new(time.clone(), Axis::linear("radius of the front [pc]", 0.0, 21.0), fronts),
        Chart::new(time, Axis::linear("f_ion: fraction absorbed by gas", 0.0, 1.0), fractions),
    ];
    let title =
        format!("The front at Z = 1 and the dust's cross section for ionizing photons, with cells of {cell} pc");
    section.figures.push(("region_dip".into(), Figure::of_charts(title, vec![charts])));
    Ok(())
}
