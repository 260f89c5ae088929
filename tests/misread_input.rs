//! Files as other programs write them give the right value, or a word.

use hdf5::types::{FixedAscii, FixedUnicode, VarLenAscii, VarLenUnicode};
use hdf5::{Dataset, File, H5Type};
use photism::photism_core::constants::{K_B, KM, M_H};

use crate::harness::{Folder, assert_near, column, last};

const CASE: &str = "grid = { cells = [4, 4, 4], min = ['0 pc', '0 pc', '0 pc'], max = ['4 pc', '4 pc', '4 pc'] }
    time = { end = '1 Myr', max_steps = 0 }
    gas.file = 'gas.h5'";

fn uniform<T: H5Type + Copy>(file: &File, name: &str, value: T) -> Dataset {
    let array = file.new_dataset::<T>().shape([4; 3]).create(name).unwrap();
    array.write_raw(&[value; 64]).unwrap();
    array
}

fn label<T: H5Type>(array: &Dataset, name: &str, value: T) {
    array.new_attr::<T>().create(name).unwrap().write_scalar(&value).unwrap();
}

fn text(text: &str) -> VarLenUnicode {
    text.parse().unwrap()
}

fn with_file(write: impl FnOnce(&File)) -> Folder {
    let folder = Folder::with("case.toml", CASE);
    folder.edit("gas.h5", |file| {
        write(file);
        Ok(())
    });
    folder
}

fn with_arrays(arrays: &[(&str, f64)]) -> Folder {
    with_file(|file| arrays.iter().for_each(|&(name, value)| drop(uniform(file, name, value))))
}

#[track_caller]
fn remarks(folder: &Folder, arguments: &str) -> String {
    let finished = folder.attempt(arguments);
    assert_eq!(finished.code, Some(0), "{arguments}: {}", finished.stderr);
    finished.stderr
}

#[test]
fn arrays_are_unpacked_and_converted_by_their_attributes() {
    let folder = with_file(|file| {
        label(&uniform(file, "n_H", 2e6), "units", text("m**(-3)"));
        label(&uniform(file, "velocity_x", 10.0), "unit", FixedAscii::<6>::from_ascii("km / s").unwrap());
        label(&uniform(file, "velocity_y", 3.0), "Units", VarLenAscii::from_ascii("m s-1").unwrap());
        label(&uniform(file, "magnetic_field_z", 5.0), "units", "μG".parse::<FixedUnicode<8>>().unwrap());
        let packed = uniform(file, "temperature", -20_i16);
        label(&packed, "scale_factor", 0.5_f32);
        label(&packed, "add_offset", 100.0);
        label(&packed, "_FillValue", -999_i16);
        file.new_dataset::<f64>()
            .shape([4; 3])
            .chunk([4; 3])
            .lzf()
            .create("z_gas")
            .unwrap()
            .write_raw(&[0.5; 64])
            .unwrap();
    });
    folder.photism("run case.toml --out o");
    let expected = [
        ("density", 2.0 * 1.4 * M_H),
        ("velocity_x", 10.0 * KM),
        ("velocity_y", 300.0),
        ("magnetic_field_z", 5e-6),
        ("temperature", 90.0),
        ("z_gas", 0.5),
    ];
    for (name, value) in expected {
        assert_near(folder.field("o/snapshot_0000.h5", name)[0], value, 1e-9);
    }
    assert!(folder.photism("check case.toml").contains("velocity_x from 1.0000e6 to 1.0000e6 cm/s"));
}

#[test]
fn attributes_that_cannot_be_followed_are_refused_by_name() {
    let refused = |write: &dyn Fn(&Dataset), words: &[&str]| {
        with_file(|file| write(&uniform(file, "n_H", 9.9_f32))).assert_refused("check case.toml", words);
    };
    refused(&|array| label(array, "units", text("code_length**-3")), &["`n_H`", "code_length"]);
    refused(&|array| label(array, "units", text("g/cm**3")), &["`n_H`", "cannot be turned"]);
    refused(&|array| label(array, "missing_value", 9.9), &["[0, 0, 0]", "missing_value"]);
    refused(&|array| label(array, "scale_factor", text("2")), &["scale_factor"]);
    let reversed = |array: &Dataset| {
        let labels = array.new_attr::<VarLenUnicode>().shape([3]).create("DIMENSION_LABELS").unwrap();
        labels.write_raw(&["z", "y", "x"].map(text)).unwrap();
    };
    refused(&reversed, &["[z, y, x]", "transpose"]);
}

#[test]
fn arrays_that_do_not_reach_the_gas_are_named() {
    let others = [("n_e", 1.0), ("n_H2", 1.0), ("x_HI", 1.0), ("xi_cr", 1e-13), ("pressure", 1e-12), ("x_e", 0.1)];
    let folder = with_arrays(&[&[("n_H", 1.0), ("temperature", 100.0), ("x_H2", 0.1)], &others[..]].concat());
    let said = remarks(&folder, "check case.toml");
    assert!(others.iter().all(|other| said.contains(other.0)), "{said}");
    let said = remarks(&folder, "check case.toml --set physics.thermal=two-temperature");
    assert!(said.contains("`temperature`, `pressure`, `x_H2`, `x_e` are left out"), "{said}");
}

#[test]
fn a_density_may_stand_beside_an_n_h_that_agrees() {
    let beside = |n_h| with_arrays(&[("density", 3.0 * 1.4 * M_H), ("n_H", n_h), ("number_density", 3.3)]);
    beside(3.0).photism("run case.toml --out o");
    beside(3.1).assert_refused("check case.toml", &["`n_H` is 3.1000e0", "3.0000e0"]);
}

#[test]
fn values_that_suggest_a_wrong_unit_get_a_warning() {
    let doubts = [
        ("pressure", 1.0, "6.58×10¹⁵ K"),
        ("temperature", 8e16, "8×10¹⁶ K"),
        ("magnetic_field_y", -5.0, "5 G"),
        ("velocity_z", 10.0, "only 10 cm/s"),
        ("z_dust", 50.0, "z_dust = 50"),
    ];
    for (name, value, words) in doubts {
        let said = remarks(&with_arrays(&[("n_H", 1.0), (name, value)]), "check case.toml");
        assert!(said.contains("warning") && said.contains(words), "{said}");
    }
    let sound = with_arrays(&[("n_H", 1.0), ("pressure", 1e-12), ("magnetic_field_x", 5e-6), ("velocity_x", KM)]);
    assert_eq!(remarks(&sound, "check case.toml"), "");
}

#[test]
fn gas_that_postprocessing_makes_molecular_keeps_the_files_pressure() {
    // H2 and helium at 20 K.
    let pressure = 1e4 * 0.6 * K_B * 20.0;
    let folder = with_arrays(&[("n_H", 1e4), ("pressure", pressure)]);
    folder.photism("postprocess case.toml --out o --set background.transfer=six-ray");
    assert_near(folder.field("o/snapshot_0000.h5", "pressure")[21], pressure, 1e-6);
    assert_near(folder.field("o/snapshot_0000.h5", "temperature")[21], 20.0, 0.01);
}

#[test]
fn a_file_that_a_writer_holds_is_named_as_such() {
    let folder = with_arrays(&[("n_H", 1.0)]);
    let writer = std::fs::File::open(folder.path("gas.h5")).unwrap();
    writer.lock().unwrap();
    folder.assert_refused("check case.toml", &["open for writing"]);
}

#[test]
fn tables_give_the_right_value_or_are_refused() {
    let ecsv = |columns: &str| {
        format!("# %ECSV 1.0\n# ---\n# datatype:\n{columns}# meta: {{name: T, unit: m}}\nn_H T\n2e6 80\n")
    };
    for table in [
        ecsv("# - name: n_H\n#   meta: {unit: pc}\n#   unit: 1 / m3\n# - {name: T, unit: ''}\n"),
        ecsv("# - {description: 'a, b', name: \"n_H\",\n#   unit: m-3}\n"),
        "n_H [1 / m3]  T (K)\n2e6 80\n".into(),
        "n_H;T\n2.000;80\n0.5;80\n".into(),
    ] {
        let result = Folder::with("s.csv", &table).photism("rates s.csv");
        assert_near(column(&result, "n_H")[0], 2.0, 1e-12);
    }
    for (table, words) in [
        ("t,n_H,temperature\n3,1,50\n".into(), "\"temperature\""),
        ("n_H;T\n1;8.000\n".into(), "thousands"),
        (ecsv("# - {name: n_H, unit: [\n"), "YAML"),
    ] {
        Folder::with("s.csv", &table).assert_refused("rates s.csv", &["s.csv:", words]);
    }
    let said = remarks(&Folder::with("s.csv", "n_H,T,chi,Z\n1,8e16,10,0.1\n"), "rates s.csv");
    assert!(["`chi_PE`", "`z_gas`", "T = 8×10¹⁶"].iter().all(|words| said.contains(words)), "{said}");
}

#[test]
fn shielded_results_are_not_shielded_again() {
    let folder = Folder::with("s.csv", "n_H,T,chi_PE\n1000,20,3\n");
    let once = folder.photism("rates s.csv --equilibrium --shielded");
    folder.write("once.csv", &once);
    assert_eq!(folder.photism("rates once.csv --equilibrium --shielded"), once);

    let curve = folder.photism("equilibrium --n 1000 --shielded");
    folder.write("curve.csv", &curve);
    let again = folder.photism("rates curve.csv --equilibrium --shielded");
    ["chi_PE", "chi_H2", "xi_cr"].iter().for_each(|name| assert_near(last(&again, name), last(&curve, name), 1e-5));

    folder.write("bare.csv", "n_H,T,chi_LW,chi_H2,heating\n1000,20,0.1,1e-6,1e-27\n");
    folder.assert_refused("rates bare.csv --equilibrium --shielded", &["bare.csv:2", "shielded already"]);
}

#[test]
fn dust_tables_may_start_at_ten_nanometres() {
    let folder = Folder::with("dust", "1e-2 0.25 0.5 4e-21 1\n1e4 0.25 0.5 4e-21 1\n");
    assert_near(last(&folder.photism("cluster --age 4Myr --dust dust"), "sigma_dust_abs_LyC"), 3e-21, 1e-6);
    folder.write("dust", "2e-2 0.25 0.5 4e-21 1\n1e4 0.25 0.5 4e-21 1\n");
    folder.assert_refused("cluster --age 4Myr --dust dust", &["must cover 10 to 1000 nm"]);
}

#[test]
fn a_slab_says_that_it_attenuates_cosmic_rays_and_need_not() {
    let folder = Folder::new();
    let attenuated = folder.attempt("pdr --n 100 --cells 50");
    assert_near(last(&attenuated.stdout, "xi_cr"), 2e-16 * 9.35e20 / last(&attenuated.stdout, "N_H"), 1e-8);
    assert!(attenuated.stderr.contains("--uniform-cosmic-rays"));
    assert_eq!(column(&folder.photism("pdr --n 100 --cells 50 --uniform-cosmic-rays"), "xi_cr"), [2e-16; 50]);
}
