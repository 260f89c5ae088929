//! `photism observe`. Its physics is tested in its crate, and its files' headers from Python.

use crate::harness::{Folder, assert_near};

const CLOUD: &str = r#"
    grid = { cells = [40, 6, 5], min = ["0 pc", "0 pc", "0 pc"], max = ["20 pc", "3 pc", "2.5 pc"] }
    time = { end = "1 yr", max_steps = 1 }
    output = { snapshots = 1 }
    background = { chi = 0.1 }
    gas = { n_H = 300, T = 30, x_H2 = 0.4, turbulence = { dispersion = "1 km/s" } }
"#;

/// With the run `o`.
fn cloud(settings: &str) -> Folder {
    let folder = Folder::with("c.toml", CLOUD);
    folder.photism(&format!("run c.toml --out o {settings}"));
    folder
}

fn command(tracer: &str, options: &str) -> String {
    format!("observe o/snapshot_0000.h5 --out a.fits --tracer {tracer} {options}")
}

/// The sum of the primary image.
fn total(folder: &Folder, tracer: &str, options: &str) -> f64 {
    folder.photism(&command(tracer, options));
    let bytes = std::fs::read(folder.path("a.fits")).unwrap();
    let start = (80 * bytes.chunks(80).position(|card| card.starts_with(b"END ")).unwrap() + 80).next_multiple_of(2880);
    let data = bytes[start..].chunks(2880).take_while(|block| !block.starts_with(b"XTENSION"));
    data.flat_map(|block| block.as_chunks().0).map(|&value| f64::from(f32::from_be_bytes(value))).sum()
}

#[test]
fn a_snapshot_of_the_first_release_gives_every_tracer() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("o")).unwrap();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/stored/version_1/snapshot.h5");
    std::fs::copy(stored, folder.path("o/snapshot_0000.h5")).unwrap();
    for tracer in photism_observe::Tracer::ALL {
        assert!(total(&folder, tracer.name, "--direction=-1,-1,2") > 0.0, "{}", tracer.name);
    }
    let [density, x_e] = ["density", "x_e"].map(|name| folder.field("o/snapshot_0000.h5", name));
    let electrons: f64 = density.iter().zip(x_e).map(|(density, x_e)| density * x_e / (1.4 * 1.6735575e-24)).sum();
    assert_near(total(&folder, "DM", ""), electrons, 1e-6);
    for (tracer, plot, picture) in [("CO1-0", "", "a.png"), ("dust", "d.svg", "d.svg"), ("RM", "r.png", "r.png")] {
        folder.photism(&command(tracer, &format!("--beam 8arcmin --plot {plot}")));
        assert!(folder.path(picture).metadata().unwrap().len() > 10_000);
    }
}

#[test]
fn a_cube_has_the_same_bits_on_any_threads() {
    let folder = cloud("");
    let [one, three] = [1, 3].map(|threads| {
        folder.photism(&command("CO2-1", &format!("--beam 1pc --threads {threads}")));
        std::fs::read(folder.path("a.fits")).unwrap()
    });
    assert!(one == three);
}

#[test]
fn a_small_snapshot_gives_the_same_cube_or_names_what_it_lacks() {
    let fields = "['n_H','temperature','x_HI','x_H2','x_HII','x_e','x_CO','velocity_x','velocity_y','velocity_z']";
    let settings = format!(
        "--set gas.z_gas=0.5 --set output.fields={fields} --set output.precision=f32 --set output.compress=true"
    );
    let (whole, small) = (cloud("--set gas.z_gas=0.5"), cloud(&settings));
    for tracer in ["CO1-0", "OI63"] {
        assert_near(total(&small, tracer, ""), total(&whole, tracer, ""), 1e-5);
    }
    small.assert_refused(&command("CI609", ""), &["snapshot_0000.h5", "no x_CII;", "output.fields"]);
    whole.assert_refused(&command("RM", ""), &["magnetic_field_z", "had no magnetic field"]);

    let region = "[{shape='box',min=['0pc','0pc','0pc'],max=['9pc','3pc','2pc'],z_gas=2,z_dust=2}]";
    let varying = cloud(&format!("--set output.fields=['density','T_dust'] --set region={region}"));
    varying.assert_refused(&command("dust", ""), &["no z_dust;", "output.fields"]);
    let magnetized = cloud("--set output.fields=['density','T_dust'] --set gas.magnetic_field=['1uG','0uG','0uG']");
    assert!(magnetized.attempt(&command("dust", "")).stderr.contains("left out the magnetic field"));
    cloud("--set physics.thermal=adiabatic").assert_refused(&command("CO1-0", ""), &["no x_CO;", "full model"]);
}

#[test]
fn thin_lines_follow_the_runs_abundances() {
    let thin = "--set gas.z_gas=1e-4 --set gas.x_H2=0";
    let (usual, rich) = (cloud(thin), cloud(&format!("{thin} --set model.x_O=6.4e-4 --set model.x_C=4.8e-4")));
    assert_near(total(&rich, "OI63", ""), 2.0 * total(&usual, "OI63", ""), 1e-2);
    assert_near(total(&rich, "CI609", ""), 3.0 * total(&usual, "CI609", ""), 1e-2);
}

#[test]
fn a_flat_grid_is_seen_along_its_axes_only() {
    for cells in ["[40,6,1]", "[40,1,1]"] {
        let folder = cloud(&format!("--set grid.cells={cells} --set gas.turbulence.largest_scale=20pc"));
        let electrons = |axis: &str, area: f64| area * total(&folder, "DM", &format!("--axis {axis}"));
        assert_near(electrons("x", 2.5), electrons("z", 0.5), 1e-6);
        let finished = folder.attempt(&command("CO1-0", "--axis x --plot"));
        assert!(finished.code == Some(0) && finished.stderr.contains("layer 2.5000 pc thick"), "{}", finished.stderr);
        folder.assert_refused(&command("HI", "--direction 1,1,0"), &["one cell along", "only along an axis"]);
    }
}

#[test]
fn absurd_requests_are_refused_and_write_nothing() {
    let folder = cloud("");
    let cases = [
        ("CO10", "", "did you mean `CO1-0`"),
        ("HI", "--channels 0", "1 to 65536 channels"),
        ("HI", "--channels 1e9", "1 to 65536 channels"),
        ("HI", "--pixels 1e6", "1 to 8192 pixels"),
        ("HI", "--pixels 8192 --channels 65536", "of memory"),
        ("HI", "--velocities=5km/s,-5km/s", "below the second"),
        ("HI", "--velocities=-5,5", "no unit"),
        ("HI", "--velocities 5km/s", "2 values"),
        ("HI", "--velocities 0km/s,1e9km/s", "light"),
        ("HI", "--direction 0,0,0", "not zero"),
        ("HI", "--direction 1,0,0 --axis x", "cannot be used with"),
        ("HI", "--distance 1e-320cm", "the distance must be"),
        ("HI", "--beam 3", "arcsec"),
        ("HI", "--beam 90deg", "the image's"),
        ("dust", "--frequency 1.4GHz", "from 30 to 6000 GHz"),
        ("DM", "--plot nowhere/a.png", "no folder nowhere"),
    ];
    for (tracer, options, cause) in cases {
        folder.assert_refused(&command(tracer, options), &[cause]);
    }
    folder.assert_refused("observe o --tracer HI --out a.fits", &["name one of its snapshots"]);
    folder.assert_refused("observe o/checkpoint.h5 --tracer HI --out a.fits", &["it is a checkpoint"]);
    assert_eq!(folder.names("."), ["c.toml", "o"]);
}

#[test]
fn only_an_observation_is_replaced_and_idle_options_are_named() {
    let folder = cloud("");
    folder.assert_refused("observe o/snapshot_0000.h5 --tracer DM --out o/snapshot_0000.h5", &["exists"]);
    assert!(folder.attempt(&command("HI", "--frequency 1GHz")).stderr.contains("--frequency has no effect on HI"));
    let said = folder.attempt(&command("DM", "--channels 3")).stderr;
    assert!(said.contains("--channels has no effect on DM") && said.contains("replaced a.fits"), "{said}");
}
