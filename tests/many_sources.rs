//! Merged rays, beside those of every source.

use photism::photism_core::constants::{M_H, M_SUN, MYR};

use crate::harness::{Folder, assert_near, column, last};

/// Two groups of four, one inside the other's sphere, in lumpy gas that lets half of the ionizing light out.
pub fn groups() -> String {
    let source = |number: u32| {
        let angle = 2.4 * f64::from(number);
        let centre = if number < 4 { [-1.0, 2.0, 0.3] } else { [1.5, -1.0, 0.0] };
        let offset = [angle.cos(), angle.sin(), (3.0 * angle).sin()];
        let position = [0, 1, 2].map(|axis| format!("{} pc", centre[axis] + 0.4 * offset[axis]));
        format!(
            "{{ position = {position:?}, Q = {:e}, L_FUV = '{} Lsun' }}",
            1e49 / f64::from(number + 1),
            1e4 * f64::from(number + 1)
        )
    };
    format!(
        "grid = {{ cells = [48, 40, 24], min = ['-24 pc', '-20 pc', '-12 pc'], max = ['24 pc', '20 pc', '12 pc'] }}
        time = {{ end = '1 Myr', max_steps = 1, step = 'cfl' }}
        gas = {{ n_H = '8 + 6 * sin(x / 3) * cos(y / 4 + z / 5)', T = 1e4, x_HII = 0.99995, x_H2 = 1e-7 }}
        physics = {{ thermal = 'adiabatic', hydro = false }}
        background.chi = 0
        output.snapshots = 1
        source = [{}]",
        (0..8).map(source).collect::<Vec<_>>().join(", ")
    )
}

#[test]
fn merged_light_is_that_of_all_sources_and_loses_no_photon() {
    let folder = Folder::with("case.toml", groups());
    let sheared = "--set grid.boundary={x_min='shearing',x_max='shearing',y_min='periodic',y_max='periodic'} \
                   --set shearing_box.omega=28km/s/kpc --set physics.precision=f32";
    for options in ["", "--set grid.boundary={z_min='reflect'}", sheared] {
        for merge in [true, false] {
            folder.photism(&format!("run case.toml --out {merge} --overwrite --set rays.merge={merge} {options}"));
        }
        let [merged, exact] = ["true", "false"].map(|run| folder.read(&format!("{run}/history.csv")));
        assert_near(["f_gas", "f_dust", "f_escape"].map(|name| last(&merged, name)).iter().sum(), 1.0, 1e-6);
        assert_near(last(&merged, "f_gas"), last(&exact, "f_gas"), 0.01);
        for name in ["chi_PE", "chi_H2", "zeta_HI"] {
            let [merged, exact] = ["true", "false"].map(|run| folder.field(&format!("{run}/snapshot_0000.h5"), name));
            let mut errors: Vec<f64> =
                merged.iter().zip(exact).map(|(merged, exact)| (merged / exact - 1.0).abs()).collect();
            errors.sort_by(f64::total_cmp);
            let error = errors[errors.len() * 9 / 10];
            assert!(error > 1e-3 && error < 0.12, "{name} {options}: {error}");
        }
    }
}

#[test]
fn the_front_of_a_group_is_on_time_and_has_the_same_bits_on_any_threads() {
    let folder = Folder::with("case.toml", groups());
    let run = "run case.toml --set time={end='0.4kyr'} --set gas={n_H=0.7,x_HII=0} --set physics.thermal=two-temperature --out";
    folder.photism(&format!("{run} one --threads 1"));
    folder.photism(&format!("{run} three --threads 3"));
    folder.assert_same_runs("one", "three");
    // Recombination takes 170 kyr, so each photon that has not escaped has made an ion.
    let history = folder.read("one/history.csv");
    let rate: f64 = (1..=8).map(|rank| 1e49 / f64::from(rank)).sum();
    let kept =
        column(&history, "dt_Myr").iter().zip(column(&history, "f_gas")).map(|(dt, share)| dt * share).sum::<f64>();
    assert!(kept > 0.6 * 4e-4);
    assert_near(last(&history, "ionized_mass_Msun"), rate * kept * MYR * 1.4 * M_H / M_SUN, 0.03);
}
