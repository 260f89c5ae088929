//! The reader of LAMDA files.

use photism_lines::{Colliders, Geometry, Line, Partner, Solver, Species};

const ROTOR: &str = include_str!("../../../fuzz/seeds/lamda/1");
const UNSORTED: &str = include_str!("../../../fuzz/seeds/lamda/2");

#[test]
fn however_it_was_saved_a_file_reads_the_same() {
    let plain = Species::from_lamda(ROTOR).unwrap();
    assert_eq!((plain.name(), plain.lines().len()), ("XY", 2));
    assert_eq!(
        Partner::ALL.map(|partner| plain.tabulated(partner).map(|range| range[1]))[..4],
        [Some(100.0), Some(100.0), Some(50.0), None]
    );
    let saved = [
        ROTOR.replace('\n', "\r\n"),
        ROTOR.replace('\n', "\r"),
        ROTOR.replace(' ', "\t"),
        ROTOR.replace('\n', " \n\n   ! a remark\n  "),
        ROTOR.replace("e-", "D-"),
        format!("\u{feff}{}", ROTOR.trim_end()),
    ];
    for text in saved {
        assert_eq!(Species::from_lamda(&text).as_ref(), Ok(&plain), "{text}");
    }
}

#[test]
fn levels_in_any_order_keep_their_numbers() {
    let species = Species::from_lamda(UNSORTED).unwrap();
    let line = species.lines()[0];
    assert_eq!([line.upper, line.lower].map(|level| species.level_number(level)), [2, 3]);
    assert!((line.frequency / (30.0 * 29.9792458e9) - 1.0).abs() < 1e-12);
}

#[test]
fn rates_for_one_kind_of_h2_replace_those_for_both() {
    let excitation = |text: &str, para_h2: f64, ortho_h2: f64| {
        let (species, gas) = (
            Species::from_lamda(text).unwrap(),
            Colliders { temperature: 50.0, para_h2, ortho_h2, ..Colliders::default() },
        );
        Solver::new(&species).solve(&gas, 0.0, Geometry::Sphere).unwrap().fractions[1]
    };
    let with_para = ROTOR.replace("4 XY + e", "2 XY + para-H2").replace("1.0e-8", "0");
    assert_eq!(excitation(ROTOR, 100.0, 200.0), excitation(ROTOR, 0.0, 300.0));
    assert_eq!(excitation(&with_para, 100.0, 200.0), excitation(ROTOR, 0.0, 200.0));
}

#[test]
fn a_frequency_that_contradicts_its_levels_is_noticed() {
    let flags =
        |text: &str| Species::from_lamda(text).unwrap().lines().iter().map(Line::is_mislabelled).collect::<Vec<_>>();
    assert_eq!(flags(ROTOR), [false, false]);
    assert_eq!(flags(&ROTOR.replace("3 12.0", "3 13.0")), [false, true]);
}

#[test]
fn damage_is_refused_with_its_line_and_cause() {
    let damages = [
        ("30.0", "heavy", 4, "molecular weight must be a number"),
        ("!LEVELS\n3", "!LEVELS\n4", 11, "level 4 of 4 must be 4, not `2`"),
        ("!LEVELS\n3", "!LEVELS\n2", 9, "number of radiative transitions must be"),
        ("!LEVELS\n3", "!LEVELS\n4000000000", 6, "from 2 to 2999"),
        ("2 4.0 3.0", "2 nan 3.0", 8, "the energy must be"),
        ("2 4.0 3.0", "2 4.0 -3.0", 8, "statistical weight"),
        (
            "2 3 2 9.6e-7",
            "2 4 2 9.6e-7",
            13,
            "upper level of radiative transition 2 of 2 must be a whole number from 1 to 3",
        ),
        ("2 3 2 9.6e-7", "2 2 3 9.6e-7", 13, "does not lie above"),
        ("2 3 2 9.6e-7", "2 2 1 9.6e-7", 13, "line 12 has a transition"),
        ("9.6e-7", "9,6e-7", 13, "not `9,6e-7`"),
        ("1 XY", "9 XY", 16, "code of collision partner 1 of 2"),
        ("4 XY", "1 XY", 23, "partner 1 already"),
        ("10.0 100.0", "100.0 10.0", 19, "must rise"),
        ("10.0 100.0", "10.0 100.0 200.0", 19, "expected 2 temperatures"),
        (" 3.0e-11\n", "\n", 21, "the rate at 100 K is missing"),
        (" 3.0e-11\n", " -3.0e-11\n", 21, "the rate at 100 K must be"),
        ("2 3 1 2.0e-11", "2 1 3 2.0e-11", 21, "does not lie above"),
        ("2 3 1 2.0e-11", "2 2 1 2.0e-11", 21, "line 20 has rates"),
        ("!PARTNERS\n2", "!PARTNERS\n1", 23, "more data follows"),
        ("1 2 1 1.0e-8\n", "", 26, "ends before collisional transition 1 of 1"),
        // Cut within its last number.
        ("1.0e-8\n", "1.0", 27, "the rate at 50 K must be"),
    ];
    for (good, bad, line, cause) in damages {
        let error = Species::from_lamda(&ROTOR.replacen(good, bad, 1)).expect_err(bad);
        assert!(error.line == line && error.cause.contains(cause), "{bad}: {error}");
    }
}
