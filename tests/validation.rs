//! One small case of each of the paper's simulations in the validation report, and the estimate of their time.

use crate::harness::{Folder, assert_near, at, last};

/// The verdict on the check whose name has these words.
#[track_caller]
fn verdict<'a>(report: &'a str, words: &str) -> &'a str {
    let row = report.lines().find(|row| row.starts_with("<tr><td>") && row.contains(words)).expect(words);
    row.rsplit('>').next().unwrap()
}

#[test]
fn remnants_validate_and_finished_runs_are_kept() {
    let folder = Folder::new();
    folder.photism("validate --only remnants --size small --out o");
    let report = folder.read("o/report.html");
    assert!(report.contains("Figure 13: ") && report.contains("9 of 9 checks hold"));
    let summary =
        || serde_json::from_str::<serde_json::Value>(&folder.read("o/runs/remnant_CIE_n1_Z1/summary.json")).unwrap();
    let first = summary();
    // The paper's fit.
    assert_near(first["shell_formation"]["momentum_Msun_kms"].as_f64().unwrap(), 2e5, 0.05);
    folder.photism("validate --only remnants --size small --resume --out o");
    assert_eq!(summary()["seconds"]["hydro"], first["seconds"]["hydro"]);
    assert!(folder.read("o/report.html").contains("9 of 9 checks hold"));
}

#[test]
fn h_ii_regions_validate() {
    let folder = Folder::new();
    folder.photism("validate --only regions --size small --out o");
    let report = folder.read("o/report.html");
    assert!(report.contains("Figure 14: ") && report.contains("Figure 15: ") && !report.contains("class=misses"));
    for words in ["recombinations at", "dust temperature", "B: mean radius", "auto: mean radius", "B′: momentum"] {
        assert_eq!(verdict(&report, words), "holds", "{words}");
    }
    assert_eq!(verdict(&report, "Z = 1: ambient T in thermal balance"), "known difference");
    // Hosokawa & Inutsuka (2006), at 7000 K.
    assert_near(last(&folder.read("o/runs/region_auto_Z1/history.csv"), "front_radius_pc"), 18.2, 0.05);
}

#[test]
fn a_shell_that_light_drives_validates() {
    let folder = Folder::new();
    folder.photism("validate --only shells --size small --out o");
    let report = folder.read("o/report.html");
    assert!(report.contains("Figure 16: ") && report.contains("3 of 5 checks hold, 2 are known differences"));
    assert_eq!(verdict(&report, "cavity's density"), "known difference");
    // The similarity solution.
    let history = folder.read("o/runs/shell_64_Z1/history.csv");
    assert_near(at(&history, "shell_radius_pc", "time_Myr", 0.35), 2.989, 0.03);
}

#[test]
fn an_estimate_names_each_part_and_writes_nothing() {
    let folder = Folder::new();
    let finished = folder.attempt("validate --full --estimate --threads 1");
    assert_eq!(finished.code, Some(0));
    for words in ["remnant: 78 runs", "hii_region: 12 runs", "radiation_shell: 4 runs", "on 1 thread"] {
        assert!(finished.stderr.contains(words), "{}", finished.stderr);
    }
    assert!(folder.names(".").is_empty());
    folder.assert_refused("validate --full --size half", &["--size"]);
}
