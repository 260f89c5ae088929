//! `equilibrium`, `pdr`, `cooling`, `compare`, `cluster`, `isrf`, tracks and plots.

use crate::harness::{Folder, assert_near, column, last};

#[test]
fn a_sweep_solves_every_combination_in_order() {
    let table = Folder::new().photism("equilibrium --n 100,1 --chi 1,10 --z 0.1,1 --z-dust 1 --shielded");
    assert_eq!(column(&table, "n_H"), [100.0, 1.0].repeat(4));
    assert_eq!(column(&table, "chi_0"), [[1.0; 4], [10.0; 4]].concat());
    assert_eq!(column(&table, "z_gas"), [0.1, 0.1, 1.0, 1.0].repeat(2));
    assert_eq!(column(&table, "z_dust"), [1.0; 8]);
    // 5 pc of gas at 100 per cm³.
    assert_near(column(&table, "chi_PE")[0], (-1.5428388_f64).exp(), 1e-7);
    assert_near(column(&table, "xi_cr")[0], 2e-16 * 0.935 / 1.5428388, 1e-7);
    column(&table, "heating")
        .into_iter()
        .zip(column(&table, "cooling"))
        .for_each(|(heating, cooling)| assert_near(heating, cooling, 1e-5));
}

#[test]
fn two_phases_give_a_row_and_one_phase_a_message() {
    let finished = Folder::new().attempt("equilibrium --two-phase --zeta-hi 0,0.1 --set h2_formation=constant");
    assert!(finished.stdout.starts_with("P_min,n_min,T_min,P_max,n_max,T_max") && finished.stdout.lines().count() == 2);
    assert_near(last(&finished.stdout, "P_max"), 6600.0, 0.01);
    assert!(finished.stderr.contains("one phase") && finished.code == Some(0));
}

#[test]
fn a_slab_remarks_its_transitions_and_lines() {
    let finished = Folder::new().attempt("pdr --n 100 --z 0.5 --cells 200");
    assert_eq!(column(&finished.stdout, "N_H").len(), 200);
    assert_near(last(&finished.stdout, "A_V"), 0.5 * last(&finished.stdout, "N_H") / 1.87e21, 1e-8);
    let intensity = format!("{:.3e}", last(&finished.stdout, "I_CII_158"));
    assert!(["H I to H2", "Bialy", "optically thin", &intensity].iter().all(|word| finished.stderr.contains(word)));
}

#[test]
fn the_cooling_function_is_the_sum_of_its_parts() {
    for hydrogen in ["nonequilibrium", "cie"] {
        let table = Folder::new().photism(&format!("cooling --n 3 --zeta-hi 0,1e-8 --set hydrogen_cooling={hydrogen}"));
        let names = table.lines().next().unwrap().split(',').filter(|name| name.starts_with("Lambda_"));
        let parts: Vec<Vec<f64>> = names.map(|name| column(&table, name)).collect();
        for (row, total) in column(&table, "Lambda").into_iter().enumerate() {
            assert_near(parts.iter().map(|part| part[row]).sum(), total, 1e-8);
        }
        assert_near(
            last(&table, "t_cool_yr"),
            1.380649e-16 * last(&table, "P_over_k") / (9.0 * last(&table, "Lambda") * 3.15576e7),
            1e-8,
        );
    }
    let warm = Folder::new().photism("cooling --T 15300 --z-dust 0");
    assert_near(last(&warm, "x_HII"), 0.5, 0.05);
}

#[test]
fn cosmic_rays_may_follow_the_field() {
    let table = Folder::new().photism("equilibrium --two-phase --chi 0.1,10 --xi-follows-chi");
    for (rate, expected) in column(&table, "xi_cr_0").into_iter().zip([2e-17, 2e-15]) {
        assert_near(rate, expected, 1e-9);
    }
    // From the rates of the authors' program.
    assert_near(last(&table, "P_min"), 3.230e4, 0.01);
}

#[test]
fn a_recipe_has_a_curve_for_each_metallicity_or_redshift_that_it_depends_on() {
    let table = Folder::new().photism("compare --n 1 --models ncr,koyama-inutsuka,uvb --z 1,0.1 --redshift 0,3");
    assert_eq!(column(&table, "z"), [1.0, 0.1, 1.0, 1.0, 1.0]);
    let redshifts = column(&table, "redshift");
    assert!(redshifts[..3].iter().all(|redshift| redshift.is_nan()) && redshifts[3..] == [0.0, 3.0]);
    // From the rates of the authors' program.
    assert_near(column(&table, "T")[1], 7851.3, 1e-3);
}

#[test]
fn a_track_has_a_row_for_each_time() {
    let folder = Folder::with("s.csv", "name,n_H,T\na,10,5000\nb,1,100\n");
    let track = folder.photism("evolve s.csv --dt 0.5Myr --steps 2 --track");
    assert_eq!(column(&track, "time_Myr"), [0.0, 0.5, 1.0].repeat(2));
    assert_near(last(&track, "T"), last(&folder.photism("evolve s.csv --dt 0.5Myr --steps 2"), "T"), 1e-6);
    assert!(track.lines().last().unwrap().starts_with("b,"));

    let isobaric = folder.photism("evolve s.csv --track --times 0yr,1kyr:10Myr:5 --constant pressure");
    let (pressures, densities) = (column(&isobaric, "P_over_k"), column(&isobaric, "n_H"));
    pressures[..6].iter().for_each(|&pressure| assert_near(pressure, pressures[0], 1e-9));
    assert!(densities[5] > 1000.0);
}

#[test]
fn every_calculator_draws_every_format() {
    let folder = Folder::with("s.csv", "n_H,T\n10,5000\n");
    for command in [
        "rates s.csv",
        "evolve s.csv --dt 1Myr",
        "evolve s.csv --dt 1Myr --steps 3 --track",
        "equilibrium --n 1 --chi 0 --xi-cr 0 --z 0",
        "equilibrium --two-phase --z 0.1:1:9",
        "pdr --n 100 --cells 20",
        "cooling",
        "compare --redshift 0,3 --z 0.1,1",
        "cluster --age 0Myr",
        "cluster --cumulative",
        "isrf --sfr 0",
    ] {
        for format in ["png", "svg", "pdf"] {
            folder.photism(&format!("{command} --plot p.{format}"));
        }
        assert!(std::fs::read(folder.path("p.png")).unwrap().starts_with(b"\x89PNG"));
        assert!(std::fs::read(folder.path("p.pdf")).unwrap().starts_with(b"%PDF"));
        let svg = folder.read("p.svg");
        assert!(
            svg.ends_with("</svg>\n") && svg.contains("aria-label") && !svg.contains("font") && !svg.contains("NaN"),
            "{command}"
        );
    }
}

/// A million solar masses with `λ L_λ` of 1e42 erg/s at every wavelength at 1 Myr, and a tenth of that at 3 Myr.
fn flat_spectrum() -> String {
    let row = |age: f64, log_power: f64, i: i32| {
        let angstroms = 90.0 * 1.005_f64.powi(i);
        format!("{age:E} {angstroms:.3} {:.6} 0 -15\n", log_power - angstroms.log10())
    };
    let rows = [(1e6, 42.0), (3e6, 41.0)]
        .into_iter()
        .flat_map(|(age, log_power)| (0..1000).map(move |i| row(age, log_power, i)));
    " COMPUTED SYNTHETIC SPECTRUM\n TIME [YR] WAVELENGTH [A] LOG TOTAL\n".to_string() + &rows.collect::<String>()
}

#[test]
fn users_stars_and_grains_replace_the_built_in_ones() {
    let folder = Folder::with("stars", flat_spectrum());
    std::fs::write(folder.path("dust"), "grey grains\n10 0.25 0.5 4e-21 1 0.4\n0.001 0.25 0.5 4e-21 1 0.4 remark\n")
        .unwrap();
    let table = folder.photism("cluster --age 2Myr --mass 10Msun --starburst99 stars --dust dust");
    assert_near(last(&table, "L_PE"), 5.5e36 * (206.6_f64 / 110.8).ln() / 3.828e33, 1e-4);
    assert_near(last(&table, "Q"), 5.5e36 * (91.2 - 9.0) * 1e-7 / 1.986446e-16, 1e-3);
    for (name, sigma) in [("sigma_dust_abs_LW", 3e-21), ("sigma_dust_ext_OPT", 4e-21), ("sigma_dust_pr_LyC", 3.5e-21)] {
        assert_near(last(&table, name), sigma, 1e-6);
    }
    assert!(!table.contains("L_wind"));

    // The first spectrum holds for 1 Myr, and then falls linearly to a tenth in 2 Myr.
    let energy = 1e36 * (206.6_f64 / 110.8).ln() * (1.0 + 2.0 * 0.55) * 3.15576e13;
    let sums = folder.photism("cluster --age 3Myr --cumulative --starburst99 stars");
    assert_near(last(&sums, "E_PE"), energy, 1e-3);
    let averages = folder.photism("cluster --averages 3Myr --starburst99 stars");
    assert_near(column(&averages, "E")[2], energy, 1e-3);
    assert_near(column(&averages, "t_50_Myr")[2], 1.0506, 1e-3);

    // Stars from the last 1 Myr at full brightness, and none before.
    std::fs::write(folder.path("h.csv"), "age_Myr,sfr\n0,1\n1,0\n").unwrap();
    let field = folder.photism("isrf --history h.csv --starburst99 stars");
    assert_near(last(&field, "Sigma_FUV"), 1e36 * (206.6_f64 / 91.2).ln() / 3.828e33, 1e-3);
    folder.assert_refused("cluster --age 4Myr --starburst99 stars", &["last spectrum", "3 Myr"]);
}

#[test]
fn mistakes_are_refused() {
    let spectrum = flat_spectrum();
    let folder = Folder::with("cut", &spectrum[..=spectrum[..spectrum.len() - 100].rfind('\n').unwrap()]);
    std::fs::write(folder.path("h.csv"), "age_Myr,sfr\n0,1\n5,-1\n").unwrap();
    for (command, words) in [
        ("equilibrium --n 0:1:5", &["positive"][..]),
        ("equilibrium --chi -1", &["--chi", "negative"]),
        ("equilibrium --n 1:2:1000 --chi 1:2:1000 --z 1,2", &["rows"]),
        ("equilibrium --plot a.jpg", &[".png", ".pdf"]),
        ("pdr --n 100 --cells 1", &["cells"]),
        ("compare --redshift 1", &["0 and 3"]),
        ("cluster --age 3", &["unit"]),
        ("cluster --averages 0Myr", &["--averages", "above 0"]),
        ("cluster --averages 1e5Myr", &["--averages", "last spectrum"]),
        ("cluster --averages 1Myr --plot p.png", &["--plot"]),
        ("cluster --starburst99 cut", &["cut", "3 Myr", "cut short"]),
        ("cluster --starburst99 cut --starburst99-mass 1e-30Msun", &["cut:3", "too large"]),
        ("cluster --dust cut", &["cut:3", "albedo"]),
        ("isrf --history h.csv", &["h.csv:3", "negative"]),
    ] {
        folder.assert_refused(command, words);
    }
}

#[test]
fn weighted_parts_sum_to_the_totals_between_cold_and_hot_gas() {
    let folder = Folder::with("s.csv", "n_H,T,x_H2,x_HII\n1,15000,0.1,0.2\n1,27000,0.1,0.5\n1,1e6,0,1\n");
    for hydrogen in ["nonequilibrium", "cie"] {
        let table = folder.photism(&format!("rates s.csv --weighted --set hydrogen_cooling={hydrogen}"));
        for (total, prefix) in [("heating", "heat_"), ("cooling", "cool_")] {
            let names = table.lines().next().unwrap().split(',').filter(|name| name.starts_with(prefix));
            let parts: Vec<Vec<f64>> = names.map(|name| column(&table, name)).collect();
            for (row, total) in column(&table, total).into_iter().enumerate() {
                assert_near(parts.iter().map(|part| part[row]).sum(), total, 1e-8);
            }
        }
    }
}

#[test]
fn a_summary_has_a_row_for_each_slab() {
    let folder = Folder::new();
    let (summary, slab) = (folder.photism("pdr --n 1,1000 --summary"), folder.photism("pdr --n 1000"));
    assert!(column(&summary, "N_H_at_CO")[0].is_nan());
    assert_eq!(last(&summary, "I_OI_63"), last(&slab, "I_OI_63"));
    let half = column(&slab, "x_H2").iter().position(|&x_h2| x_h2 >= 0.25).unwrap();
    assert!((column(&slab, "N_H")[half - 1]..column(&slab, "N_H")[half]).contains(&last(&summary, "N_H_at_H2")));
}
