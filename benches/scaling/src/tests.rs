//! Far more ranks than `mpirun` can start in a test have the bits of one process.

use photism_sim::Entry;

use super::*;

/// The last row of the history, the particles, and every block's arrays in order.
fn outcome(text: &str, ranks: usize) -> (Vec<u64>, Vec<(usize, Vec<u64>)>) {
    photism_sim::remarks::hush();
    let case = case_file::parse("case", text, &[]).unwrap();
    let of_rank = |team: &Team| {
        let mut simulation = start(case.clone(), team, 2, None).unwrap();
        step(&mut simulation, 4).unwrap();
        let bits = |(_, entry): &(String, Entry)| match *entry {
            Entry::Count(count) => count,
            Entry::Real(value) => value.to_bits(),
        };
        let mut shared: Vec<u64> = simulation.history_row().unwrap().entries().iter().map(bits).collect();
        let particles = simulation.state().particles().iter();
        shared.extend(particles.flat_map(|one| one.velocity.into_iter().chain([one.mass])).map(f64::to_bits));
        let of_block = |block| simulation.stored_arrays(&block).concat().into_iter().map(f64::to_bits).collect();
        (shared, simulation.case().grid.own_blocks().map(|block| (block.index, of_block(block))).collect::<Vec<_>>())
    };
    let (shared, blocks): (Vec<_>, Vec<_>) = on_ranks(ranks, 4, of_rank).into_iter().unzip();
    assert!(shared.iter().all(|own| *own == shared[0]));
    let mut blocks = blocks.concat();
    blocks.sort();
    (shared[0].clone(), blocks)
}

#[track_caller]
fn assert_same_on_any_ranks(text: &str) {
    let alone = outcome(text, 1);
    for ranks in [7, 38, 131] {
        assert!(outcome(text, ranks) == alone, "on {ranks} ranks");
    }
}

#[test]
fn an_isolated_cloud_with_sinks_winds_and_six_rays() {
    assert_same_on_any_ranks(
        r#"
        grid = { cells = [25, 22, 28], min = ["0 pc", "0 pc", "0 pc"], max = ["25 pc", "22 pc", "28 pc"] }
        time = { end = "1 Myr", step = "cfl" }
        gas = { n_H = "30 + 3e4 * exp(-((x - 14)^2 + (y - 14)^2 + (z - 14)^2) / 12)", turbulence = { dispersion = "3 km/s" } }
        background = { transfer = "six-ray" }
        gravity = { self_gravity = true }
        stars = { form = true, winds = true }
        star = [
            { position = ["13.6 pc", "13.7 pc", "14.2 pc"], mass = "300 Msun" },
            { position = ["15.9 pc", "15.6 pc", "12.1 pc"], mass = "200 Msun" },
            { position = ["6.9 pc", "7.1 pc", "20.8 pc"], mass = "100 Msun" },
        ]
        rays = { per_cell = 1, first_level = 2 }"#,
    );
}

#[test]
fn a_sheared_disc_with_supernovae_and_rays_through_its_faces() {
    assert_same_on_any_ranks(
        r#"
        time = { end = "100 Myr" }
        shearing_box = { omega = "2000 km/s/kpc" }
        gas = { n_H = "0.1 + 3 * exp(-(z / 100)^2)", magnetic_field = ["0 uG", "2 uG", "0 uG"], turbulence = { dispersion = "9 km/s" } }
        gravity = { self_gravity = true, disc = true }
        star = [
            { position = ["-230 pc", "100 pc", "5 pc"], mass = "1e6 Msun", age = "8 Myr" },
            { position = ["30 pc", "-270 pc", "-20 pc"], mass = "1e4 Msun" },
        ]
        rays = { per_cell = 1, first_level = 2, max_horizontal = "600 pc", plane_parallel_above = "150 pc" }
        [grid]
        cells = [24, 28, 26]
        min = ["-240 pc", "-280 pc", "-260 pc"]
        max = ["240 pc", "280 pc", "260 pc"]
        boundary = { x_min = "shearing", x_max = "shearing", y_min = "periodic", y_max = "periodic", z_min = "no-inflow", z_max = "no-inflow" }"#,
    );
}

#[test]
fn a_periodic_box_whose_last_blocks_are_one_cell_thin() {
    assert_same_on_any_ranks(
        r#"
        grid = { cells = [33, 17, 33], min = ["0 pc", "0 pc", "0 pc"], max = ["33 pc", "17 pc", "33 pc"], boundary = "periodic" }
        time = { end = "1 Myr" }
        gas = { n_H = 3, T = 30, magnetic_field = ["200 uG", "100 uG", "0 uG"], turbulence = { dispersion = "20 km/s" } }
        gravity = { self_gravity = true }
        source = [{ position = ["16 pc", "15.5 pc", "16.2 pc"], Q = 1e49 }]
        supernova = [{ position = ["0.2 pc", "16.5 pc", "0 pc"], radius_cells = 2 }]
        rays = { per_cell = 1, max_distance = "25 pc" }"#,
    );
}
