//! The readers of users' text, fed with any bytes. Each refuses them or gives finite values, and panics otherwise. It
//! returns whether it took them. `fuzz/` drives these under cargo-fuzz, and the test below with its seeds.

use std::path::Path;

use photism_core::constants::M_SUN;
use photism_core::starlight::Band;
use photism_core::{Exposure, Model};

use photism_lines::{Colliders, Geometry, Solver};

use crate::tables::clouds;
use crate::tables::states::Reader;
use crate::{case_file, stellar};
use photism_calculators::units::{self, Age, Density, FormationRate, MAX_VALUES, MagneticField, Pressure, Velocity};
use photism_sim::case::Span;
use photism_sim::{Case, remarks};

fn as_file<T>(bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    remarks::hush();
    let path = std::env::temp_dir().join(format!("photism-{}-{:?}", std::process::id(), std::thread::current().id()));
    std::fs::write(&path, bytes).expect("the temporary folder takes files");
    let result = read(&path);
    std::fs::remove_file(&path).expect("the file is still there");
    result
}

pub fn quantity(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let kinds = [
        units::parse::<FormationRate>,
        units::parse::<Velocity>,
        units::parse::<Pressure>,
        units::parse::<MagneticField>,
    ];
    assert!(units::ratio(&text, "cm^-3").into_iter().all(f64::is_normal));
    kinds.iter().flat_map(|parse| parse(&text)).inspect(|value| assert!(value.is_finite())).count() > 0
}

pub fn range(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let Ok(units::Values(values)) = units::values::<Density>(&text).or(units::values::<Age>(&text)) else {
        return false;
    };
    assert!(values.len() <= MAX_VALUES && values.iter().all(|value| value.is_finite() && *value >= 0.0));
    true
}

/// As states, as clouds, as sources and as particles.
pub fn table(bytes: &[u8]) -> bool {
    const BOX: &str = "grid = { cells = [5, 5, 5], min = ['0 pc', '0 pc', '0 pc'], max = ['2 pc', '2 pc', '2 pc'] }
        time.end = '1 Myr'
        gas.n_H = 1";
    as_file(bytes, |path| {
        let rows = Reader::open(path, Exposure::Shielded).and_then(|mut reader| reader.next_rows(&Model::default()));
        for state in rows.iter().flatten().map(|row| row.state) {
            assert!(state.gas.validate().is_ok() && state.conditions.validate().is_ok());
        }
        let as_list =
            |key| reads_back(case_file::parse(key, &format!("{BOX}\n{key} = [{{ file = {path:?} }}]"), &[]).ok());
        let clouds = clouds::Reader::open(path).and_then(|mut reader| reader.next_rows(usize::MAX));
        rows.is_ok() | clouds.is_ok() | as_list("source") | as_list("star")
    })
}

fn reads_back(case: Option<Case>) -> bool {
    case.inspect(|case| {
        assert_eq!(case_file::parse("resolved", &case.to_toml(), &[]).map(|again| again.to_toml()), Ok(case.to_toml()));
        assert!(case.grid.cell_volume().is_normal() && case.luminosity().is_finite());
    })
    .is_some()
}

pub fn case(bytes: &[u8]) -> bool {
    reads_back(as_file(bytes, |path| case_file::read(Span::Given, path, &[]).ok()))
}

fn shines(starburst99: &[&Path], dust: Option<&Path>) -> bool {
    let starburst99: Vec<_> = starburst99.iter().map(Into::into).collect();
    let Ok(data) = stellar::read(&starburst99, 1e6 * M_SUN, dust) else {
        return false;
    };
    let population = data.population();
    for stars in [0.0, 0.3, 1.0].iter().flat_map(|share| population.at(share * population.oldest())) {
        let bands = [Band::LyC, Band::Lw, Band::Pe, Band::Optical];
        let by_band = bands.map(|band| stars.luminosity(band) + stars.photon_energy(band) + stars.dust(band).pressure);
        let totals = [stars.bolometric, stars.photons, stars.sigma_hi, stars.q_h2];
        let feedback = [stars.wind_power, stars.wind_force, stars.supernova_rate, stars.supernova_power];
        assert!([by_band, totals, feedback].as_flattened().iter().all(|value| value.is_finite() && *value >= 0.0));
    }
    true
}

/// Beside a spectrum, which files of winds and supernovae need.
pub fn starburst99(bytes: &[u8]) -> bool {
    let spectrum = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fuzz/seeds/starburst99/1"));
    as_file(bytes, |path| shines(&[path, spectrum], None))
}

pub fn dust(bytes: &[u8]) -> bool {
    as_file(bytes, |path| shines(&[], Some(path)))
}

/// A species that is read gives fractions that sum to one, or a failure.
pub fn lamda(bytes: &[u8]) -> bool {
    let Ok(species) = as_file(bytes, crate::lamda::read) else { return false };
    let gas = Colliders { temperature: 50.0, electrons: 1.0, ..Colliders::default() }.with_h2(1e4);
    if let Ok(populations) = Solver::new(&species).solve(&gas, 1e11, Geometry::Sphere) {
        assert!((populations.fractions.iter().sum::<f64>() - 1.0).abs() < 1e-3);
        assert!((0..species.lines().len()).all(|line| populations.opacity(line).is_finite()));
    }
    true
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;

    use super::*;

    type Feed = fn(&[u8]) -> bool;
    const READERS: [(&str, Feed); 7] = [
        ("quantity", quantity),
        ("range", range),
        ("table", table),
        ("case", case),
        ("starburst99", starburst99),
        ("dust", dust),
        ("lamda", lamda),
    ];

    fn seeds(reader: &str) -> Vec<String> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds").join(reader);
        let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
    }

    #[test]
    fn every_seed_is_read() {
        for (reader, feed) in READERS {
            seeds(reader).iter().for_each(|seed| assert!(feed(seed.as_bytes()), "{seed}"));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn seeds_with_words_replaced_are_refused_or_read_whole(seed: Index, swaps in prop::collection::vec(any::<[Index; 2]>(), 1..3)) {
            const ODD: [&str; 17] = ["0", "-1", "1e308", "1e-320", "59", "nan", "inf", "4294967295", "", "µ", "[", "{", "\"", "^127", "/", "\n", "1"];
            for (reader, feed) in READERS {
                let seeds = seeds(reader);
                let mut words: Vec<&str> = seed.get(&seeds).split_inclusive([' ', '"', ',', ';', ':', '[', '\n'])
                    .flat_map(|word| <[_; 2]>::from(word.split_at(word.char_indices().last().unwrap().0)))
                    .collect();
                for [place, choice] in &swaps {
                    let (place, word) = (place.index(words.len()), *choice.get(&[&ODD[..], &ODD, &words[..words.len().min(32)]].concat()));
                    words[place] = word;
                }
                feed(words.concat().as_bytes());
            }
        }
    }
}
