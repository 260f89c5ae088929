"""Snapshots in yt, and initial gas from h5py."""

import xml.etree.ElementTree as ET

import h5py
import numpy as np
import pandas as pd
import pytest
import yt

CASE = """
grid = { cells = [40, 6, 5], min = ["0 pc", "0 pc", "0 pc"], max = ["20 pc", "3 pc", "2.5 pc"] }
time = { end = "1 Myr", max_steps = 5 }
output = { snapshots = 1 }
gas = { file = "gas.h5", magnetic_field = ["3 uG", "4 uG", "0 uG"], turbulence = { dispersion = "2 km/s" } }
"""
I_X, I_Y, I_Z = np.indices((40, 6, 5))
N_H = (1 + I_X + 100 * I_Y + 1000 * I_Z).astype("int32")
TEMPERATURE = (20.0 + I_X * I_Y).astype("float32")


@pytest.fixture
def run(shell, tmp_path):
    with h5py.File(tmp_path / "gas.h5", "w") as file:
        file["n_H"] = N_H
        file["temperature"] = TEMPERATURE
    (tmp_path / "case.toml").write_text(CASE)
    shell('"$PHOTISM" run case.toml --out o')
    return tmp_path / "o"


def test_arrays_from_h5py_come_back_in_yt_in_their_place(run):
    data = yt.load(run / "snapshot_0000.h5")
    cells = data.covering_grid(0, data.domain_left_edge, data.domain_dimensions)
    np.testing.assert_allclose(cells["gas", "temperature"].to("K"), TEMPERATURE, rtol=1e-9)
    np.testing.assert_allclose(cells["gas", "density"].to("g/cm**3").value / (1.4 * 1.6735575e-24), N_H, rtol=1e-7)


def test_sums_in_yt_agree_with_the_history(run):
    last, cells = pd.read_csv(run / "history.csv").iloc[-1], yt.load(run / "snapshot_0001.h5").all_data()
    particles = cells["gas", "mass"] / (1.4 * 1.6735575e-24 * yt.units.g) * (1.1 + cells["x_e"] - cells["x_H2"])
    sums = {
        "mass_Msun": cells["gas", "mass"].sum().to("Msun"),
        "thermal_erg": (1.5 * particles * yt.units.kb * cells["gas", "temperature"]).sum().to("erg"),
        "kinetic_erg": (cells["gas", "kinetic_energy_density"] * cells["gas", "volume"]).sum().to("erg"),
        "magnetic_erg": (cells["gas", "magnetic_energy_density"] * cells["gas", "volume"]).sum().to("erg"),
    }
    assert {name: float(value) for name, value in sums.items()} == pytest.approx(dict(last[list(sums)]), rel=1e-4)


def test_the_description_for_viewers_names_arrays_of_the_right_shape(run):
    arrays = ET.parse(run / "snapshot_0001.xdmf").findall(".//Attribute/DataItem")
    assert len(arrays) > 20
    for array in arrays:
        name, inside = array.text.split(":")
        with h5py.File(run / name) as file:
            assert file[inside].shape == tuple(map(int, array.get("Dimensions").split()))


def test_a_small_snapshot_opens_in_yt(run, shell):
    small = "--set output.precision=f32 --set output.compress=true --set 'output.fields=[\"density\"]'"
    shell(f'"$PHOTISM" run case.toml --out small {small}')
    masses = [yt.load(out / "snapshot_0001.h5").all_data()["gas", "mass"] for out in (run, run.parent / "small")]
    np.testing.assert_allclose(*masses, rtol=1e-7)
