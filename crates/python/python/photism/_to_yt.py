"""Snapshots and running simulations as datasets of yt, which is imported only when it is needed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _cases, _native
from ._convert import Floats

if TYPE_CHECKING:
    from ._simulation import Simulation

_FORMAT_VERSION = 1
# Each array of a snapshot's particles: its column in stars.csv, that column's unit, and the cgs one.
STAR_ARRAYS = {
    "id": ("id", "", ""),
    "mass": ("mass_Msun", "Msun", "g"),
    "formed_mass": ("formed_mass_Msun", "Msun", "g"),
    "age": ("age_Myr", "Myr", "s"),
    **{f"position_{axis}": (f"{axis}_pc", "pc", "cm") for axis in "xyz"},
    **{f"velocity_{axis}": (f"v{axis}_kms", "km/s", "cm/s") for axis in "xyz"},
}


@dataclass(frozen=True)
class Contents:
    """What a dataset shows, in cgs, wherever that is kept."""

    name: str
    case: Mapping[str, Any]
    time: float
    bounds: Floats
    """The lower and upper end of each axis."""
    origins: NDArray[np.int64]
    """The first cell of each block."""
    shapes: NDArray[np.int64]
    units: Mapping[str, str]
    """Of every field."""
    read: Callable[[int, list[str]], list[Floats]]
    """Gives some fields of a block, indexed [x, y, z]."""
    stars: Mapping[str, Floats]


def require(package: str) -> Any:
    """The package, which Photism does not install."""
    try:
        return import_module(package)
    except ImportError as cause:
        raise ImportError(f"this needs {package}, which did not import ({cause}); try `pip install yt h5py`") from cause


def boundaries(case: Mapping[str, Any]) -> dict[str, str]:
    """The kind of each of a case's faces, from `x_min` to `z_max`."""
    given = case["grid"].get("boundary", "outflow")
    faces = [f"{axis}_{end}" for axis in "xyz" for end in ("min", "max")]
    return {face: given if isinstance(given, str) else given.get(face, "outflow") for face in faces}


def is_own(path: Path) -> bool:
    """Whether Photism wrote this file."""
    if not path.is_file():
        return False
    with path.open("rb") as start:
        if start.read(4) != b"\x89HDF":
            return False
    with require("h5py").File(path, "r") as file:
        return "photism" in file


def snapshot_contents(path: Path) -> Contents:
    """Reads all but the fields, which stay in the file."""
    if not path.exists():
        raise FileNotFoundError(f"there is no {path}")
    if not is_own(path):
        raise ValueError(f"{path} is not a snapshot of Photism; yt.load opens those of other codes")
    h5py, whole_path = require("h5py"), path.resolve()

    def identity(file: Any) -> bytes:
        return bytes(file["simulation_parameters"].attrs["unique_identifier"])

    def read(block: int, names: list[str]) -> list[Floats]:
        with h5py.File(whole_path, "r") as file:
            if identity(file) != first_identity:
                raise OSError(f"another run has replaced {path}; load it again")
            return [np.asarray(file[f"data/grid_{block:010}/{name}"][()].T, dtype=np.float64) for name in names]

    with h5py.File(path, "r") as file:
        own = file["photism"]
        if (kind := own.attrs["kind"].decode()) != "snapshot":
            raise ValueError(f"{path} is a {kind}, and not a snapshot")
        if (version := own.attrs["format_version"]) > _FORMAT_VERSION:
            raise ValueError(f"{path} has the format {version}, which needs a newer Photism")
        first_identity = identity(file)
        parameters = file["simulation_parameters"].attrs
        stars = file.get("particles", dict.fromkeys(STAR_ARRAYS, ()))
        return Contents(
            name=str(whole_path),
            case=_native.parse_toml(own["case"][()].decode()),
            time=float(parameters["current_time"]),
            bounds=np.column_stack([parameters["domain_left_edge"], parameters["domain_right_edge"]]),
            origins=file["grid_left_index"][()],
            shapes=file["grid_dimensions"][()],
            units={name: field.attrs["field_units"].decode() for name, field in file["field_types"].items()},
            read=read,
            stars={name: np.array(stars[name], dtype=np.float64) for name in STAR_ARRAYS},
        )


def load(path: str | PathLike[str]) -> Any:
    """A snapshot as a dataset of yt, or a run's folder as a time series. It needs yt and h5py.

    Unlike `yt.load`, it knows the gas's particles, and so gives the right number density, molecular weight, sound
    speed and species. Star particles have the type "stars".
    """
    require("yt")
    from ._yt_dataset import PhotismDataset, PhotismSeries

    path = Path(path).expanduser()
    if not path.is_dir():
        return PhotismDataset(str(path))
    snapshots = sorted(path.resolve().glob("snapshot_[0-9][0-9][0-9][0-9].h5"))
    if not snapshots:
        raise FileNotFoundError(f"{path} has no snapshots")
    return PhotismSeries([str(snapshot) for snapshot in snapshots])


def to_yt(simulation: "Simulation") -> Any:
    """A copy of the present state, as `load` would give its snapshot."""
    require("yt")
    from ._yt_dataset import PhotismDataset

    units, columns = dict(simulation.units), simulation.stars
    arrays = {name: np.array(simulation[name], dtype=np.float64) for name in units}
    stars = {
        name: np.asarray(columns[column], dtype=np.float64) * (_cases.in_unit(f"1 {unit}", cgs) if unit else 1.0)
        for name, (column, unit, cgs) in STAR_ARRAYS.items()
    }
    contents = Contents(
        name="simulation",
        case=simulation.case,
        time=simulation.time,
        bounds=np.array(simulation.bounds, dtype=np.float64),
        origins=np.zeros((1, 3), dtype=np.int64),
        shapes=np.array([simulation.cells], dtype=np.int64),
        units=units,
        read=lambda _, names: [arrays[name] for name in names],
        stars=stars,
    )
    return PhotismDataset(contents)
