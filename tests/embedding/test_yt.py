"""Snapshots and simulations in yt, and yt's datasets as the gas of simulations."""

import pickle
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import photism
import pytest
import yt
from numpy.testing import assert_allclose
from photism._from_yt import resample

STORED = Path(__file__).parents[1] / "stored"
M_H, K_B, PC, MSUN, MYR = 1.6735575e-24, 1.380649e-16, 3.0856776e18, 1.98841e33, 3.15576e13
GRID = 'grid = { cells = [40, 4, 2], min = ["0 pc", "0 pc", "0 pc"], max = ["20 pc", "2 pc", "1 pc"] }\n'
# 0.7 particles of hydrogen, 0.2 electrons and 0.1 of helium for each H nucleus.
MIXED = """gas = { n_H = 100, T = 50, x_H2 = 0.3, x_HII = 0.2, velocity = ["3 km/s", "4 km/s", "0 km/s"] }\n"""
ADIABATIC = 'physics.thermal = "adiabatic"\n'


@pytest.fixture
def run(shell, tmp_path):
    """The folder of a case's first two steps."""

    def run(case):
        (tmp_path / "case.toml").write_text('time = { end = "1 Myr", max_steps = 2 }\n' + case)
        shell('"$PHOTISM" run case.toml --out o --overwrite')
        return tmp_path / "o"

    return run


def cube(ds, name):
    return ds.covering_grid(0, ds.domain_left_edge, ds.domain_dimensions)["gas", name].d


def assert_everywhere(ds, expected, rtol=1e-9):
    cells = ds.all_data()
    for name, value in expected.items():
        assert_allclose(cells["gas", name].in_cgs().d, value, rtol=rtol, err_msg=name)


def test_photism_imports_without_yt_and_then_says_what_is_missing():
    script = "import sys; sys.modules['yt'] = sys.modules['h5py'] = None; import photism; photism.load('a.h5')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert "ImportError: this needs yt" in done.stderr


def test_the_gas_has_its_own_particles_and_a_gaussian_field(run):
    gas = MIXED.replace("T = 50", 'T = 50, magnetic_field = ["3 uG", "0 uG", "4 uG"]')
    ds = photism.load(run(GRID + gas + ADIABATIC + "model.mu_H = 1.27") / "snapshot_0000.h5")
    density, pressure = 127 * M_H, 100 * K_B * 50
    sound = (5 / 3 * pressure / density) ** 0.5
    expected = {
        "number_density": 100,
        "mean_molecular_weight": 1.27,
        "sound_speed": sound,
        "mach_number": 5e5 / sound,
        "specific_thermal_energy": 1.5 * pressure / density,
        "plasma_beta": 8 * np.pi * pressure / 25e-12,
        "alfven_speed": 5e-6 / (4 * np.pi * density) ** 0.5,
        "H_nuclei_density": 100,
        "He_nuclei_density": 10,
        "H_p0_number_density": 20,
        "H_p1_density": 20 * M_H,
        "H2_p0_number_density": 30,
        "H2_fraction": 60 / 127,
        "H2_p0_mass": 60 * M_H * (PC / 2) ** 3,
        "El_number_density": 20,
    }
    assert_everywhere(ds, expected)
    assert ds.periodicity == (False, False, False)


@pytest.mark.parametrize(
    ("thermal", "gas", "particles", "temperature"),
    [("isothermal", "T = 10, x_H2 = 0.5", 0.6, 10), ("two-temperature", "x_HII = 1", 2, 1e4)],
)
def test_gas_of_a_set_temperature_has_the_isothermal_sound_speed(run, thermal, gas, particles, temperature):
    folder = run(
        f'{GRID}physics.thermal = "{thermal}"\ngas = {{ n_H = 7, {gas} }}\noutput.fields = ["n_H", "temperature", "x_e", "x_H2"]'
    )
    sound = (particles * K_B * temperature / (1.4 * M_H)) ** 0.5
    assert_everywhere(photism.load(folder)[0], {"number_density": 7 * particles, "sound_speed": sound})


def test_a_snapshot_of_the_first_release_has_its_numbers_and_species():
    path = STORED / "version_1/snapshot.h5"
    with h5py.File(path) as file:
        stored = {name: array[()].T for name, array in file["data/grid_0000000000"].items()}
    ds, n_h = photism.load(path), stored["density"] / (1.4 * M_H)
    assert_allclose(cube(ds, "number_density"), n_h * (1.1 + stored["x_e"] - stored["x_H2"]), rtol=1e-12)
    assert_allclose(cube(ds, "CO_number_density"), n_h * stored["x_CO"], rtol=1e-12)
    assert_allclose(cube(ds, "C_p1_fraction"), stored["x_CII"] * 12.011 / 1.008 / 1.4, rtol=1e-3)
    unpickled = pickle.loads(pickle.dumps(ds))
    assert_allclose(unpickled.r["gas", "metallicity"].to("Zsun"), 1)


def test_a_small_flat_snapshot_has_what_follows_from_it_and_no_guess(run):
    small = 'output = { fields = ["density", "temperature"], precision = "f32", compress = true }'
    ds = photism.load(run(GRID.replace("40, 4, 2", "1500, 1, 1") + MIXED + small) / "snapshot_0000.h5")
    assert_everywhere(ds, {"H_nuclei_density": 100, "temperature": 50}, rtol=1e-7)
    assert float(ds.r["gas", "mass"].sum()) == pytest.approx(140 * M_H * 40 * PC**3, rel=1e-7)
    for name in ["number_density", "mean_molecular_weight", "sound_speed", "H2_p0_density"]:
        assert ("gas", name) not in ds.derived_field_list


STARS = """star = [
    { position = ["1.2 pc", "0.7 pc", "0.2 pc"], mass = "10 Msun", age = "2 Myr", velocity = ["5 km/s", "0 km/s", "0 km/s"] },
    { position = ["16 pc", "1 pc", "0.5 pc"], mass = "200 Msun" },
    { position = ["20 pc", "2 pc", "1 pc"], mass = "3000 Msun" },
]
stars = { accrete = false, light = false, supernovae = false }
"""


def assert_has_the_stars(ds):
    stars = ds.all_data()
    order = np.argsort(stars["stars", "particle_index"])
    assert_allclose(stars["stars", "particle_mass"].to("g").d[order], np.array([10, 200, 3000]) * MSUN)
    near = ds.sphere(ds.arr([1, 1, 0.5], "pc"), (0.7, "pc"))
    assert_allclose(near["stars", "particle_position"].to("cm").d, np.array([[1.2, 0.7, 0.2]]) * PC)
    assert_allclose(near["stars", "particle_velocity"].to("km/s").d, [[5, 0, 0]])
    assert_allclose(near["stars", "creation_time"].to("s").d, [-2 * MYR])
    assert_allclose(near["all", "age"].to("s").d, [2 * MYR])
    deposited = stars["deposit", "stars_density"] * stars["index", "cell_volume"]
    assert float(deposited.sum().to("g")) == pytest.approx(3210 * MSUN)


def test_stars_on_the_faces_of_blocks_are_selected_deposited_and_drawn_once(run):
    ds = photism.load(run(GRID.replace("40, 4, 2", "160, 16, 8") + MIXED + ADIABATIC + STARS))[0]
    assert len(ds.index.grids) > 1
    assert_has_the_stars(ds)
    plot = yt.ProjectionPlot(ds, "z", ("gas", "number_density"), buff_size=(40, 4))
    plot.annotate_particles(ds.domain_width[2], ptype="stars").render()
    assert len(plot["gas", "number_density"].axes.collections[0].get_offsets()) == 3


def test_a_folder_is_a_series_and_a_replaced_snapshot_is_not_mixed_up(run):
    folder = run(GRID + MIXED + ADIABATIC + "stars.accrete = false")
    series = photism.load(folder)
    assert [float(ds.current_time) > 0 for ds in series] == [False, True]
    old = series[1:][0]
    assert_everywhere(old, {"mean_molecular_weight": 1.4})
    assert old.r["stars", "particle_mass"].size == 0
    run(GRID + MIXED.replace("100", "3") + ADIABATIC)
    assert photism.load(folder)[0].parameters["gas"]["n_H"] == 3
    with pytest.raises(OSError, match="replaced"):
        old.r["gas", "density"]


def test_other_files_are_refused(tmp_path):
    (tmp_path / "a.txt").write_text("no")
    with pytest.raises(ValueError, match="not a snapshot of Photism"):
        photism.load(tmp_path / "a.txt")
    with pytest.raises(ValueError, match="is a checkpoint"):
        photism.load(STORED / "version_1/checkpoint.h5")
    with pytest.raises(FileNotFoundError, match="no snapshots"):
        photism.load(tmp_path)


def test_a_simulation_gives_a_copy_of_its_gas_and_stars():
    case = photism._native.parse_toml(GRID + ADIABATIC + STARS + 'time = { end = "1 Myr", max_steps = 2 }')
    n_h = 1.0 + np.arange(320).reshape(40, 4, 2)
    same = np.ones_like(n_h)
    simulation = photism.Simulation(case, {"n_H": n_h, "temperature": 80 * same, "x_H2": same / 2, "x_HII": 0 * same})
    ds = simulation.to_yt()
    simulation.run()
    assert not np.allclose(simulation["n_H"], n_h, rtol=1e-6)
    assert_allclose(cube(ds, "number_density"), 0.6 * n_h, rtol=1e-12)
    assert_has_the_stars(ds)


@pytest.mark.parametrize(
    "gas",
    [
        'gas = { n_H = "1e4 * exp(-x)", z_gas = 0.3, turbulence = { dispersion = "2 km/s" } }\nmodel.mu_H = 1.3',
        'gas = { n_H = "1 + x", T = 15, x_H2 = 0.5 }\nphysics.thermal = "isothermal"',
        'gas = { n_H = "1 + x", x_HII = 0.5 }\nphysics.thermal = "two-temperature"\ntwo_temperature.T_ionized = 8000',
    ],
)
def test_a_snapshot_comes_back_as_it_was(run, gas):
    grid = GRID.replace(" }", ', boundary = { x_min = "reflect", y_min = "periodic", y_max = "periodic" } }')
    path = run(grid + gas) / "snapshot_0001.h5"
    ds = photism.load(path)
    simulation = photism.from_yt(ds, (40, 4, 2))
    for name in ["density", "n_H", "pressure", "temperature", "velocity_x", "velocity_z", "x_H2", "x_HII", "x_e"]:
        assert_allclose(simulation[name], cube(ds, name), rtol=1e-11, err_msg=name)
    assert_allclose(simulation.bounds[:, 1], np.array([20, 2, 1]) * PC, rtol=1e-15)
    assert simulation.case["grid"]["boundary"] == ds.parameters["grid"]["boundary"]
    assert simulation.case["gas"]["z_gas"] == ds.parameters["gas"]["z_gas"]


@pytest.mark.parametrize("opened", [str, yt.load])
def test_a_snapshot_brings_its_model_but_not_its_stars_however_it_is_given(opened):
    tables, _, doubts = resample(opened(STORED / "version_1_with_stars/snapshot.h5"), (2, 2, 2))
    assert (tables["physics"]["thermal"], tables["gas"]["T"]) == ("isothermal", 100)
    assert "only the gas" in doubts[0]


def random_gas(shape, seed):
    random = np.random.default_rng(seed)
    ionized = random.uniform(0, 0.7, shape)
    return {
        "density": (1e-22 * random.lognormal(0, 2, shape), "g/cm**3"),
        "velocity_x": (random.normal(3, 5, shape), "km/s"),
        "pressure": (1e-12 * random.lognormal(0, 1, shape), "erg/cm**3"),
        "magnetic_field_z": (1e-6 * random.normal(1, 1, shape), "gauss"),
        "H_p1_fraction": (ionized, "dimensionless"),
        "H_p0_fraction": (0.7 - ionized, "dimensionless"),
    }


def conserved(gas):
    """Of `random_gas`, in cgs."""
    density = gas["density"][0]
    shares = [1, 1e5 * gas["velocity_x"][0], gas["H_p1_fraction"][0] / 0.7]
    return np.stack([*(density * share for share in shares), gas["pressure"][0], gas["magnetic_field_z"][0]])


def assert_holds(arrays, expected):
    shares = [1, arrays["velocity_x"], arrays["x_HII"]]
    got = [*(arrays["density"] * share for share in shares), arrays["pressure"], arrays["magnetic_field_z"]]
    for values, right in zip(got, expected, strict=True):
        assert_allclose(values, right, rtol=1e-11, atol=1e-13 * abs(right).max())


def regridded(arrays, cells):
    """By way of a grid that divides both."""
    for axis, count in enumerate(cells, start=1):
        old = arrays.shape[axis]
        fine = np.moveaxis(arrays.repeat(count, axis), axis, -1)
        arrays = np.moveaxis(fine.reshape(*fine.shape[:-1], count, old).mean(-1), -1, axis)
    return arrays


@pytest.fixture(scope="module")
def refined():
    """A dataset with a finer patch, and its densities at that patch's resolution."""
    coarse, fine = random_gas((8, 4, 4), 1), random_gas((6, 4, 2), 2)
    grids = [
        {"left_edge": [0, 0, 0], "right_edge": [8, 4, 4], "level": 0, "dimensions": [8, 4, 4], **coarse},
        {"left_edge": [2, 1, 3], "right_edge": [5, 3, 4], "level": 1, "dimensions": [6, 4, 2], **fine},
    ]
    whole = conserved(coarse).repeat(2, 1).repeat(2, 2).repeat(2, 3)
    whole[:, 4:10, 2:6, 6:8] = conserved(fine)
    return yt.load_amr_grids(grids, [8, 4, 4], bbox=np.array([[0, 8], [0, 4], [0, 4]]), length_unit="pc"), whole


@pytest.mark.parametrize("cells", [(1, 1, 1), (5, 3, 7), (16, 8, 8), (37, 2, 19)])
def test_refined_blocks_are_shared_by_their_overlap(refined, cells):
    ds, whole = refined
    tables, arrays, doubts = resample(ds, cells)
    assert_holds(arrays, regridded(whole, cells))
    assert tables["grid"]["boundary"]["z_max"] == "periodic"
    assert not doubts


def test_a_part_of_the_domain_has_its_own_gas_and_open_faces(refined):
    ds, whole = refined
    tables, arrays, _ = resample(ds, (3, 5, 2), left_edge=[1.5, 0, 0], right_edge=ds.arr([7, 4, 4], "pc"))
    assert_holds(arrays, regridded(whole[:, 3:14], (3, 5, 2)))
    assert [tables["grid"]["boundary"][face] for face in ("x_min", "x_max", "y_min")] == ["outflow"] * 2 + ["periodic"]
    assert float(tables["grid"]["min"][0].removesuffix("cm")) == pytest.approx(1.5 * PC)


@pytest.mark.parametrize("shape", [(6, 1, 1), (6, 5, 1)])
def test_flat_data_fill_their_thickness(shape):
    gas = random_gas(shape, 3)
    ds = yt.load_uniform_grid(dict(gas), shape, bbox=np.array([[-3, 3], [0, 5], [-1, 2]]), length_unit="pc")
    assert_holds(resample(ds, (4, 3, 2))[1], regridded(conserved(gas), (4, 3, 2)))


def test_stretched_cells_count_by_their_width():
    widths = [np.array([0.25, 0.75]), np.array([0.5, 0.5]), np.array([0.5, 0.5])]
    density = np.array([8e-24, 4e-24]).reshape(2, 1, 1) * np.ones((2, 2, 2))
    ds = yt.load_uniform_grid({"density": (density, "g/cm**3")}, (2, 2, 2), cell_widths=widths, length_unit="pc")
    assert_allclose(resample(ds, (2, 1, 1))[1]["density"].ravel(), [6e-24, 4e-24])


def test_the_leaves_of_an_octree_are_shared_by_their_overlap():
    # Eight octs of eight cells; the first one is split again.
    mask = np.array([8, 8] + [0] * 15, dtype=np.uint8)
    density = 1e-24 * np.random.default_rng(4).uniform(1, 9, (15 * 8, 1))
    ds = yt.load_octree(
        mask, {("gas", "density"): density}, length_unit=(1e18, "cm"), mass_unit=(1e54, "g"), num_zones=2
    )
    leaves, whole = ds.all_data(), np.full((8, 8, 8), np.nan)
    for *centre, width, value in zip(
        *(leaves["index", name].to("code_length").d for name in ("x", "y", "z", "dx")),
        leaves["gas", "density"].to("g/cm**3").d,
        strict=True,
    ):
        whole[tuple(slice(round(8 * x - 4 * width), round(8 * x + 4 * width)) for x in centre)] = value
    assert len(np.unique(leaves["index", "dx"])) == 2
    assert_allclose(resample(ds, (3, 11, 5))[1]["density"], regridded(whole[np.newaxis], (3, 11, 5))[0], rtol=1e-12)


def test_a_mean_temperature_keeps_the_thermal_energy():
    halves = {
        "n_H": ([100, 1], "cm**-3"),
        "temperature": ([20, 1e4], "K"),
        "x_H2": ([0.5, 0], ""),
        "x_HII": ([0, 1], ""),
    }
    data = {name: (np.array(values, dtype=float).reshape(2, 1, 1), unit) for name, (values, unit) in halves.items()}
    simulation = photism.from_yt(
        yt.load_uniform_grid(data, (2, 1, 1), length_unit="pc"), (1, 1, 1), case={"physics": {"thermal": "adiabatic"}}
    )
    assert_allclose(simulation["pressure"], K_B * (100 * 0.6 * 20 + 2.1e4) / 2, rtol=1e-12)
    assert_allclose(simulation["x_HII"], 1 / 101)


def test_chosen_fields_add_replace_and_remove():
    one = np.ones((2, 2, 2))
    data = {"rho": (3e-3 * one, "kg/km**3"), "velocity_x": (one, "m/s"), "metallicity": (0.2 * one, "Zsun"), "Bx": one}
    ds = yt.load_uniform_grid(
        data | {"H_p1_fraction": (one / 2.8, "dimensionless"), "density": one}, one.shape, length_unit="pc"
    )
    fields = {"density": ("stream", "rho"), "velocity_x": None, "z_dust": None}
    _, arrays, doubts = resample(ds, (1, 1, 1), fields=fields)
    assert arrays.keys() == {"density", "z_gas", "x_HII"}
    assert_allclose([arrays["density"].item(), arrays["z_gas"].item()], [3e-15, 0.2])
    assert "'Bx') is left out" in doubts[0]
    assert "no temperature" in doubts[1]
    # Ions alone are not all of the hydrogen.
    data = {"density": (1e-24 * one, "g/cm**3"), "H_p1_fraction": (one / 2.8, "dimensionless")}
    assert_allclose(
        resample(yt.load_uniform_grid(data, one.shape, length_unit="pc"), (1, 1, 1))[1]["x_HII"], 0.5, rtol=1e-3
    )


def particles(positions, periodic, **more):
    data = {f"particle_position_{axis}": positions[:, i] for i, axis in enumerate("xyz")}
    bbox, units = np.array([[0.0, 1]] * 3), {"length_unit": (PC, "cm"), "mass_unit": (MSUN, "g")}
    return yt.load_particles(data | more, bbox=bbox, periodicity=(periodic,) * 3, **units)


@pytest.mark.parametrize("periodic", [False, True])
def test_smoothed_particles_keep_their_mass_momentum_and_heat(periodic):
    random = np.random.default_rng(5)
    mass, speed, temperature = random.uniform(1, 2, (3, 300))
    ds = particles(
        random.uniform(0, 1, (300, 3)),
        periodic,
        particle_mass=mass,
        particle_velocity_x=(speed, "km/s"),
        temperature=(temperature, "K"),
        density=np.full(300, 450.0),
        smoothing_length=random.uniform(0.01, 0.7, 300),
    )
    arrays = resample(ds, (7, 5, 6))[1]
    for new, old in [(1, 1), (arrays["velocity_x"], 1e5 * speed), (arrays["temperature"], temperature)]:
        assert (arrays["density"] * new).mean() * PC**3 == pytest.approx((mass * old).sum() * MSUN, rel=1e-12)


def test_a_particle_has_the_width_of_its_kernel_across_a_periodic_face():
    one = np.ones(1)
    ds = particles(np.array([[0.05, 0.5, 0.5]]), True, particle_mass=one, density=one, smoothing_length=0.3 * one)
    _, arrays, doubts = resample(ds, (400, 1, 1), case={"physics": {"density_floor": 1e-12}})
    x, share = (np.arange(400) / 400 + 1 / 800 + 0.5) % 1 - 0.5, arrays["density"].ravel() / arrays["density"].sum()
    q = np.linspace(0, 1, 10001)
    kernel = np.where(q < 0.5, 1 - 6 * q**2 + 6 * q**3, 2 * (1 - q) ** 3)
    assert share @ x == pytest.approx(0.05, rel=1e-6)
    assert share @ (x - 0.05) ** 2 == pytest.approx(0.3**2 * (kernel @ q**4) / (kernel @ q**2) / 3, rel=1e-3)
    assert arrays["density"].min() == pytest.approx(1.4e-12 * M_H, rel=1e-12, abs=0)
    assert "density_floor" in doubts[0]


def test_plain_particles_are_gas_only_if_they_are_named():
    ds = particles(np.array([[0.01, 0.5, 0.99], [0.6, 0.2, 0.3]]), False, particle_mass=np.array([2.0, 3.0]))
    with pytest.raises(ValueError, match="particle_mass"):
        resample(ds, (2, 2, 2))
    arrays = resample(ds, (2, 2, 2), fields={"density": ("io", "particle_mass")})[1]
    assert arrays["density"].mean() * PC**3 == pytest.approx(5 * MSUN, rel=1e-12)


@pytest.fixture
def athdf(tmp_path):
    """In the layout of Athena++: a density of 2, v_x = 3, B_y = 4 and a pressure of 6, as conserved variables."""
    values = {"dens": 2, "Etot": 9 + 9 + 8, "mom1": 6, "mom2": 0, "mom3": 0, "Bcc1": 0, "Bcc2": 4, "Bcc3": 0}
    with h5py.File(tmp_path / "a.athdf", "w") as file:
        file["all"] = np.array(list(values.values()), dtype="f4").reshape(8, 1, 1, 1, 1) * np.ones((1, 2, 2, 2), "f4")
        file["Levels"] = [0]
        for axis in "123":
            file[f"x{axis}f"] = [[0, 0.5, 1]]
            file.attrs[f"RootGridX{axis}"] = [0.0, 1, 1]
        file.attrs.update(RootGridSize=[2, 2, 2], MeshBlockSize=[2, 2, 2], NumMeshBlocks=1, MaxLevel=0, Time=0.0)
        file.attrs.update(Coordinates=np.bytes_("cartesian"), NumVariables=[8])
        file.attrs.update(DatasetNames=np.array(["all"], "S"), VariableNames=np.array(list(values), "S"))
    return tmp_path / "a.athdf"


@pytest.mark.parametrize(
    "options", [{}, {"magnetic_normalization": "lorentz_heaviside"}, {"unit_system": "mks"}], ids=str
)
def test_athenas_field_is_in_gauss_and_no_part_of_its_pressure(athdf, options):
    # The units of density, speed and pressure are 1e-24, 1e5 and 1e-14.
    units = {"length_unit": (1e18, "cm"), "time_unit": (1e13, "s"), "mass_unit": (1e30, "g")}
    _, arrays, doubts = resample(yt.load(athdf, units_override=units, **options), (1, 1, 1))
    expected = {"density": 2e-24, "velocity_x": 3e5, "pressure": 6e-14, "magnetic_field_y": 4e-7 * (4 * np.pi) ** 0.5}
    assert_allclose([arrays[name].item() for name in expected], list(expected.values()), rtol=1e-12)
    assert "temperature" not in arrays
    assert [word for word in ("gamma", "molecular weight", "boundaries", "unset") if word in "".join(doubts)] == [
        "gamma",
        "molecular weight",
        "boundaries",
    ]


def test_unset_units_get_a_warning(athdf):
    with pytest.warns(UserWarning) as caught, pytest.raises(ValueError, match="density"):
        photism.from_yt(athdf, (2, 2, 2))
    assert any("length and mass and time" in str(w.message) and "units_override" in str(w.message) for w in caught)
    partly = yt.load(athdf, units_override={"length_unit": (1, "pc"), "mass_unit": (1, "Msun")})
    assert "units of time of" in resample(partly, (2, 2, 2))[2][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cells": (4, 4)}, "three positive counts"),
        ({"cells": (4, 0, 2.5)}, "three positive counts"),
        ({"left_edge": [-1, 0, 0]}, "inside the domain"),
        ({"right_edge": [1, 1]}, "three lengths"),
        ({"fields": {"rho": ("gas", "density")}}, "no array 'rho'"),
        ({"fields": {"x_H2": ("gas", "nothing")}}, "no field"),
        ({"fields": {"x_H2": ("gas", "density")}}, "must convert to dimensionless"),
        ({"case": {"grid": {"cells": [2, 2, 2]}}}, "grid.cells"),
    ],
)
def test_bad_arguments_are_named(refined, options, message):
    with pytest.raises(ValueError, match=message):
        photism.from_yt(refined[0], **{"cells": (2, 2, 2)} | options)


def test_other_geometries_are_refused():
    ds = yt.load_uniform_grid({"density": np.ones((2, 2, 2))}, (2, 2, 2), geometry="spherical")
    with pytest.raises(ValueError, match="spherical.*Cartesian"):
        photism.from_yt(ds, (2, 2, 2))
