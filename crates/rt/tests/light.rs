//! Rays against the inverse-square law and the conservation of photons.

use std::f64::consts::PI;

use photism_core::constants::{C_LIGHT, PC};
use photism_core::shielding;
use photism_mesh::Boundary::{Outflow, Periodic, Reflect};
use photism_mesh::Grid;
use photism_rt::{Absorbers, Background, CrossSections, Light, Photons, Settings, Source, Staleness, Tracer};
use photism_simd::{Isa, Single};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const DUST: CrossSections = CrossSections { lyc: 1.5, pe: 1.0, lw: 2.0 };
const HAZE: Absorbers = Absorbers { gas_opacity: 0.05, dust: 0.03, h2: 1e17, carbon: 2e15 };

fn star(position: [f64; 3]) -> Source {
    Source { position, lyc: 3.0, pe: 2.0, lw: 1.0, optical: 0.0 }
}

/// Each cell's centre and light.
fn traced(
    isa: Isa,
    grid: &Grid,
    sources: &[Source],
    gas: impl Fn([f64; 3]) -> Absorbers + Sync,
) -> (Vec<([f64; 3], Light)>, Photons) {
    traced_with(isa, grid, Settings { per_cell: 32.0, ..Settings::for_grid(grid) }, sources, gas)
}

fn traced_with(
    isa: Isa,
    grid: &Grid,
    settings: Settings,
    sources: &[Source],
    gas: impl Fn([f64; 3]) -> Absorbers + Sync,
) -> (Vec<([f64; 3], Light)>, Photons) {
    let mut tracer = Tracer::new(isa, grid, settings, DUST);
    let centres = |block: photism_mesh::Block| (0..block.count()).map(move |offset| grid.centre(block.cell_at(offset)));
    let photons = tracer.trace(sources, 7, |block| centres(*block).map(&gas));
    let light = |block: usize, offset: usize| {
        Light::from_array(tracer.light(block).at(Single(offset as f64)).to_array().map(|value| value.0))
    };
    (
        grid.blocks()
            .flat_map(|block| centres(block).zip((0..).map(move |offset| light(block.index, offset))))
            .collect(),
        photons,
    )
}

/// Each cell's centre and light under a background alone.
fn lit_from_outside(
    grid: &Grid,
    faces: [[bool; 2]; 3],
    gas: impl Fn([f64; 3]) -> Absorbers + Sync,
) -> Vec<([f64; 3], Light)> {
    let background = Some(Background { faces, pe: 2.0, lw: 1.0, dissociates_h2: true, column_length: 0.0 });
    traced_with(Isa::best(), grid, Settings { background, unattenuated: true, ..Settings::for_grid(grid) }, &[], gas).0
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

/// Checks the mean and the worst cell of each field in [`HAZE`], away from the source.
#[track_caller]
fn assert_inverse_square(cells: &[([f64; 3], Light)], source: [f64; 3]) {
    let ratios = cells.iter().filter(|cell| distance(cell.0, source) > 5.0).map(|&(centre, light)| {
        let r = distance(centre, source);
        let [lyc, pe, lw] = [(3.0, 0.095), (2.0, 0.03), (1.0, 0.06)]
            .map(|(power, opacity): (f64, f64)| power * (-opacity * r).exp() / (4.0 * PI * r * r));
        let outwards = (0..3).map(|i| light.force[i] * (centre[i] - source[i]) / r).sum::<f64>();
        [
            light.lyc / lyc,
            light.pe / pe,
            light.lw / lw,
            light.lw_for_h2 / (lw * shielding::h2(1e17 * r)),
            light.lw_for_carbon / (lw * shielding::carbon(2e15 * r, 1e17 * r)),
            outwards * C_LIGHT / (0.095 * lyc + 0.03 * pe + 0.06 * lw),
        ]
    });
    for field in 0..6 {
        let values: Vec<f64> = ratios.clone().map(|ratios| ratios[field]).collect();
        let (mean, worst) = (
            values.iter().sum::<f64>() / values.len() as f64,
            values.iter().map(|x| (x - 1.0).abs()).fold(0.0, f64::max),
        );
        assert!((mean - 1.0).abs() < 0.01 && worst < 0.25, "field {field} from {source:?}: mean {mean}, worst {worst}");
    }
}

/// Checks every band in every cell of a trace in `f32`, and the force against the momentum absorbed there.
#[track_caller]
fn assert_fields_agree(single: &[([f64; 3], Light)], double: &[([f64; 3], Light)]) {
    let bands = |light: &Light| [light.lyc, light.pe, light.lw, light.lw_for_h2, light.lw_for_carbon, light.optical];
    for ((centre, one), (_, other)) in single.iter().zip(double) {
        let errors = bands(one).into_iter().zip(bands(other)).map(|(got, exact)| (got - exact, exact));
        let pushes = (0..3).map(|axis| (one.force[axis] - other.force[axis], other.absorbed / C_LIGHT));
        assert!(
            errors.chain(pushes).all(|(error, scale)| error.abs() <= 1e-3 * scale),
            "{centre:?}: {one:?} {other:?}"
        );
    }
}

#[test]
fn light_falls_as_the_attenuated_inverse_square_wherever_the_source_sits() {
    // Uneven cells and blocks; a block's corner, a cell's inside, and the grid's face, edge and corner.
    let grid = Grid::new([40, 36, 25], [0.0; 3], [40.0, 36.0, 30.0], [[Outflow; 2]; 3]).with_block_side(16);
    let places = [[16.0, 16.0, 19.2], [20.3, 7.5, 11.0], [0.0, 18.0, 15.0], [40.0, 0.0, 3.3], [40.0, 36.0, 30.0]];
    for (position, isa) in places.into_iter().zip(Isa::available().collect::<Vec<_>>().into_iter().cycle()) {
        assert_inverse_square(&traced(isa, &grid, &[star(position)], |_| HAZE).0, position);
    }
}

#[test]
fn rays_in_scattered_order_light_a_grid_of_very_many_blocks_alike() {
    let grid = Grid::new([40, 36, 39], [0.0; 3], [40.0, 36.0, 39.0], [[Outflow; 2]; 3]).with_block_side(3);
    let position = [20.3, 7.5, 11.0];
    let isa = Isa::available().next().unwrap();
    assert_inverse_square(&traced(isa, &grid, &[star(position)], |_| HAZE).0, position);
}

#[test]
fn a_source_in_a_mirrored_corner_lights_its_octant_of_the_whole() {
    let grid = Grid::new([24; 3], [0.0; 3], [24.0; 3], [[Reflect, Outflow]; 3]);
    let (cells, photons) = traced(Isa::best(), &grid, &[star([0.0; 3])], |_| HAZE);
    assert!((photons.emitted * 8.0 / 3.0 - 1.0).abs() < 0.01, "{photons:?}");
    assert_inverse_square(&cells, [0.0; 3]);
}

#[test]
fn a_transparent_periodic_box_holds_the_light_of_one_crossing() {
    let grid = Grid::new([12; 3], [0.0; 3], [12.0; 3], [[Periodic; 2]; 3]);
    let (cells, photons) = traced(Isa::best(), &grid, &[star([1.0, 2.5, 12.0])], |_| Absorbers::default());
    assert!((cells.iter().map(|cell| cell.1.pe).sum::<f64>() / (2.0 * 12.0) - 1.0).abs() < 1e-9);
    assert!((photons.escaped / 3.0 - 1.0).abs() < 1e-12);
}

#[test]
fn a_wall_casts_a_shadow_along_the_grids_face_too() {
    let grid = Grid::new([48, 16, 16], [0.0; 3], [48.0, 16.0, 16.0], [[Outflow; 2]; 3]);
    let wall =
        |[x, ..]: [f64; 3]| Absorbers { gas_opacity: if x == 10.5 { 100.0 } else { 0.0 }, ..Absorbers::default() };
    for ([x, ..], light) in traced(Isa::best(), &grid, &[star([2.0, 0.0, 0.0])], wall).0 {
        assert!(light.pe > 0.0 && (x < 12.0 || light.lyc < 1e-6 * light.pe), "{x}: {light:?}");
    }
}

#[test]
fn outside_light_fades_with_depth_and_comes_back_from_a_mirror() {
    let grid = Grid::new([5, 23, 3], [0.0; 3], [5.0, 46.0, 3.0], [[Outflow; 2], [Reflect, Outflow], [Periodic; 2]]);
    for ([_, y, _], light) in
        lit_from_outside(&grid.with_block_side(4), [[false; 2], [false, true], [false; 2]], |_| HAZE)
    {
        // The mean over a cell of side 2, on the way in and on the way back.
        let beams =
            |opacity: f64| [46.0 - y, 46.0 + y].map(|depth| (-opacity * depth).exp() * opacity.sinh() / opacity);
        let ([pe_in, pe_back], [lw_in, lw_back]) = (beams(0.03).map(|share| 2.0 * share), beams(0.06));
        let pairs = [
            (light.pe, pe_in + pe_back),
            (light.lw_for_h2, lw_in * shielding::h2(1e17 * (46.0 - y)) + lw_back * shielding::h2(1e17 * (46.0 + y))),
            (light.pe_unattenuated, 4.0),
            (light.force[1] * C_LIGHT, 0.03 * (pe_back - pe_in) + 0.06 * (lw_back - lw_in)),
        ];
        assert!(pairs.iter().all(|(got, exact)| (got / exact - 1.0).abs() < 1e-6), "{y}: {pairs:?}");
    }
}

#[test]
fn light_without_dust_and_optical_light_fall_as_the_inverse_square() {
    let (grid, position) = (Grid::new([24; 3], [0.0; 3], [24.0; 3], [[Outflow; 2]; 3]), [9.3, 12.0, 14.5]);
    let settings = Settings { per_cell: 32.0, unattenuated: true, ..Settings::for_grid(&grid) };
    // The photoelectric band passes an optical depth of 30 on its way.
    let (source, dusty) = (Source { optical: 5.0, ..star(position) }, Absorbers { dust: 2.0, ..HAZE });
    let cells = traced_with(Isa::best(), &grid, settings, &[source], |_| dusty).0;
    let far: Vec<_> =
        cells.iter().map(|cell| (distance(cell.0, position), cell.1)).filter(|cell| cell.0 > 5.0).collect();
    let mean = |ratio: fn(f64, &Light) -> f64| {
        far.iter().map(|(r, light)| ratio(*r, light) * 4.0 * PI * r * r).sum::<f64>() / far.len() as f64
    };
    assert!((mean(|_, light| light.pe_unattenuated / 2.0) - 1.0).abs() < 0.01);
    // A cell's mean lies above the value at its centre by τ² / 24.
    assert!((mean(|r, light| light.optical / 5.0 * (2.0 / 2.7 * r).exp()) - 1.023).abs() < 0.01);
}

#[test]
fn a_source_in_a_thick_cell_pushes_through_its_faces() {
    let (grid, source) = (Grid::new([5; 3], [0.0; 3], [5.0; 3], [[Outflow; 2]; 3]), [star([2.5; 3])]);
    let mut tracer = Tracer::new(Isa::best(), &grid, Settings::for_grid(&grid), DUST);
    tracer.trace(&source, 0, |_| std::iter::repeat(Absorbers { dust: 100.0, ..HAZE }));
    let vents = tracer.open_vents(&source, 0);
    // The mean cosine over a cube's face, seen from its centre.
    let cosine = 3.0 * 2_f64.sqrt() * 0.5_f64.sqrt().atan() / PI;
    assert_eq!(vents.len(), 6);
    for vent in vents {
        let outwards = vent.force[vent.axis] * (vent.beyond[vent.axis] as f64 - 2.0);
        assert!((outwards * C_LIGHT / cosine - 1.0).abs() < 0.02, "{vent:?}");
    }
}

#[test]
fn singles_hold_a_faint_source_beside_a_bright_one_in_cgs_with_and_without_dust() {
    let grid = Grid::new([48, 12, 12], [0.0; 3], [48.0 * PC, 12.0 * PC, 12.0 * PC], [[Outflow; 2]; 3]);
    let sources = [
        Source { position: [3.3 * PC, 6.0 * PC, 5.1 * PC], lyc: 1e44, optical: 1e45, ..Source::default() },
        Source { position: [40.0 * PC, 2.7 * PC, 6.5 * PC], pe: 1e28, lw: 1e27, ..Source::default() },
    ];
    for (dust, isa) in [0.0, 0.3 / PC].into_iter().flat_map(|dust| Isa::available().map(move |isa| (dust, isa))) {
        let gas = |_| Absorbers { gas_opacity: 0.1 / PC, dust, h2: 10.0, carbon: 1e-4 };
        let [double, single] = [false, true].map(|prefers_single| {
            traced_with(isa, &grid, Settings { prefers_single, ..Settings::for_grid(&grid) }, &sources, gas).0
        });
        assert_ne!(single, double);
        assert_fields_agree(&single, &double);
    }
}

#[test]
fn singles_give_way_where_they_would_not_do() {
    for (cells, unattenuated) in [(9000, false), (9, true)] {
        let grid = Grid::new([cells, 1, 1], [0.0; 3], [9.0; 3], [[Outflow; 2]; 3]);
        let background =
            Some(Background { faces: [[true; 2]; 3], pe: 2.0, lw: 1.0, dissociates_h2: true, column_length: 0.0 });
        let [double, single] = [false, true].map(|prefers_single| {
            let settings = Settings { prefers_single, unattenuated, background, ..Settings::for_grid(&grid) };
            traced_with(Isa::best(), &grid, settings, &[], |_| HAZE)
        });
        assert!(single == double);
    }
}

#[test]
fn without_sources_it_is_dark() {
    let (cells, photons) =
        traced(Isa::best(), &Grid::new([3; 3], [0.0; 3], [1.0; 3], [[Outflow; 2]; 3]), &[], |_| HAZE);
    assert!(
        photons == Photons::default()
            && cells
                .iter()
                .all(|cell| cell.1 == Light { gas_opacity: HAZE.gas_opacity, dust: HAZE.dust, ..Light::default() })
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_photon_is_accounted_for_on_any_threads(
        cells in [1..20_usize, 1..20, 1..20],
        side in 3..12_usize,
        faces in prop::array::uniform3(prop::sample::select(vec![[Outflow; 2], [Periodic; 2], [Reflect, Outflow], [Reflect; 2]])),
        places in prop::collection::vec(prop::array::uniform3(prop_oneof![Just(0.0), Just(0.5), Just(1.0), 0.0..1.0]), 1..11),
        log_opacity in -3.0..1.5,
    ) {
        let size = cells.map(|count| count as f64);
        let grid = Grid::new(cells, [0.0; 3], size, faces).with_block_side(side);
        let sources: Vec<Source> = places.iter().map(|place| star([0, 1, 2].map(|i| place[i] * size[i]))).collect();
        let gas = |[x, y, z]: [f64; 3]| Absorbers { gas_opacity: 10_f64.powf(log_opacity + (x + 2.0 * y * z).sin()), ..HAZE };
        let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| traced(Isa::best(), &grid, &sources, gas));
        let (light, photons) = on(1);
        prop_assert!(((photons.gas + photons.dust + photons.escaped) / photons.emitted - 1.0).abs() < 1e-10, "{photons:?}");
        prop_assert!(on(3) == (light, photons));
    }

    #[test]
    fn singles_give_the_field_of_doubles_and_lose_few_photons(
        cells in [1..20_usize, 1..20, 1..20],
        side in 3..12_usize,
        faces in prop::array::uniform3(prop::sample::select(vec![[Outflow; 2], [Periodic; 2], [Reflect, Outflow]])),
        place in prop::array::uniform3(prop_oneof![Just(0.0), Just(0.5), Just(1.0), 0.0..1.0]),
        log_opacity in -9.0..-1.0,
        is_lit_from_outside: bool,
    ) {
        let size = cells.map(|count| 0.7 * count as f64);
        let grid = Grid::new(cells, [0.0; 3], size, faces).with_block_side(side);
        let sources = [star([0, 1, 2].map(|i| place[i] * size[i]))];
        let gas = |[x, y, z]: [f64; 3]| Absorbers { gas_opacity: 10_f64.powf(log_opacity + (x + 2.0 * y * z).sin()), ..HAZE };
        let outside = Background { faces: faces.map(|pair| pair.map(|face| face == Outflow)), pe: 0.02, lw: 0.01, dissociates_h2: true, column_length: 0.0 };
        let on = |threads, prefers_single| {
            // Rays end beyond the far corner: a cell that only their tips enter has no relative accuracy.
            let (background, max_distance) = (is_lit_from_outside.then_some(outside), distance(size, [0.0; 3]) + 1.0);
            let settings = Settings { prefers_single, background, max_distance, ..Settings::for_grid(&grid) };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| traced_with(Isa::best(), &grid, settings, &sources, gas))
        };
        let (light, photons) = on(1, true);
        assert_fields_agree(&light, &on(1, false).0);
        prop_assert!(((photons.gas + photons.dust + photons.escaped) / photons.emitted - 1.0).abs() < 1e-5, "{photons:?}");
        prop_assert!(on(3, true) == (light, photons));
    }

    #[test]
    fn outside_light_does_not_depend_on_the_blocks(
        cells in [1..20_usize, 1..20, 1..20], side in 2..12_usize, faces in any::<[[bool; 2]; 3]>(),
    ) {
        let grid = Grid::new(cells, [0.0; 3], [9.0; 3], [[Outflow; 2]; 3]);
        let gas = |[x, y, z]: [f64; 3]| Absorbers { dust: (x + 2.0 * y * z).sin().abs(), ..HAZE };
        let [mut whole, mut cut] = [grid.clone(), grid.with_block_side(side)].map(|grid| lit_from_outside(&grid, faces, gas));
        [&mut whole, &mut cut].into_iter().for_each(|cells| cells.sort_by_key(|cell| cell.0.map(f64::to_bits)));
        let values = |light: &Light| [light.pe, light.lw_for_h2, light.lw_for_carbon];
        for (one, other) in whole.iter().zip(&cut).flat_map(|(one, other)| values(&one.1).into_iter().zip(values(&other.1))) {
            prop_assert!((one - other).abs() <= 1e-14 * one);
        }
    }
}

#[test]
fn along_a_periodic_axis_each_cell_is_lit_through_the_gas_within_the_column_length() {
    let grid = Grid::new([2, 11, 3], [0.0; 3], [2.0, 11.0, 3.0], [[Periodic; 2]; 3]).with_block_side(4);
    let dust = |y: f64| 0.01 * (1.0 + y.rem_euclid(11.0).floor());
    for (column_length, side) in [(3.25, 0), (3.25, 1), (26.0, 0), (0.1, 1)] {
        let mut faces = [[false; 2]; 3];
        faces[1][side] = true;
        let background = Some(Background { faces, pe: 2.0, lw: 1.0, dissociates_h2: true, column_length });
        let settings = Settings { background, ..Settings::for_grid(&grid) };
        for ([_, y, _], light) in
            traced_with(Isa::best(), &grid, settings, &[], |[_, y, _]| Absorbers { dust: dust(y), ..HAZE }).0
        {
            // In quarters of a cell, from the cell's face to the column's end.
            let upstream =
                (2..(4.0 * column_length) as i32).map(|i| (f64::from(i) + 0.5) * if side == 0 { -0.25 } else { 0.25 });
            let depth = DUST.pe * upstream.map(|offset| 0.25 * dust(y + offset)).sum::<f64>();
            let own = DUST.pe * dust(y);
            let exact = 2.0 * (-depth).exp() * -(-own).exp_m1() / own;
            assert!((light.pe / exact - 1.0).abs() < 1e-6, "{} for {exact} at {y}, {column_length}", light.pe);
        }
    }
}

#[test]
fn a_periodic_axis_of_one_cell_makes_a_line_or_a_sheet_of_sources() {
    let clear = |_| Absorbers { gas_opacity: 1e-9, ..Absorbers::default() };
    let reach = 200.0;
    let settings = |grid: &Grid| Settings { max_distance: reach, ..Settings::for_grid(grid) };
    let line = Grid::new([96, 80, 1], [0.0; 3], [96.0, 80.0, 0.5], [[Outflow; 2], [Outflow; 2], [Periodic; 2]]);
    let (cells, _) = traced_with(Isa::best(), &line, settings(&line), &[star([30.0, 40.3, 0.2])], clear);
    // The inverse-square law, summed over the images within reach.
    let error = |(centre, light): &([f64; 3], Light)| {
        let radius = (centre[0] - 30.0).hypot(centre[1] - 40.3);
        (radius > 3.0).then(|| light.lyc / (3.0 * (radius / reach).acos() / (PI * radius)) - 1.0)
    };
    let errors: Vec<f64> = cells.iter().filter_map(error).collect();
    let mean = |power: i32| errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64;
    assert!(mean(1).abs() < 0.005 && mean(2).sqrt() < 0.05, "{} {}", mean(1), mean(2).sqrt());

    let sheet = Grid::new([60, 1, 1], [0.0; 3], [60.0, 1.0, 2.0], [[Outflow; 2], [Periodic; 2], [Periodic; 2]]);
    // Too few first rays split until they are enough.
    let (cells, _) = traced_with(
        Isa::best(),
        &sheet,
        Settings { first_level: 0, ..settings(&sheet) },
        &[star([0.0, 0.5, 0.5])],
        clear,
    );
    for ([x, ..], light) in &cells[10..] {
        assert!((light.lyc / (3.0 / 4.0 * (reach / x).ln()) - 1.0).abs() < 0.03, "{x} {}", light.lyc);
    }
}

#[test]
fn staleness_is_the_share_of_light_that_changed_gas_would_take_wrongly() {
    let grid = Grid::new([16; 3], [0.0; 3], [16.0; 3], [[Outflow; 2]; 3]);
    let (sources, thick) = ([star([8.0; 3])], Absorbers { gas_opacity: 2.0, dust: 0.0, ..HAZE });
    let mut tracer = Tracer::new(Isa::best(), &grid, Settings::for_grid(&grid), DUST);
    let uniform = |cell: Absorbers| move |block: &photism_mesh::Block| std::iter::repeat_n(cell, block.count());
    tracer.trace(&sources, 0, uniform(thick));
    assert_eq!(tracer.staleness(&sources, 1.0, uniform(thick)), Staleness::default());
    let found = tracer.staleness(&sources, 3.0, uniform(Absorbers { gas_opacity: 1.6, h2: 1.3 * thick.h2, ..thick }));
    let shares = [found.ionizing, found.near_source, found.front, found.dissociating, found.misplaced];
    assert!(shares.iter().zip([0.2, 0.2, 0.2, 0.3, 0.0]).all(|(got, right)| (got - right).abs() < 1e-4), "{found:?}");
}
