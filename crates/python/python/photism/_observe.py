"""Synthetic observations."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _cases, _native, _remarks
from ._convert import Floats
from ._simulation import Simulation

_PC = _native.unit_ratio("pc", "cm")
_KM = _native.unit_ratio("km", "cm")


@dataclass(frozen=True, eq=False)
class Observation(Mapping[str, NDArray[np.float32]]):
    """The images of `photism observe` by their names, as its FITS file has them.

    A line has the cubes `T_B` and `TAU`, indexed [channel, row, column], and the map `MOMENT0`. Polarized dust has `I`,
    `Q` and `U`. North is up and east on the left in ``imshow(image, origin="lower", extent=observation.extent)``.
    """

    _images: dict[str, NDArray[np.float32]]
    units: dict[str, str]
    """Of each image."""
    extent: tuple[float, float, float, float]
    """The left, right, lower and upper edge, in pc to the east and north of the centre."""
    velocities: Floats | None
    """The centres of a cube's channels, km/s."""
    frequency: float | None
    """A line's at rest, or that of free-free emission or dust, Hz."""

    @property
    def data(self) -> NDArray[np.float32]:
        """The first image: a line's cube of brightness temperatures, or the map."""
        return next(iter(self._images.values()))

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        if name not in self._images:
            raise KeyError(f"there is no image {name!r}, only {', '.join(self)}")
        return self._images[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._images)

    def __len__(self) -> int:
        return len(self._images)

    def __repr__(self) -> str:
        return f"<photism.Observation of {', '.join(f'{name} {image.shape}' for name, image in self.items())}>"


def observe(
    source: Simulation | str | PathLike[str],
    tracer: str,
    *,
    axis: Literal["x", "y", "z"] | None = None,
    direction: Any = None,
    pixels: int | None = None,
    distance: Any = None,
    beam: Any = None,
    velocities: Any = None,
    channels: int | None = None,
    turbulence: Any = None,
    frequency: Any = None,
    out: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    threads: int | None = None,
) -> Observation:
    """A cube of a line, or a map, as a telescope would see a simulation or a snapshot.

    Quantities are text such as "2 pc", or those of astropy or unyt.

    Parameters
    ----------
    source
        A simulation, or the path of a snapshot.
    tracer
        A cube: "HI", "CO1-0", "CO2-1", "CO3-2", "CII158", "CI609", "CI370", "OI63" or "OI145"; or a map: "Halpha",
        "free-free", "dust", "DM" or "RM".
    axis, direction
        Looks along this axis from its low end, by default z; or along this vector.
    pixels
        Along the longer side; by default a pixel is as large as a cell.
    distance
        Turns lengths into angles; by default 1 kpc.
    beam
        The full width at half maximum of a Gaussian, as an angle or a length.
    velocities, channels
        The two outer edges of a cube, by default -20 and 20 km/s; and its channels, by default 100.
    turbulence
        A line's Doppler parameter from motions within a cell; by default 1 km/s times the root of a cell's size in pc.
    frequency
        Of free-free emission or dust; by default 1.4 or 353 GHz.
    out, plot
        Also writes this FITS file, and this PNG, SVG or PDF picture.
    threads
        By default, one for each core.
    """
    given = dict(locals())
    del given["source"]
    if isinstance(plot, bool):
        raise TypeError("plot is the path of the picture")
    options = _cases.plain("", given)
    flags = [
        f"--{name}={','.join(map(str, value)) if isinstance(value, list) else value}" for name, value in options.items()
    ]
    try:
        with _remarks.passed_on():
            if isinstance(source, Simulation):
                seen = source._whole().observe(flags)
            else:
                seen = _native.observe_snapshot(Path(source), flags)
    except ValueError as error:
        raise ValueError(re.sub(r"'--(\w+) [^']*'", r"\1", str(error))) from None

    columns, rows = seen["pixels"]
    width, height = (side / _PC for side in seen["size"])
    return Observation(
        {
            name: values.reshape((-1, rows, columns) if is_cube else (rows, columns))
            for name, _, is_cube, values in seen["images"]
        },
        units={name: unit for name, unit, _, _ in seen["images"]},
        extent=(width / 2, -width / 2, -height / 2, height / 2),
        velocities=None if seen["velocities"] is None else np.array(seen["velocities"]) / _KM,
        frequency=seen["frequency"],
    )
