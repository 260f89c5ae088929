//! The standard population against the paper's appendices.

use photism_core::constants::{EV, L_SUN, M_H, M_SUN, MYR, PC, YEAR};
use photism_core::starlight::{Band, Cluster, Population};

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "{got:e} is not within {tolerance} of {expected:e}");
}

/// The integral over the first 100 Myr.
fn over_time(value: impl Fn(&Cluster) -> f64) -> f64 {
    (0..2000).map(|i| value(&Population::STANDARD.at((f64::from(i) + 0.5) * 0.05 * MYR).unwrap()) * 0.05 * MYR).sum()
}

#[test]
fn a_young_cluster_has_the_papers_luminosities() {
    for (myr, ultraviolet, all) in [(0.0, 760.0, 986.0), (3.0, 870.0, 1166.0)] {
        let stars = Population::STANDARD.at(myr * MYR).unwrap();
        assert_near(stars.luminosity(Band::LyC) + stars.luminosity(Band::Fuv), ultraviolet * L_SUN, 0.03);
        assert_near(stars.bolometric, all * L_SUN, 0.03);
    }
    assert!(Population::STANDARD.at(2e4 * MYR).is_err() && Population::STANDARD.at(-1.0).is_err());
}

#[test]
fn means_over_time_are_those_of_the_papers_table() {
    for (band, energy, absorption, extinction, pressure) in [
        (Band::LyC, 1.4e50, 1.94e-21, 2.48e-21, 2.10e-21),
        (Band::Lw, 1.4e50, 1.50e-21, 2.07e-21, 1.69e-21),
        (Band::Pe, 3.7e50, 0.86e-21, 1.39e-21, 1.05e-21),
    ] {
        let mean = |value: &dyn Fn(&Cluster) -> f64| {
            over_time(|stars| stars.luminosity(band) * value(stars)) / over_time(|stars| stars.luminosity(band))
        };
        assert_near(over_time(|stars| stars.luminosity(band)), energy, 0.05);
        assert_near(mean(&|stars| stars.dust(band).absorption), absorption, 0.04);
        assert_near(mean(&|stars| stars.dust(band).extinction), extinction, 0.04);
        assert_near(mean(&|stars| stars.dust(band).pressure), pressure, 0.04);
    }
    assert_near(over_time(|stars| stars.luminosity(Band::Optical)), 2.9e50, 0.05);
    let by_photons = |value: &dyn Fn(&Cluster) -> f64| {
        over_time(|stars| stars.photons * value(stars)) / over_time(|stars| stars.photons)
    };
    assert_near(by_photons(&|stars| stars.photon_energy(Band::LyC)), 19.4 * EV, 0.02);
    assert_near(by_photons(&|stars| stars.sigma_hi), 3.1e-18, 0.04);
    assert_near(by_photons(&|stars| stars.sigma_h2), 4.6e-18, 0.04);
    assert_near(by_photons(&|stars| stars.q_hi), 3.4 * EV, 0.04);
    assert_near(by_photons(&|stars| stars.q_h2), 4.4 * EV, 0.04);
    assert_near(over_time(|stars| stars.wind_power), 1.6e48, 0.04);
    assert_near(over_time(|stars| stars.supernova_power), 1.1e49, 0.05);
    assert_near(over_time(|stars| stars.supernova_rate), 1.1e-2, 0.05);
}

#[test]
fn the_local_field_is_the_papers_for_its_three_histories() {
    let histories = [
        (&[(0.0, 4.0), (10.0, 2.0)][..], 15.6, 3.6e-4),
        (&[(0.0, 1.0), (5.0, 4.0), (10.0, 2.0)], 8.1, 1.9e-4),
        (&[(0.0, 2.4)], 10.9, 2.5e-4),
    ];
    for (history, emission, intensity) in histories {
        let history: Vec<_> =
            history.iter().map(|(myr, rate)| (myr * MYR, rate * 1e-9 * M_SUN / (YEAR * PC * PC))).collect();
        let disc = Population::STANDARD.disc(&history, 10.0 * M_SUN / (PC * PC * 1.4 * M_H)).unwrap();
        assert_near(disc.emission[Band::Fuv.bins()].iter().sum(), emission * L_SUN / (PC * PC), 0.03);
        assert_near(disc.chi(), intensity / 2.1e-4, 0.04);
    }
}
