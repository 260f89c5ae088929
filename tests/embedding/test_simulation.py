"""Whole simulations from Python."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import astropy.units as u
import h5py
import nbclient
import nbformat
import numpy as np
import photism
import pytest
import unyt
from astropy.io import fits

PC, MYR, K_B = 3.0856776e18, 3.15576e13, 1.380649e-16
# Of atomic gas, erg/K for each H nucleus.
HEAT_CAPACITY = 1.5 * 1.1 * K_B

LIT = """
grid = { cells = [12, 10, 8], min = ["-6 pc", "-5 pc", "-4 pc"], max = ["6 pc", "5 pc", "4 pc"] }
time = { end = "0.1 Myr" }
gas = { n_H = "30 + 3 * x", magnetic_field = ["0 uG", "0 uG", "3 uG"] }
source = [{ position = ["-1 pc", "0 pc", "1 pc"], Q = 1e47 }]
star = [{ position = ["2 pc", "1 pc", "0 pc"], mass = "300 Msun", velocity = ["1 km/s", "0 km/s", "0 km/s"] }]
output = { snapshots = 2 }
"""


@pytest.fixture
def lit(tmp_path):
    (tmp_path / "lit.toml").write_text(LIT)
    return tmp_path / "lit.toml"


def box(cells=(6, 5, 4), side="1 pc", **tables):
    grid = {"cells": cells, "min": ["0 pc"] * 3, "max": [side] * 3, "boundary": "periodic"}
    return {"grid": grid, "gas": {"n_H": 2, "T": 1000, "x_H2": 0, "x_HII": 0}} | tables


def adiabatic(cells=(2, 1, 1), side="10 kpc"):
    return photism.Simulation(box(cells, side, physics={"thermal": "adiabatic"}))


def fields_of(snapshot):
    with h5py.File(snapshot) as file:
        (grid,) = file["data"].values()
        return {name: values[...].T for name, values in grid.items()}


def same(one, other):
    return set(one) == set(other) and all(np.array_equal(one[name], other[name]) for name in one)


def test_a_run_has_the_bits_of_the_command(lit, shell, tmp_path):
    shell('"$PHOTISM" run lit.toml --out whole')
    sim = photism.Simulation(lit, threads=1)
    sim.run("0.05 Myr")
    sim.save(tmp_path / "half")
    sim.run()
    assert same(sim, fields_of(tmp_path / "whole/snapshot_0002.h5"))
    for table, name in [(sim.history, "history"), (sim.stars, "stars")]:
        rows = np.genfromtxt(tmp_path / f"whole/{name}.csv", delimiter=",", names=True)[-len(table["step"]) :]
        assert len(rows) and all(np.array_equal(rows[name], table[name], equal_nan=True) for name in rows.dtype.names)

    loaded = photism.Simulation.load(tmp_path / "half")
    twin = loaded.copy()
    loaded.run()
    twin.run()
    assert same(sim, loaded) and same(sim, twin)
    shell('"$PHOTISM" run half/case.toml --resume --out half && "$PHOTISM" plot half')
    assert same(sim, fields_of(max(tmp_path.glob("half/snapshot*.h5"))))


def test_another_run_is_replaced_only_on_request(tmp_path):
    adiabatic().save(tmp_path / "run")
    other = adiabatic((3, 1, 1))
    with pytest.raises(ValueError, match="run"):
        other.save(tmp_path / "run")
    other.save(tmp_path / "run", overwrite=True)
    assert photism.Simulation.load(tmp_path / "run").cells == (3, 1, 1)


def test_quantities_stand_for_text():
    def made(low, high, n_h, field, end):
        gas = {"n_H": n_h, "magnetic_field": field}
        sim = photism.Simulation({"grid": {"cells": np.array([4, 1, 1]), "min": low, "max": high}, "gas": gas})
        sim.run(end)
        return sim

    text = made(["0 pc"] * 3, ["2 pc"] * 3, 3, ["0 uG", "1 uG", "0 uG"], "10 kyr")
    assert same(text, made([0, 0, 0] * u.pc, [2 * u.pc] * 3, 3 / u.cm**3, [0, 1, 0] * u.uG, 10 * u.kyr))
    # Photism knows neither light years nor these units of unyt.
    high, n_h = ([2, 2, 2] * u.pc).to(u.lyr), unyt.unyt_quantity(3e-3, "mm**-3")
    other = made([0, 0, 0] * unyt.pc, high, n_h, [0, 1e-3, 0] * unyt.mG, (10 * unyt.kyr).to("hr"))
    for name in ["n_H", "temperature", "magnetic_field_y"]:
        np.testing.assert_allclose(other[name], text[name], rtol=1e-6)
    assert other.time == pytest.approx(0.01 * MYR)
    np.testing.assert_allclose(other.coordinates.x[:, 0, 0] / PC, [0.25, 0.75, 1.25, 1.75], rtol=1e-7)


@pytest.mark.parametrize(
    ("gas", "error", "words"),
    [
        ({"n_H": -1}, ValueError, "^the case: gas.n_H: .*positive"),
        ({"nH": 1}, ValueError, "gas.nH: unknown key.*`n_H`"),
        ({"n_H": 3 * u.pc}, ValueError, "gas.n_H: .*wrong unit"),
        ({"n_H": 3 * u.A}, ValueError, "gas.n_H: .*unit A"),
        ({"n_H": np.ones((6, 5, 4))}, ValueError, "gas.n_H: .*gas={"),
        ({"n_H": {1}}, TypeError, "gas.n_H: .*set"),
    ],
)
def test_mistakes_name_their_key(gas, error, words):
    with pytest.raises(error, match=words):
        photism.Simulation(box(gas=gas))


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(UserWarning, match="physics.fluxes: it has no effect") as caught:
        photism.Simulation(box(physics={"hydro": False, "fluxes": "f32"}))
    assert caught[0].filename == __file__


def test_arrays_are_set_by_x_y_z_in_any_units():
    sim = photism.Simulation(box())
    x, y, z = (axis / PC for axis in sim.coordinates)
    sim["n_H"] = (1 + x + 2 * y + 3 * z) * 1e6 / u.m**3
    sim["velocity_y"] = unyt.unyt_array(x, "km/s")
    sim["z_dust"] = y
    assert sim["density"][5, 0, 1] == pytest.approx((1 + 5.5 / 6 + 0.2 + 1.125) * 1.4 * 1.6735575e-24)
    np.testing.assert_allclose(sim["velocity_y"], 1e5 * x)
    np.testing.assert_allclose(sim["z_dust"], y)
    np.testing.assert_allclose(sim["z_gas"], 1)
    np.testing.assert_allclose(sim["temperature"], 1000)
    assert sim.history["mass_Msun"] == pytest.approx([sim["density"].mean() * PC**3 / 1.98841e33], rel=1e-3)


def test_arrays_at_the_start_are_those_of_a_file(tmp_path):
    n_h = np.geomspace(0.1, 1000, 120).reshape(6, 5, 4)
    with h5py.File(tmp_path / "gas.h5", "w") as file:
        file["n_H"] = n_h
    sim = photism.Simulation(box(gas={}), gas={"n_H": n_h})
    assert same(sim, photism.Simulation(box(gas={"file": tmp_path / "gas.h5"})))
    assert sim["temperature"][0, 0, 0] > 5000 and sim["temperature"][-1, -1, -1] < 50
    sim.save(tmp_path / "run")
    assert same(sim, photism.Simulation.load(tmp_path / "run"))


def spoilt(value):
    values = np.ones((6, 5, 4))
    values[3, 2, 1] = value
    return values


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("n_H", np.ones((4, 5, 6)), "transpose"),
        ("n_H", np.ones(4), "shape"),
        ("n_H", spoilt(-1), r"\[3, 2, 1\]"),
        ("temperature", spoilt(np.nan), "NaN"),
        ("z_gas", spoilt(np.inf), "inf"),
        ("magnetic_field_x", spoilt(np.nan), "NaN"),
        ("density", np.ones((6, 5, 4)) * u.K, "units"),
        ("temprature", 10, "did you mean `temperature`"),
    ],
)
def test_a_bad_array_changes_nothing(name, values, words):
    sim, untouched = photism.Simulation(box()), photism.Simulation(box())
    sim.step()
    with pytest.raises(ValueError, match=words):
        sim[name] = values
    sim.step()
    untouched.step(2)
    assert same(sim, untouched) and sim.time == untouched.time


def test_a_magnetic_field_is_set_one_component_at_a_time(tmp_path):
    sim = adiabatic((32, 32, 1), "1 pc")
    phase = 2 * np.pi * (sim.coordinates.x + sim.coordinates.y) / PC
    sim["magnetic_field_x"] = np.sin(phase) * u.uG
    with pytest.raises(ValueError, match="divergence"):
        sim.step()
    assert "magnetic_field_x" not in sim and sim.steps == 0

    sim["magnetic_field_x"] = np.sin(phase) * u.uG
    sim["magnetic_field_y"] = -1e-6 * np.sin(phase)[:, :, 0]
    np.testing.assert_allclose(sim["magnetic_field_y"], -1e-6 * np.sin(phase), atol=1e-8)
    np.testing.assert_allclose(sim["temperature"], 1000)
    sim.step(5)
    sim.save(tmp_path / "run")
    loaded = photism.Simulation.load(tmp_path / "run")
    loaded.step()
    sim.step()
    assert same(sim, loaded) and sim.history["div_B"].max() < 1e-12


def test_reading_a_field_copies_nothing_in_python():
    sim = adiabatic((64, 64, 8))
    tracemalloc.start()
    density = sim["density"]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < density.nbytes / 10
    with pytest.raises(KeyError, match="did you mean `density`"):
        sim["densty"]


def test_callbacks_come_on_time(capsys):
    sim, times = adiabatic(side="1 pc"), []
    sim.run("1 Myr", callback=lambda sim: times.append(sim.time / MYR), every=0.3 * u.Myr, progress=True)
    assert times == pytest.approx([0.3, 0.6, 0.9, 1.0])
    assert "100%" in capsys.readouterr().err
    steps = [sim.steps]
    sim.run("2 Myr", callback=lambda sim: steps.append(sim.steps))
    assert len(steps) > 3 and steps == list(range(steps[0], sim.steps + 1))
    for arguments, words in [((), "no time.end"), (("1 Myr",), "already"), (("3 pc",), "until")]:
        with pytest.raises(ValueError, match=words):
            sim.run(*arguments)


def test_ctrl_c_leaves_the_state_whole_and_other_threads_run():
    def blast():
        sim = adiabatic((32, 32, 1), "1 pc")
        sim["temperature"] = np.where(sim.coordinates.x < 0.2 * PC, 1e4, 100)
        return sim

    sim, other = blast(), blast()
    # A shell's background job ignores Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        sim.step(10**9)
    assert len(sim.history["step"]) == sim.steps + 1 > 1
    sim.step()
    other.step(sim.steps)
    assert same(sim, other)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_step():
    sim = adiabatic()
    sim.step()
    child = multiprocessing.get_context("fork").Process(target=sim.step, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_own_cooling_follows_its_closed_form_and_is_counted():
    sim = adiabatic()
    sim["n_H"] = np.array([2, 2])
    # dT/dt = -sqrt(T) / tau, by way of a power per volume.
    sim.heating = lambda n_H, T: -n_H * HEAT_CAPACITY * np.sqrt(T) / (0.1 * MYR) * u.erg / u.s / u.cm**3
    sim.run("4 Myr")
    np.testing.assert_allclose(sim["temperature"], (np.sqrt(1000) - 20) ** 2, rtol=3e-3)
    energy = sim.history["energy_erg"]
    np.testing.assert_allclose(sim.history["own_heating_erg"], energy - energy[0], atol=1e-12 * energy[0])


def test_own_heating_knows_the_place_and_the_time():
    sim = photism.Simulation(box((2, 3, 1), physics={"thermal": "adiabatic", "hydro": False}))
    with pytest.warns(UserWarning, match="time.max_dt"):
        sim.heating = np.vectorize(lambda y, time: 1e-26 * y / PC * time / MYR)
    sim.run("2 Myr")
    np.testing.assert_allclose(sim["temperature"], 1000 + 2e-26 * MYR * sim.coordinates.y / PC / HEAT_CAPACITY)


def test_a_run_with_own_heating_resumes_only_with_it(tmp_path):
    def heating(T):
        return 1e-25 * 100 / T

    sim = photism.Simulation(box(gas={"n_H": 30}))
    sim.heating = heating
    sim.step(3)
    sim.save(tmp_path / "run")
    loaded, twin = photism.Simulation.load(tmp_path / "run"), sim.copy()
    with pytest.raises(ValueError, match="set its `heating` again"):
        loaded.step()
    loaded.heating = heating
    for one in [sim, loaded, twin]:
        one.step(3)
    assert same(sim, loaded) and same(sim, twin) and same(sim.history, loaded.history)


def test_mistakes_of_a_heating_function():
    sim = adiabatic()
    for function, error, words in [
        (lambda temp: 0, ValueError, "temp names no field"),
        (lambda: np.ones(5), ValueError, "shape"),
        (lambda: np.nan, ValueError, "NaN in the cell"),
        (lambda: None, TypeError, "must return"),
        (lambda: sim.time, RuntimeError, "busy"),
    ]:
        with pytest.raises(error, match=words):
            sim.heating = function
    sim.step()
    start = sim.time
    with pytest.warns(UserWarning):
        sim.heating = lambda time: 0.0 if time == start else 1 / 0
    with pytest.raises(ZeroDivisionError):
        sim.step()
    with pytest.raises(RuntimeError, match="half advanced"):
        sim.step()


def test_observing_a_simulation_is_observing_its_snapshot(lit, shell, tmp_path):
    sim = photism.Simulation(lit)
    sim.step(3)
    sim.save(tmp_path / "run")
    options = "--axis x --velocities=-5km/s,7km/s --channels 6 --beam 5arcmin"
    shell(f'"$PHOTISM" observe run/snapshot_0000.h5 --tracer CII158 {options} --out command.fits')
    for source in [sim, tmp_path / "run/snapshot_0000.h5"]:
        seen = photism.observe(
            source, "CII158", axis="x", velocities=[-5, 7] * u.km / u.s, channels=6, beam=5 * u.arcmin
        )
        with fits.open(tmp_path / "command.fits") as file:
            assert list(seen) == [image.name for image in file] and seen.data.max() > 0
            for image in file:
                np.testing.assert_allclose(seen[image.name], image.data, rtol=1e-6)
        np.testing.assert_allclose(seen.velocities, [-4, -2, 0, 2, 4, 6], atol=1e-12)

    measure = photism.observe(sim, "DM", out=tmp_path / "dm.fits", plot=tmp_path / "dm.png")
    np.testing.assert_allclose(measure.data, (sim["n_H"] * sim["x_e"]).sum(axis=2)[::-1].T, rtol=1e-5)
    assert measure.extent == pytest.approx((6, -6, -5, 5)) and (tmp_path / "dm.png").exists()
    assert np.array_equal(fits.getdata(tmp_path / "dm.fits"), measure.data)
    with pytest.raises(ValueError, match="for beam: it must be a positive angle"):
        photism.observe(sim, "DM", beam=3 * u.K)


def test_postprocessing_is_that_of_the_command(shell, tmp_path):
    (tmp_path / "case.toml").write_text("""
        grid = { cells = [16, 16, 16], min = ["-4 pc", "-4 pc", "-4 pc"], max = ["4 pc", "4 pc", "4 pc"] }
        gas = { n_H = 100 }
        background = { transfer = "six-ray" }
        source = [{ position = ["0 pc", "0 pc", "0 pc"], Q = 1e49 }]
    """)
    shell('"$PHOTISM" postprocess case.toml --out steady')
    steady = photism.postprocess(tmp_path / "case.toml")
    assert same(steady, fields_of(tmp_path / "steady/snapshot_0000.h5"))
    sim = photism.Simulation(tmp_path / "case.toml")
    assert photism.postprocess(sim)["x_HII"].mean() == pytest.approx(steady["x_HII"].mean(), rel=1e-3)
    assert sim["x_HII"].max() < 0.01 < steady["x_HII"].mean()


def test_importing_needs_only_numpy():
    script = "import json, sys, numpy; before = set(sys.modules); import photism; "
    script += "print(json.dumps([name.partition('.')[0] for name in set(sys.modules) - before]))"
    imported = set(json.loads(subprocess.check_output([sys.executable, "-c", script])))
    assert imported - sys.stdlib_module_names <= {"numpy", "photism"}


def test_the_tutorial_runs(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[2] / "docs/tutorial.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert 5 < fits.getdata(tmp_path / "co.fits").max() < 100
