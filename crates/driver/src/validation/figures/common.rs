//! What the figures share.

use photism_calculators::sweep::Setting;
use photism_calculators::{Calculator, Table, Threads};
use photism_core::Conditions;
use photism_io::case_file;
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use crate::validation::jobs::between;

pub const PAPER: &str = "the paper's text";
/// `tigress_ncr_cooling`. Its rates were summed and solved apart from Photism, with [`default_model`]'s parameters.
pub const AUTHORS: &str = "the authors' program";

/// The palette's colours.
pub const BLUE: usize = 0;
pub const RED: usize = 1;
pub const GREEN: usize = 2;
pub const PINK: usize = 3;
pub const ORANGE: usize = 4;
pub const SKY: usize = 5;
pub const BLACK: usize = Curve::BLACK;

fn calculator(settings: Vec<String>) -> Result<Calculator, Error> {
    let threads = Threads(rayon::current_num_threads().try_into().ok());
    Ok(Calculator { model: case_file::model_with(&settings)?, weighted: false, threads })
}

pub fn default_model() -> Result<Calculator, Error> {
    calculator(Vec::new())
}

/// With the constant rate of H2 formation that the paper's tests have, and these `changes`.
pub fn papers_model(changes: &[&str]) -> Result<Calculator, Error> {
    calculator(["h2_formation=constant"].iter().chain(changes).map(ToString::to_string).collect())
}

/// Under the solar neighbourhood's cosmic rays.
pub fn conditions(n_h: f64, chi: f64, [z_gas, z_dust]: [f64; 2]) -> Conditions {
    let mut conditions = Conditions::solar_neighbourhood(n_h).with_chi(chi);
    (conditions.z_gas, conditions.z_dust) = (z_gas, z_dust);
    conditions
}

/// Without ionizing light.
pub fn setting(label: String, outside: Conditions) -> Setting {
    Setting { outside, zeta_hi: 0.0, description: label.clone(), label }
}

pub fn failure(cause: photism_core::Error) -> Error {
    Error::Failure(cause.to_string())
}

/// Evenly in the logarithm, with both ends.
pub fn spaced([first, last]: [f64; 2], count: u16) -> Vec<f64> {
    (0..count).map(|i| first * (last / first).powf(f64::from(i) / f64::from(count - 1))).collect()
}

/// Of the first group.
pub fn column(table: &Table, name: &str) -> Vec<f64> {
    table.groups.first().map_or(Vec::new(), |group| table.column(group, name))
}

/// The value at `x` of a curve that is a power law between its points. `xs` rise.
pub fn interpolated(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let [xs, ys] = [xs, ys].map(|values| values.iter().map(|value| value.ln()).collect::<Vec<_>>());
    between(&xs, &ys, x.ln()).exp()
}

/// The first of `xs` at which `excess` rises through zero, or NaN.
pub fn crossing(xs: &[f64], excess: impl IntoIterator<Item = f64>) -> f64 {
    let excess: Vec<f64> = excess.into_iter().collect();
    let found = excess.windows(2).zip(xs.windows(2)).find(|(y, _)| y[0] < 0.0 && y[1] >= 0.0);
    found.map_or(f64::NAN, |(y, x)| x[0] * (x[1] / x[0]).powf(y[0] / (y[0] - y[1])))
}

/// Gives each curve its colour and stroke.
pub fn styled(mut chart: Chart, looks: impl IntoIterator<Item = (usize, Stroke)>) -> Chart {
    chart.curves.iter_mut().zip(looks).for_each(|(curve, look)| curve.look = Some(look));
    chart
}

/// The charts of `columns`, row by row.
pub fn rows_of<const ROWS: usize>(columns: Vec<[Chart; ROWS]>) -> Vec<Vec<Chart>> {
    let mut rows: Vec<Vec<Chart>> = (0..ROWS).map(|_| Vec::new()).collect();
    for column in columns {
        rows.iter_mut().zip(column).for_each(|(row, chart)| row.push(chart));
    }
    rows
}

/// A section's one picture, with the name of its file.
pub fn picture(number: u8, figure: Figure) -> Vec<(String, Figure)> {
    vec![(format!("figure_{number}"), figure)]
}
