//! What the pictures say. An SVG names each of its texts.

use crate::harness::Folder;

const LIT_CUBE: &str = r#"
[grid]
cells = [6, 6, 6]
min = ["-3 pc", "-3 pc", "-3 pc"]
max = ["3 pc", "3 pc", "3 pc"]
[time]
end = "1 yr"
[gas]
n_H = 30
z_gas = 0.5
z_dust = 0.5
[background]
chi = 3
[output]
snapshots = 1
[[source]]
position = ["1 pc", "0 pc", "0 pc"]
Q = 1e46
birth = "0.5 yr"
"#;

fn assert_says(folder: &Folder, picture: &str, texts: &[&str]) {
    let svg = folder.read(picture);
    texts.iter().for_each(|text| assert!(svg.contains(&format!("aria-label=\"{text}")), "{picture} lacks {text}"));
}

#[test]
fn a_runs_pictures_have_its_sources_carbon_and_equilibrium() {
    let folder = Folder::with("case.toml", LIT_CUBE);
    folder.photism("run case.toml --out o");
    folder.photism("plot o/snapshot_0001.h5 --out late --format svg --fields velocity_x");
    assert_says(&folder, "late/slices.svg", &["velocity along x [km/s]", "source"]);
    assert_says(&folder, "late/projections.svg", &["C⁺ column", "source"]);
    assert_says(&folder, "late/phases.svg", &["unshielded equilibrium at χ = 3, ξ = 2×10⁻¹⁶ s⁻¹, Z = 0.5"]);
    folder.photism("plot o/snapshot_0000.h5 --out early --format svg --fields n_H");
    assert!(!folder.read("early/slices.svg").contains("source"));

    folder.photism("plot o --format pdf --fields n_H");
    assert!(std::fs::read(folder.path("o/plots/history.pdf")).unwrap().starts_with(b"%PDF"));
    assert!(folder.names("o/plots").iter().all(|name| name.ends_with(".pdf") || name == "animation.gif"));
    folder.assert_refused("plot o --format jpg", &["png, svg, pdf"]);
}

#[test]
fn a_sweep_is_drawn_against_what_varies() {
    let folder = Folder::with("s.csv", "n_H,T,xi_cr\n30,100,1e-16\n30,100,1e-15\n");
    for (command, axis) in [
        ("equilibrium --n 30 --chi 0.1:100:7", "far-ultraviolet field χ"),
        ("cooling --T 1e5 --z 0,0.5,1", "metallicity Z"),
        ("rates s.csv", "cosmic-ray ionization rate ξ"),
    ] {
        folder.photism(&format!("{command} --plot p.svg"));
        assert_says(&folder, "p.svg", &[axis]);
    }
}

#[test]
fn a_picture_of_lines_says_that_it_leaves_states_out() {
    let folder = Folder::with("s.csv", "T,column,fwhm_kms,n_H2\n".to_string() + &"20,1e16,1,1e3\n".repeat(9));
    folder.photism("lines s.csv --species CI --plot p.svg");
    assert!(folder.read("p.svg").contains("the first 7 of 9 states"));
}
