"""Synthetic observations in astropy and spectral-cube, where any warning is an error."""

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from spectral_cube import SpectralCube

CASE = """
grid = { cells = [16, 12, 4], min = ["0 pc", "0 pc", "0 pc"], max = ["8 pc", "6 pc", "2 pc"] }
time = { end = "1 yr", max_steps = 1 }
output = { snapshots = 1 }
background = { chi = 0 }
[gas]
n_H = 1
T = 20
x_H2 = 0.45
velocity = ["-2 km/s", "0 km/s", "3 km/s"]
magnetic_field = ["1 uG", "2 uG", "3 uG"]
[[region]]
shape = "box"
min = ["6 pc", "4 pc", "0 pc"]
max = ["6.5 pc", "4.5 pc", "2 pc"]
n_H = 1000
"""
Observe = Callable[[str], Path]


@pytest.fixture
def observe(shell: Callable[[str], str], tmp_path: Path) -> Iterator[Observe]:
    (tmp_path / "case.toml").write_text(CASE)
    shell('"$PHOTISM" run case.toml --out "Zoë\'s run"')

    def run(options: str) -> Path:
        shell(f'"$PHOTISM" observe Zo*/snapshot_0000.h5 --out a.fits --tracer {options}')
        return tmp_path / "a.fits"

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield run


@pytest.mark.parametrize(
    ("options", "gigahertz", "velocity"),
    [("CO1-0", 115.2712, 3), ("HI --axis x", 1.420406, -2), ("CII158 --direction=-3,0,-4", 1900.537, -1.2)],
)
def test_a_cube_has_its_velocities(observe: Observe, options: str, gigahertz: float, velocity: float) -> None:
    with fits.open(observe(f"{options} --velocities=-7km/s,9km/s --channels 64 --beam 4arcmin")) as images:
        cube = SpectralCube.read(images).with_spectral_unit(u.km / u.s)
        assert cube.unit == u.K
        assert cube.beam.major.to_value(u.arcmin) == pytest.approx(4)
        np.testing.assert_allclose(cube.spectral_axis.value, np.linspace(-6.875, 8.875, 64), atol=1e-9)
        spectrum = cube.unmasked_data[:].value.sum(axis=(1, 2))
        assert np.average(cube.spectral_axis.value, weights=spectrum) == pytest.approx(velocity, abs=1e-3)
        frequencies = cube.with_spectral_unit(u.GHz).spectral_axis.value
        assert np.average(frequencies, weights=spectrum) == pytest.approx(gigahertz * (1 - velocity / 299792.458))
        moment = images["MOMENT0"].data * u.Unit(images["MOMENT0"].header["BUNIT"])
        assert u.allclose(cube.moment0().quantity, moment, rtol=1e-5, atol=1e-9 * moment.max())
        assert SpectralCube.read(images, hdu="TAU").shape == cube.shape


def test_a_cube_opens_by_its_name(observe: Observe) -> None:
    assert SpectralCube.read(observe("HI")).shape == (100, 12, 16)


@pytest.mark.parametrize(
    ("tracer", "units"),
    [
        ("CO1-0", ["K", "", "K km/s"]),
        ("Halpha", ["R"]),
        ("free-free", ["K"]),
        ("dust", ["MJy/sr"] * 3),
        ("DM", ["pc/cm3"]),
        ("RM", ["rad/m2"]),
    ],
)
def test_each_image_has_its_unit_and_its_place_on_the_sky(observe: Observe, tracer: str, units: list[str]) -> None:
    with fits.open(observe(f"{tracer} --distance 500pc")) as images:
        images.verify("exception")
        assert images[0].header["OBJECT"] == "Zo?'s run/snapshot_0000.h5"
        for image, unit in zip(images, units, strict=True):
            assert u.Unit(image.header["BUNIT"], format="fits") == u.Unit(unit)
            row, column = np.unravel_index(abs(image.data).argmax(), image.shape)[-2:]
            place = WCS(image.header).celestial.pixel_to_world(column, row)
            # The clump lies 2.25 pc along x from the centre, which is east, and 1.25 pc along y, which is north.
            assert [place.l.rad - np.pi, place.b.rad] == pytest.approx([2.25 / 500, 1.25 / 500], rel=1e-4)
