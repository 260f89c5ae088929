//! Gas from files, turbulence, `postprocess` and `plot`.

use std::f64::consts::TAU;

use photism::photism_core::constants::{K_B, KM, M_H, M_SUN, PC};

use crate::harness::{Folder, assert_near, at, column, last};
use crate::simulations::BOX;

type Values<'a> = &'a dyn Fn([f64; 3]) -> f64;
type Arrays<'a> = &'a [(&'a str, Values<'a>)];

impl Folder {
    /// `gas.h5`, with each array a function of the cell's indices.
    fn write_gas(&self, [nx, ny, nz]: [usize; 3], arrays: Arrays) {
        self.edit("gas.h5", |file| {
            file.member_names()?.iter().try_for_each(|name| file.unlink(name))?;
            arrays.iter().try_for_each(|(name, value)| {
                let values: Vec<f64> = (0..nx * ny * nz)
                    .map(|i| value([i / (ny * nz), i / nz % ny, i % nz].map(|index| index as f64)))
                    .collect();
                file.new_dataset::<f64>().shape([nx, ny, nz]).create(*name)?.write_raw(&values)
            })
        });
    }
}

fn with_gas_file(rest: &str) -> Folder {
    Folder::with(
        "case.toml",
        format!("{BOX}\ntime = {{ end = '1 Myr', max_steps = 0 }}\n{rest}\n[gas]\nfile = 'gas.h5'"),
    )
}

#[test]
fn a_region_goes_before_the_file_and_the_file_before_the_case() {
    let folder = with_gas_file(
        "region = [{ shape = 'box', min = ['7 pc', '-8 pc', '-8 pc'], max = ['8 pc', '8 pc', '8 pc'], T = 50 }]",
    );
    let n_h = |[i, j, k]: [f64; 3]| 0.1 * 1.3_f64.powf(i) + j + 0.01 * k;
    folder.write_gas([16, 4, 2], &[("n_H", &n_h), ("velocity_y", &|[_, _, k]| k * KM)]);
    folder.photism(
        "run case.toml --out o --set grid.cells=[16,4,2] --set gas.n_H=7 --set gas.velocity=['2km/s','9km/s','0km/s']",
    );
    let [density, u, v, t] =
        ["density", "velocity_x", "velocity_y", "temperature"].map(|name| folder.field("o/snapshot_0000.h5", name));
    let cells = (0..128).map(|offset| [offset % 16, offset / 16 % 4, offset / 64].map(f64::from));
    let densities: Vec<String> = cells.clone().map(|cell| n_h(cell).to_string()).collect();
    let balance = column(&folder.photism(&format!("equilibrium --n {}", densities.join(","))), "T");
    for (offset, cell) in cells.enumerate() {
        assert_near(density[offset], n_h(cell) * 1.4 * M_H, 1e-14);
        assert_near(u[offset] + v[offset], (2.0 + cell[2]) * KM, 1e-14);
        assert_near(t[offset], if cell[0] == 15.0 { 50.0 } else { balance[offset] }, 1e-4);
    }
}

#[test]
fn mistakes_in_a_gas_file_are_named() {
    let (folder, one): (_, Values) = (with_gas_file(""), &|_| 1.0);
    folder.assert_refused("run case.toml", &["gas.file", "gas.h5"]);
    folder.write("gas.h5", "n_H,T");
    folder.assert_refused("check case.toml", &["not an HDF5 file"]);
    std::fs::remove_file(folder.path("gas.h5")).unwrap();
    let mistakes: &[(Arrays, &[&str])] = &[
        (&[("density", one)], &["`density` is 1e0", "n_H"]),
        (&[("n_H", &|[i, j, _]| if [i, j] == [3.0, 5.0] { f64::NAN } else { 1.0 })], &["`n_H` is NaN at [3, 5, 0]"]),
        (&[("n_H", one), ("temprature", one)], &["did you mean `temperature`"]),
        (&[("temperature", one)], &["no `density`"]),
        (&[("n_H", one), ("x_HII", one), ("x_H2", &|_| 0.3)], &["at [0, 0, 0]", "x_H2"]),
        (&[("n_H", one), ("magnetic_field_x", &|[i, ..]| 1e-6 * (TAU * i / 16.0).sin())], &["divergence", "refused"]),
    ];
    for (arrays, words) in mistakes {
        folder.write_gas([16; 3], arrays);
        folder.assert_refused("run case.toml --out o", words);
    }
    folder.write_gas([2, 3, 4], &[("n_H", one)]);
    folder.assert_refused("run case.toml --set grid.cells=[4,3,2]", &["[2, 3, 4]", "transpose"]);
    assert!(!folder.path("o").exists());
}

#[test]
fn a_field_at_the_centres_loses_its_divergence_and_keeps_the_rest() {
    let (folder, wave) = (with_gas_file(""), |index: f64| TAU * (index + 0.5) / 16.0);
    let solenoidal = |[i, j, _]: [f64; 3]| 1e-6 * (wave(i).sin() * wave(j).cos());
    let x = |cell: [f64; 3]| solenoidal(cell) + 3e-8 * wave(cell[0]).sin();
    let y = |[i, j, k]: [f64; 3]| -solenoidal([j, i, k]);
    folder.write_gas(
        [16; 3],
        &[("n_H", &|_| 1.0), ("temperature", &|_| 1e3), ("magnetic_field_x", &x), ("magnetic_field_y", &y)],
    );
    for boundary in ["periodic", "outflow", "reflect"] {
        folder
            .photism(&format!("run case.toml --out {boundary} --set grid.boundary={boundary} --set time.max_steps=2"));
        assert!(
            column(&folder.read(&format!("{boundary}/history.csv")), "div_B")
                .iter()
                .all(|&divergence| divergence < 1e-12)
        );
        let [field, t] =
            ["magnetic_field_x", "temperature"].map(|name| folder.field(&format!("{boundary}/snapshot_0000.h5"), name));
        let error = (0..4096)
            .map(|offset| (field[offset] - solenoidal([offset % 16, offset / 16 % 16, 0].map(|i| i as f64))).abs());
        assert!(error.fold(0.0, f64::max) < if boundary == "outflow" { 2e-7 } else { 3e-9 }, "{boundary}");
        assert_near(t[100], 1e3, 1e-9);
    }
}

#[test]
fn turbulence_has_its_dispersion_slope_and_solenoidal_share() {
    let folder = Folder::with("case.toml", format!("{BOX}\ntime = {{ end = '1 Myr', max_steps = 0 }}\ngas.n_H = 1"));
    let velocities = |seed: u32| {
        folder.photism(&format!("run case.toml --out o{seed} --set gas.turbulence={{dispersion='5km/s',slope=-1.5,solenoidal=0.8,seed={seed}}}"));
        ["velocity_x", "velocity_y", "velocity_z"].map(|name| folder.field(&format!("o{seed}/snapshot_0000.h5"), name))
    };
    let (v, history) = (velocities(1), folder.read("o1/history.csv"));
    assert_near(last(&history, "kinetic_erg"), 0.5 * last(&history, "mass_Msun") * M_SUN * 25.0 * KM * KM, 1e-12);
    assert!(v.iter().all(|v| v.iter().sum::<f64>().abs() < 1e-6 * KM) && velocities(2) != v);
    // A wave's energy, and the part of it along the wave, by a plain Fourier sum.
    let power = |n: [f64; 3]| {
        let phase =
            |i: usize| TAU / 16.0 * (n[0] * (i % 16) as f64 + n[1] * (i / 16 % 16) as f64 + n[2] * (i / 256) as f64);
        let parts = [f64::cos, f64::sin]
            .map(|wave| v.each_ref().map(|v| (0..4096).map(|i| v[i] * wave(phase(i))).sum::<f64>()));
        let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
        (
            parts.map(|part| dot(part, part)).iter().sum::<f64>(),
            parts.map(|part| dot(part, n).powi(2) / dot(n, n)).iter().sum::<f64>(),
        )
    };
    let ((long, along), (short, _)) = (power([0.0, 1.0, 0.0]), power([2.0, -1.0, 2.0]));
    assert_near(along / long, 0.2, 1e-9);
    // A shell of wave numbers holds k² waves.
    assert_near(9.0 * short / long, 3_f64.powf(-1.5), 1e-9);
    assert!(power([4.0, 1.0, 0.0]).0 < 1e-20 * long);
}

#[test]
fn postprocessing_finds_the_stromgren_sphere_at_the_given_temperature() {
    let source = "source = [{ position = ['0 pc', '0 pc', '0 pc'], Q = 1e48 }]";
    let folder = Folder::with(
        "case.toml",
        format!("{BOX}\n{source}\nbackground.chi = 0\ngas = {{ file = 'gas.h5', z_dust = 0 }}"),
    );
    folder.write_gas([32; 3], &[("n_H", &|_| 12.0), ("temperature", &|_| 1e4)]);
    folder.photism("postprocess case.toml --out o --set grid.cells=[32,32,32]");
    let [x, t] = ["x_HII", "temperature"].map(|name| folder.field("o/snapshot_0000.h5", name));
    // Case B at 1e4 K.
    let recombinations = x.iter().map(|x| 2.59e-13 * (12.0 * x).powi(2)).sum::<f64>() * (0.5 * PC).powi(3);
    assert_near(recombinations, 1e48, 0.03);
    assert_near(x.iter().sum::<f64>() / 8.0, 1e48 / (2.59e-13 * 144.0) / PC.powi(3), 0.1);
    assert!(t.iter().all(|t| (t / 1e4 - 1.0).abs() < 1e-9));
}

#[test]
fn postprocessing_a_line_of_cells_in_thermal_balance_gives_the_slab() {
    let case = r#"
        grid = { cells = [1200, 1, 1], min = ["0 cm", "0 cm", "0 cm"], max = ["6e18 cm", "1e18 cm", "1e18 cm"] }
        gas = { n_H = 1e3, T = 300 }
        background = { chi = 60, transfer = "six-ray", faces = ["x_min"], attenuate_cosmic_rays = true }"#;
    let folder = Folder::with("case.toml", case);
    folder.photism("postprocess case.toml --out o --temperature balance");
    let slab = folder.photism("pdr --n 1e3 --chi 10 --dvdr 0 --column 6e21 --cells 2000");
    for (field, name, unit) in [("pressure", "P_over_k", K_B), ("x_H2", "x_H2", 1.0), ("x_CO", "x_CO", 1.0)] {
        for cell in [150, 600, 1100] {
            assert_near(
                folder.field("o/snapshot_0000.h5", field)[cell] / unit,
                at(&slab, name, "N_H", 5e18 * (cell as f64 + 0.5)),
                0.02,
            );
        }
    }
}

#[test]
fn a_run_gets_all_of_its_pictures() {
    let folder = Folder::new();
    for (name, cells) in [("cube", "[12,10,8]"), ("line", "[1,20,1]")] {
        folder.photism(&format!("run --example blast --out {name} --set grid.cells={cells} --set output.snapshots=1"));
        folder.photism(&format!("plot {name} --fields n_H,velocity_y"));
        assert_eq!(
            folder.names(&format!("{name}/plots")),
            [
                "animation.gif",
                "density.png",
                "history.png",
                "phases.png",
                "profiles.png",
                "projections.png",
                "slices.png"
            ]
        );
    }
    folder.assert_refused("plot cube --fields temprature", &["did you mean `temperature`"]);
    folder.assert_refused("plot cube --center 0pc,99pc,0pc", &["in the grid"]);
    folder.assert_refused("plot cube/checkpoint.h5", &["it is a checkpoint"]);
    folder.assert_refused("plot .", &["no snapshot"]);
}
