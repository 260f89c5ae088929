//! Figure 14: the H II regions' radial profiles.

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE};

use super::runs::{END_MYR, Region, SNAPSHOTS, cell_pc};
use super::theory::{self, PHOTONS};
use crate::validation::check::Check;
use crate::validation::jobs::at;
use crate::validation::radial::Profile;
use crate::validation::section::Section;
use crate::validation::size::Size;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

/// The snapshots at the paper's 0.29, 0.59, 1.47 and 2.93 Myr.
const SHOWN: [u32; 4] = [1, 2, 5, 10];
/// A row's label and range, and its fields with their names in the legend.
type Row = (&'static str, [f64; 2], &'static [(&'static str, &'static str)]);
const ROWS: [Row; 3] = [
    ("H nuclei [cm⁻³]", [2.0, 3e3], &[("n_H", "")]),
    ("temperature [K]", [6.0, 3e4], &[("temperature", "gas, "), ("T_dust", "dust, ")]),
    ("fraction of hydrogen", [2e-6, 2.0], &[("x_HI", "H I, "), ("molecular", "H₂, ")]),
];

fn chart((label, [low, high], fields): Row, number: u32, regions: &[Region]) -> Result<Chart, Error> {
    let mut curves = Vec::new();
    for region in regions {
        let stored = region.reference().outcome.snapshot(number)?;
        for (&(field, name), stroke) in fields.iter().zip([Stroke::Solid, Stroke::Dashed]) {
            let name = if number == SHOWN[0] { format!("{name}Z = {}", region.z) } else { String::new() };
            curves.push(Curve::through(&name, Profile::of(&stored, field)?.points()).looking(region.colour(), stroke));
        }
    }
    let time = END_MYR * f64::from(number) / f64::from(SNAPSHOTS);
    // Rounded up, as the paper's 1.47 is.
    let x = Axis::linear(&format!("radius [pc] at {:.2} Myr", time + 1e-9), 0.0, 36.0);
    Ok(Chart::new(x, Axis { label: label.into(), low, high, logarithmic: true }, curves))
}

/// Of the last snapshot.
fn checks(region: &Region) -> Result<Vec<Check>, Error> {
    let (z, history) = (region.z, &region.reference().history);
    let stored = region.reference().outcome.snapshot(SNAPSHOTS)?;
    let [front, shell, f_ion] = ["front_radius_pc", "shell_radius_pc", "f_gas"].map(|name| at(history, name, END_MYR));
    let fields = ["n_H", "x_HII", "x_e", "temperature", "chi_PE", "chi_LW"];
    let recombinations = Profile::new(&stored, fields, |[n_h, x_hii, x_e, kelvin, chi_pe, chi_lw]| {
        let chi = (DRAINE_J_PE * chi_pe + DRAINE_J_LW * chi_lw) / (DRAINE_J_PE + DRAINE_J_LW);
        let on_grains = z * theory::recombination_on_grains(kelvin, chi, n_h * x_e);
        n_h * n_h * x_hii * (x_e * theory::recombination(kelvin) + on_grains)
    })?;
    // Near enough that the gas has taken few photons.
    let radius = 0.3 * front;
    let dust = theory::dust_temperature(radius, Profile::of(&stored, "n_H")?.column_to(radius), z);
    let mut checks = vec![
        Check::new(
            format!("Z = {z}: recombinations at 2.93 Myr [1/s]"),
            recombinations.integral(),
            (f_ion * PHOTONS, "the photons that the gas absorbs"),
            0.15,
        ),
        Check::new(
            format!("Z = {z}: dust temperature at {radius:.1} pc [K]"),
            Profile::of(&stored, "T_dust")?.at(radius),
            (dust, "the attenuated inverse square"),
            0.03,
        ),
    ];
    if z == 1.0 {
        let name = "Z = 1: molecular fraction 2 pc beyond the shell";
        let expected = (0.88, "the paper: the shell traps the dissociation front");
        checks.push(Check::new(name, Profile::of(&stored, "molecular")?.at(shell + 2.0), expected, 0.05));
    }
    Ok(checks)
}

pub(super) fn section(size: Size, regions: &[Region]) -> Result<Section, Error> {
    let row = |&row: &Row| SHOWN.iter().map(|&number| chart(row, number, regions)).collect();
    let rows = ROWS.iter().map(row).collect::<Result<_, Error>>()?;
    let checks: Vec<Vec<Check>> = regions.iter().map(checks).collect::<Result<_, _>>()?;
    let model = regions[0].reference().model.name();
    let text = format!(
        "A source of 1.24×10⁵⁰ ionizing photons per second and 1.36×10⁶ L☉ of far-ultraviolet light, in gas of 100 cm⁻³ under χ = 1 and \
         ξ = 2×10⁻¹⁶ s⁻¹, whose H₂ only the source and cosmic rays destroy. The curves are means by volume of model {model}, with cells \
         of {} pc; the paper's are 0.3125 pc. It gives the ambient gas to two digits.",
        cell_pc(size)
    );
    let figure = Figure::of_charts(format!("Radial profiles of expanding H II regions, model {model}"), rows);
    Ok(Section {
        title: "Figure 14: Radial profiles of H II regions",
        text,
        figures: vec![("region_profiles".into(), figure)],
        checks: checks.into_iter().flatten().collect(),
    })
}
