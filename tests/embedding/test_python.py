"""The installed wheel."""

import multiprocessing
import threading
import time
from importlib import metadata, resources
from pathlib import Path

import astropy.table
import astropy.units as u
import numpy as np
import pandas as pd
import photism
import pytest
import unyt

STATES = {"n_H": [0.1, 30, 1e4], "T": [1e6, 8000, 20], "x_HII": [1, 0.01, 0], "chi_PE": 2}
STATES |= {"chi_LW": [1, 0.5, 0.1], "zeta_HI": [1e-9, 0, 1e-16]}


@pytest.mark.parametrize(
    "call, arguments",
    [
        (lambda: photism.rates(STATES), "rates s.csv"),
        (lambda: photism.rates(STATES, equilibrium=True, weighted=True), "rates s.csv --equilibrium --weighted"),
        (lambda: photism.evolve(STATES, dt="3 kyr", steps=2), "evolve s.csv --dt 3kyr --steps 2"),
        (lambda: photism.evolve(STATES, "1 Myr", precision="f32"), "evolve s.csv --dt 1Myr --precision f32"),
        (
            lambda: photism.evolve(STATES, track=True, times="1kyr:1Myr:4", constant="pressure"),
            "evolve s.csv --track --times 1kyr:1Myr:4 --constant pressure",
        ),
        (photism.equilibrium, "equilibrium"),
        (
            lambda: photism.equilibrium(np.array([1, 100]), z=[0.1, 1], shielded=True),
            "equilibrium --n 1,100 --z 0.1,1 --shielded",
        ),
        (lambda: photism.equilibrium(two_phase=True, chi="17 Habing"), "equilibrium --two-phase --chi 10"),
        (
            lambda: photism.pdr(n=100, chi=10, xi_cr=5e-16, set={"h2_lines": False}),
            "pdr --n 100 --chi 10 --xi-cr 5e-16 --set h2_lines=false",
        ),
        (lambda: photism.pdr(np.array([1, 1000]), summary=True), "pdr --n 1,1000 --summary"),
        (photism.cooling, "cooling"),
    ],
)
def test_each_function_gives_the_programs_table(program, call, arguments):
    got, expected = call(), program(arguments, STATES)
    assert list(got) == list(expected)
    for name, values in got.items():
        np.testing.assert_allclose(values.ravel(), expected[name], rtol=1e-8, err_msg=name)


def test_lines_are_the_programs_and_lie_along_a_last_axis(program):
    clouds = {"T": [10, 40], "column": [1e15, 1e18], "fwhm_kms": [1, 3], "n_H2": [300, 1e5]}
    got, expected = photism.lines(clouds, geometry="lvg"), program("lines s.csv --species CO --geometry lvg", clouds)
    assert ["state", *got] == list(expected)
    for name, values in got.items():
        assert values.shape == (2, 40)
        np.testing.assert_allclose(values.ravel(), expected[name], rtol=1e-8, err_msg=name)


def test_lines_take_files_and_quantities_and_warn_once(tmp_path):
    text = (Path(__file__).parents[2] / "fuzz/seeds/lamda/1").read_text()
    (file := tmp_path / "xy.dat").write_text(text, "utf-16")
    clouds = {"T": 20 * u.K, "column": 1e18 / u.m**2, "fwhm_kms": 1000 * u.m / u.s, "n_H2": [1e9, 1e10], "n_He": 1}
    with pytest.warns(UserWarning, match="XY has no rates for collisions with He") as warned:
        np.testing.assert_allclose(photism.lines(clouds, file)["T_ex"], np.full((2, 2), 20), rtol=1e-4)
    assert len(warned) == 1
    file.write_text(text.replace("9.6e-7", "many"))
    with pytest.raises(ValueError, match=r"xy.dat:13: Einstein's A"):
        photism.lines(clouds, file)
    with pytest.raises(ValueError, match="no file, nor one of CO, CII, CI, OI"):
        photism.lines(clouds, "HCN")


def test_arrays_of_any_shape_broadcast():
    n, T = np.logspace(0, 3, 4).reshape(4, 1, 1), np.array([[50, 500, 5000], [60, 600, 6000]], np.float32).T[::-1]
    table = photism.evolve({"n_H": n, "T": T}, dt="1 kyr")
    assert {values.shape for values in table.values()} == {(4, 3, 2)}
    alone = photism.evolve({"n_H": 100, "T": 60}, dt="1 kyr")["T"]
    assert alone.shape == () and table["T"][2, 2, 1] == alone
    assert photism.evolve({"n_H": n, "T": T}, dt="1 kyr", steps=4, track=True)["T"].shape == (4, 3, 2, 5)
    assert photism.rates({"n_H": np.empty((0, 3)), "T": 100})["cooling"].shape == (0, 3)


def test_options_that_are_arrays_broadcast():
    n, chi = np.array([1.0, 30.0, 1000.0]), np.array([1.0, 10.0])
    grid = photism.equilibrium(n, chi=chi[:, None])["T"]
    np.testing.assert_array_equal(grid, photism.equilibrium(list(n), chi=list(chi))["T"].reshape(2, 3))
    np.testing.assert_allclose(photism.equilibrium(n[:2], chi=chi)["T"], np.diag(grid), rtol=1e-6)
    assert photism.pdr(n, chi=chi[:, None], cells=20)["chi_0"][:, 0, 0].tolist() == [1, 10]
    assert photism.cooling(np.full((2, 2), 1e5), z=chi)["z_gas"].tolist() == [[1, 10], [1, 10]]
    assert np.isnan(photism.equilibrium(two_phase=True, zeta_hi=np.array([0, 0.1]))["P_max"]).tolist() == [False, True]


def test_tables_and_quantities_go_in():
    expected = photism.evolve({"n_H": [1, 100], "T": 8000, "dvdr": 2}, dt="3 kyr")["T"]
    frame = pd.DataFrame({"n_H": [1, 100], "T": 8000.0, "dvdr": 2}, index=[5, 3])
    quantities = {"n_H": [1e6, 1e8] / u.m**3, "T": [8, 8] * u.kK, "dvdr": [2000, 2000] * u.m / u.s / u.pc}
    of_yt = {"n_H": unyt.unyt_array([1e6, 1e8], "m**-3"), "T": 8000 * unyt.K, "dvdr": 2}
    tables = [frame, frame.to_records(index=False), quantities, astropy.table.Table(quantities), of_yt]
    for states in tables:
        np.testing.assert_allclose(pd.DataFrame(photism.evolve(states, dt=3 * u.kyr))["T"], expected, rtol=1e-10)
    slab = photism.pdr(1e8 / u.m**3, column=1e25 / u.m**2, dvdr=2 * u.km / u.s / u.pc, xi_cr=[1e-8 / u.yr], cells=9)
    np.testing.assert_allclose(
        [slab[name][0] for name in ["n_H", "dvdr", "xi_cr"]], [100, 2, 1e-8 / 3.15576e7], rtol=1e-7
    )
    assert slab["N_H"][-1] == pytest.approx(photism.pdr(100, column=1e21, cells=9)["N_H"][-1])


def test_unknown_columns_pass_through_and_results_can_be_read_again():
    with pytest.warns(UserWarning, match="did you mean `x_H2`"):
        table = photism.evolve(pd.DataFrame({"n_H": [1, 2], "T": 100, "xH2": ["a", "b"]}), dt="1 yr")
    assert list(table.pop("xH2")) == ["a", "b"]
    np.testing.assert_array_equal(photism.rates(table)["cooling"], table["cooling"])


def test_the_cooling_time_is_the_energy_over_the_net_rate():
    rates = photism.rates(STATES)
    energy = 1.5 * 1.380649e-16 * rates["P_over_k"] / rates["n_H"]
    np.testing.assert_allclose(
        photism.cooling_time(STATES), energy / abs(rates["cooling"] - rates["heating"]), rtol=1e-3
    )


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: photism.rates({"n_H": [[1, 1], [1, -2]], "T": 100}), ValueError, r"state \[1, 1\]: n_H is -2"),
        (lambda: photism.rates({"n_H": np.r_[np.ones(5000), np.nan], "T": 100}), ValueError, "state 5000: n_H is NaN"),
        (lambda: photism.rates({"n_H": np.ma.array([1, 2], mask=[0, 1]), "T": 100}), ValueError, "state 1: n_H"),
        (lambda: photism.rates({"n_H": [1, 2], "T": [1, 2, 3]}), ValueError, r"n_H \(2,\), T \(3,\)"),
        (lambda: photism.rates({"n_H": 1 * u.g / u.cm**3, "T": 100}), ValueError, "n_H is not in units of cm"),
        (lambda: photism.rates({"n_H": ["one"], "T": 100}), ValueError, "n_H.*one"),
        (lambda: photism.rates({"n_H": 1, "T": 9, "zeta_HI": [0, -1]}), ValueError, "state 1: zeta_HI is -1"),
        (lambda: photism.rates({"n_H": 1, "T": 9, "x_H2": [0, 0.7]}), ValueError, "state 1: x_H2 is 0.7"),
        (lambda: photism.evolve({"n_H": 1, "T": 9, "x_e": [0, -1]}, "1 yr"), ValueError, "state 1: x_e is -1"),
        (lambda: photism.cooling_time({"n_H": 1, "T": 9, "x_HI": [1, 0.95]}), ValueError, "state 1: x_HI . x_HII"),
        (lambda: photism.rates({"n_H": 1}), ValueError, "needs the column T"),
        (lambda: photism.rates([1, 100]), TypeError, "table of named columns"),
        (lambda: photism.evolve(STATES, dt=3), ValueError, "dt: 3.0 has no unit"),
        (lambda: photism.evolve(STATES), ValueError, "needs the option dt"),
        (lambda: photism.evolve(STATES, "1 Myr", set={"max_substeps": 2}), RuntimeError, "max_substeps"),
        (lambda: photism.pdr(100, chi=-1), ValueError, "chi: -1.0 must not be negative"),
        (lambda: photism.pdr(100, set={"sigma_hi": 0}), ValueError, "did you mean `sigma_HI`"),
        (lambda: photism.equilibrium(chi=np.ones(2), z=np.ones(2)), ValueError, "n is a list"),
    ],
)
def test_errors_name_the_place_and_the_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def many_temperatures(threads=None):
    states = {"n_H": np.logspace(-2, 4, 20_000), "T": 1e4}
    return photism.evolve(states, dt="1 Myr", threads=threads, columns=["T"])["T"]


def test_threads_change_nothing_and_forked_children_work():
    expected = many_temperatures(1)
    np.testing.assert_array_equal(many_temperatures(3), expected)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(many_temperatures).get(timeout=120), expected)


def test_other_python_threads_run_meanwhile():
    worker, turns = threading.Thread(target=many_temperatures), 0
    worker.start()
    while worker.is_alive():
        time.sleep(1e-4)
        turns += 1
    # Were the lock held, this loop would get its few turns before and after the call.
    assert turns > 20


def test_the_wheel_is_one_for_every_python_and_has_types():
    assert "-abi3-" in metadata.distribution("photism").read_text("WHEEL")
    assert all(resources.files("photism").joinpath(name).is_file() for name in ["py.typed", "_native.pyi"])
    assert photism.__version__ == metadata.version("photism")
