"""Whatever yt reads, as the gas of a simulation."""

import itertools
import operator
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _cases, _resample
from ._convert import Floats
from ._resample import Sums
from ._to_yt import boundaries, is_own, load, require

if TYPE_CHECKING:
    from ._simulation import Simulation
    from ._yt_gas import Gas

# A quadratic spline of this half width, in radii of SPH's cubic kernel, has that kernel's variance.
_HALF_WIDTH = 3 * 0.075**0.5
# Edges from single precision, or from another parsec, may miss the domain's by this share of its width.
_SLACK = 1e-6
# The arrays that a thermal model sets itself.
_NOT_TAKEN = {
    "isothermal": ["temperature", "pressure", "x_e"],
    "two-temperature": ["temperature", "pressure", "x_e", "x_H2"],
}


@dataclass(frozen=True)
class _Box:
    """The new grid, in the dataset's units of length."""

    left: Floats
    right: Floats
    cells: tuple[int, int, int]

    def place(self, axis: int, positions: Any) -> Floats:
        """In cells from the corner. What is within rounding of a face is on it, so that nothing leaks across."""
        left, right = self.left[axis], self.right[axis]
        per_length = self.cells[axis] / (right - left)
        places = (np.asarray(positions, dtype=np.float64) - left) * per_length
        rounding = 8 * np.finfo(np.float64).eps * max(abs(left), abs(right)) * per_length
        return np.asarray(np.where(abs(places - places.round()) <= rounding, places.round(), places))


def _code_lengths(lengths: Any) -> Floats:
    return np.asarray(lengths.astype(np.float64).to("code_length"))


def _domain(ds: Any) -> tuple[Floats, Floats]:
    return _code_lengths(ds.domain_left_edge), _code_lengths(ds.domain_right_edge)


def _centimetres(ds: Any) -> float:
    """In the dataset's unit of length."""
    return float(ds.quan(1.0, "code_length").to("cm"))


def _dataset(source: Any) -> Any:
    """Opens a path, and opens anew a snapshot that yt.load has read without its case."""
    yt = require("yt")
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        source = load(path) if is_own(path) else yt.load(path)
    if not isinstance(source, yt.data_objects.static_output.Dataset):
        raise TypeError(f"from_yt takes one dataset of yt, or its path, and not a {type(source).__name__}")
    if source.dataset_type == "grid_data_format" and is_own(Path(source.parameter_filename)):
        source = load(source.parameter_filename)
    if source.geometry != "cartesian" or tuple(source.coordinates.axis_order) != ("x", "y", "z"):
        axes = ", ".join(source.coordinates.axis_order)
        raise ValueError(f"{source} is {source.geometry} with the axes {axes}, but Photism needs Cartesian x, y, z")
    return source


def _corner(ds: Any, name: str, given: Any, default: Floats) -> Floats:
    """Three lengths with units, or in the dataset's own."""

    def length(value: Any) -> float:
        if isinstance(value, str):
            return _cases.in_unit(value, "cm") / _centimetres(ds)
        if hasattr(value, "unit"):
            value = ds.quan(value.to_value("cm"), "cm")
        return float(ds.quan(float(value), str(value.units)).to("code_length") if hasattr(value, "units") else value)

    if given is None:
        return default
    try:
        x, y, z = map(length, given)
    except Exception as cause:  # Each library of units has errors of its own.
        raise ValueError(f"{name} must be three lengths, and not {given!r}: {cause}") from cause
    corner = np.array([x, y, z])
    return np.where(abs(corner - default) <= _SLACK * _code_lengths(ds.domain_width), default, corner)


def _box(ds: Any, cells: Sequence[int], left_edge: Any, right_edge: Any) -> _Box:
    try:
        nx, ny, nz = map(operator.index, cells)
    except (TypeError, ValueError):
        nx = ny = nz = 0
    if min(nx, ny, nz) < 1:
        raise ValueError(f"cells must be three positive counts, and not {cells!r}")
    low, high = _domain(ds)
    left, right = _corner(ds, "left_edge", left_edge, low), _corner(ds, "right_edge", right_edge, high)
    if not ((low <= left) & (left < right) & (right <= high)).all():
        raise ValueError(
            f"left_edge and right_edge must span a box inside the domain, but it is {left} to {right} "
            f"and the domain {low} to {high}, in code_length"
        )
    return _Box(left, right, (nx, ny, nz))


def _add_patches(ds: Any, gas: "Gas", box: _Box, sums: Sums) -> None:
    """A block at a time, without the cells that finer ones cover."""
    low, high = _domain(ds)
    left, right = (_code_lengths(edges).copy() for edges in (ds.index.grid_left_edge, ds.index.grid_right_edge))
    left[:, ds.dimensionality :], right[:, ds.dimensionality :] = low[ds.dimensionality :], high[ds.dimensionality :]
    for number in np.flatnonzero(((left < box.right) & (right > box.left)).all(axis=1)):
        grid, faces = ds.index.grids[number], []
        for axis, count in enumerate(grid.ActiveDimensions):
            widths = np.asarray(grid.cell_widths[axis]) if hasattr(grid, "cell_widths") else np.ones(count)
            share = np.append(0.0, widths.cumsum())
            share /= share[-1]
            faces.append(box.place(axis, left[number, axis] * (1 - share) + right[number, axis] * share))
        is_finest = np.asarray(grid.child_mask, dtype=bool)
        if is_finest.any():
            amounts = gas.amounts(grid, 1.0)
            if not is_finest.all():
                amounts = {name: np.where(is_finest, values, 0.0) for name, values in amounts.items()}
            sums.add_patch(faces, amounts)
        grid.clear_data()


def _add_octree(ds: Any, gas: "Gas", box: _Box, sums: Sums) -> None:
    """The leaves, a file at a time."""
    domain = np.column_stack(_domain(ds))
    # yt selects cells by their centres.
    margin = (domain[:, 1] - domain[:, 0]) / ds.domain_dimensions
    region = ds.box(np.maximum(box.left - margin, domain[:, 0]), np.minimum(box.right + margin, domain[:, 1]))
    for chunk in region.chunks([], "io"):
        low, high = [], []
        for axis, name in enumerate("xyz"):
            centre, width = (_code_lengths(chunk["index", field]) for field in (name, f"d{name}"))
            if axis >= ds.dimensionality:
                centre, width = np.full_like(centre, domain[axis].mean()), np.full_like(centre, np.ptp(domain[axis]))
            low.append(box.place(axis, centre - width / 2))
            high.append(box.place(axis, centre + width / 2))
        if low[0].size:
            sums.add_boxes(low, high, [_resample.length] * 3, gas.amounts(chunk, 1.0))


def _images(
    ds: Any, box: _Box, axis: int, centre: Floats, half_width: Floats
) -> list[tuple[Floats, Floats, _resample.Weight]]:
    """Particles' extents and weights along an axis: their own, and those of periodic images that reach the box."""
    start, end = box.place(axis, [edge[axis] for edge in _domain(ds)])
    period = end - start
    if axis >= ds.dimensionality:
        return [(np.full_like(centre, start), np.full_like(centre, end), lambda _, low, high: (high - low) / period)]
    half_width = half_width.clip(1e-6, period)
    if not ds.periodicity[axis]:
        centre = centre.clip(start, end)
        low, high = centre - half_width, centre + half_width
        return [(low, high, _resample.bell(low, high, (start, end)))]
    centre = start + (centre - start) % period
    extents = [(centre + shift - half_width, centre + shift + half_width) for shift in (-period, 0, period)]
    return [
        (low, high, _resample.bell(low, high, (-np.inf, np.inf)))
        for low, high in extents
        if ((high > 0) & (low < box.cells[axis])).any()
    ]


def _add_particles(ds: Any, gas: "Gas", box: _Box, sums: Sums) -> None:
    """A file at a time. Without a smoothing length, a particle is a spline three cells wide."""
    spacing = (box.right - box.left) / box.cells
    smoothing = gas.find("smoothing_length")
    for chunk in ds.all_data().chunks([], "io"):
        positions = _code_lengths(chunk[gas.particle_type, "particle_position"])
        if not positions.size:
            continue
        radii = _HALF_WIDTH * _code_lengths(chunk[smoothing]) if smoothing else None
        amounts, images = gas.amounts(chunk, float(np.prod(spacing * _centimetres(ds)))), []
        for axis in range(3):
            half_width = np.full(len(positions), 1.5) if radii is None else radii / spacing[axis]
            images.append(_images(ds, box, axis, box.place(axis, positions[:, axis]), half_width))
        for image in itertools.product(*images):
            low, high, weights = zip(*image, strict=True)
            sums.add_boxes(low, high, weights, amounts)


def _fill_voids(sums: dict[str, Floats], floor: float) -> list[str]:
    """Raises cells that particles leave below a density, with gas at rest that is otherwise like the mean."""
    from ._yt_gas import MAGNETIC_FIELD, VELOCITY

    mass = sums["density"].sum()
    added = (floor - sums["density"]).clip(min=0)
    if not added.any():
        return []
    for name, array in sums.items():
        if name not in ("volume", *VELOCITY, *MAGNETIC_FIELD):
            array += added * (array.sum() / mass)
    voids = f"particles leave {np.count_nonzero(added)} of {added.size} cells below physics.density_floor"
    return [f"{voids}; raising them adds {added.sum() / mass:.2g} of the mass"]


def _density_floor(tables: Mapping[str, Any]) -> float:
    """H nuclei per cm^3."""
    floor = tables.get("physics", {}).get("density_floor", 1e-6)
    if isinstance(floor, str):
        return _cases.in_unit(floor, "cm^-3")
    return float(floor.to_value("cm**-3") if hasattr(floor, "to_value") else floor)


def _sums(ds: Any, gas: "Gas", box: _Box, floor: float) -> dict[str, Floats]:
    from yt.geometry.grid_geometry_handler import GridIndex
    from yt.geometry.oct_geometry_handler import OctreeIndex

    sums = Sums(box.cells)
    if gas.particle_type:
        _add_particles(ds, gas, box, sums)
    elif isinstance(ds.index, GridIndex):
        _add_patches(ds, gas, box, sums)
    elif isinstance(ds.index, OctreeIndex):
        _add_octree(ds, gas, box, sums)
    else:
        raise ValueError(f"{ds} is a mesh of another kind than blocks, an octree or particles")
    if "density" not in sums.arrays or not sums.arrays["density"].any():
        raise ValueError(f"{ds} has no gas in the box")
    if gas.particle_type:
        gas.doubts += _fill_voids(sums.arrays, floor)
    elif (error := abs(sums.arrays["volume"] - 1)).max() > 0.01:
        cell = tuple(map(int, np.unravel_index(error.argmax(), box.cells)))
        raise ValueError(
            f"the cells of {ds} fill {sums.arrays['volume'][cell]:.3g} of the new cell {cell}; "
            "it may hold ghost zones, or only a part of its domain"
        )
    return sums.arrays


def _own_tables(ds: Any, case: Mapping[str, Any]) -> dict[str, Any]:
    """What the case of one of Photism's datasets says of the nature of its gas."""
    own = ds.contents.case
    thermal = own["physics"]["thermal"]
    tables = {
        "model": own["model"],
        "physics": {"thermal": thermal},
        "gas": {name: own["gas"][name] for name in ("z_gas", "z_dust") if name in own["gas"]},
    }
    if case.get("physics", {}).get("thermal", thermal) == thermal:
        if thermal == "isothermal":
            tables["gas"]["T"] = own["gas"]["T"]
        if thermal == "two-temperature" and "two_temperature" in own:
            tables["two_temperature"] = own["two_temperature"]
    return tables


def _faces(ds: Any, box: _Box, doubts: list[str]) -> dict[str, str]:
    """The dataset's boundaries. A face that the box cuts is open."""
    if hasattr(ds, "contents"):
        faces = boundaries(ds.contents.case)
    elif ds.dataset_type in ("athena", "athena_pp") and "periodicity" not in ds.specified_parameters:
        doubts.append(f"{ds} does not hold its boundaries, so all are open; give case={{'grid': {{'boundary': ...}}}}")
        faces = boundaries({"grid": {}})
    else:
        kinds = ["periodic" if is_periodic else "outflow" for is_periodic in ds.periodicity]
        faces = {f"{axis}_{end}": kind for axis, kind in zip("xyz", kinds, strict=True) for end in ("min", "max")}
    low, high = _domain(ds)
    is_cut = {"min": box.left != low, "max": box.right != high}
    is_whole = ~(is_cut["min"] | is_cut["max"])
    for (axis, name), end in itertools.product(enumerate("xyz"), is_cut):
        face = f"{name}_{end}"
        is_joined = {"periodic": is_whole[axis], "shearing": is_whole[:2].all()}
        if is_cut[end][axis] or not is_joined.get(faces[face], True):
            faces[face] = "outflow"
    return faces


def resample(
    source: Any,
    cells: Sequence[int],
    *,
    case: Mapping[str, Any] | None = None,
    left_edge: Any = None,
    right_edge: Any = None,
    fields: Mapping[str, tuple[str, str] | None] | None = None,
) -> tuple[dict[str, Any], dict[str, Floats], list[str]]:
    """The tables of a case, the arrays of its gas, and warnings. The arguments are those of `from_yt`."""
    ds, case = _dataset(source), {} if case is None else case
    from ._yt_gas import Gas, arrays_of

    if not isinstance(case, Mapping):
        raise TypeError(f"case must be a dict of tables, and not a {type(case).__name__}")
    if taken := [key for key in ("cells", "min", "max") if key in case.get("grid", {})]:
        raise ValueError(f"case: grid.{taken[0]} comes from cells, left_edge and right_edge")
    box = _box(ds, cells, left_edge, right_edge)
    is_photism = hasattr(ds, "contents")
    inherited = _own_tables(ds, case) if is_photism else {}
    tables = inherited | {
        name: inherited[name] | dict(table) if name in inherited else table for name, table in case.items()
    }

    gas = Gas(ds, fields or {}, float(tables.get("model", {}).get("mu_H", 1.4)))
    arrays = arrays_of(_sums(ds, gas, box, _density_floor(tables) * gas.mass_per_h))

    grid = dict(case.get("grid", {}))
    if "boundary" not in grid:
        grid["boundary"] = _faces(ds, box, gas.doubts)
    corners = {
        key: [f"{float(length) * _centimetres(ds)!r} cm" for length in corner]
        for key, corner in [("min", box.left), ("max", box.right)]
    }
    tables["grid"] = {"cells": list(box.cells), **corners, **grid}

    thermal = tables.get("physics", {}).get("thermal")
    if is_photism:
        own = ds.contents.case
        if boundaries(tables)["x_min"] == "shearing" and "shearing_box" in own:
            tables.setdefault("shearing_box", own["shearing_box"])
        if thermal == own["physics"]["thermal"]:
            arrays = {name: array for name, array in arrays.items() if name not in _NOT_TAKEN.get(thermal, [])}
        if ds.contents.stars["id"].size and "star" not in case:
            gas.doubts.append(f"only the gas of {ds} is taken; give its particles as case={{'star': [...]}}")
    has_heat = {"temperature", "pressure"} & arrays.keys() or {"T", "P_over_k"} & tables.get("gas", {}).keys()
    if not has_heat and thermal not in _NOT_TAKEN:
        gas.doubts.append(f"{ds} gives no temperature or pressure, so the gas starts in thermal equilibrium")
    return tables, arrays, gas.doubts


def from_yt(
    ds: Any,
    cells: Sequence[int],
    *,
    case: Mapping[str, Any] | None = None,
    left_edge: Any = None,
    right_edge: Any = None,
    fields: Mapping[str, tuple[str, str] | None] | None = None,
    threads: int | None = None,
) -> "Simulation":
    """A simulation that starts from the gas of one of yt's datasets, resampled so that its mass is conserved.

    So are its momentum, its pressure's integral, its species and its mean magnetic field.

    Parameters
    ----------
    ds
        A Cartesian dataset of blocks, an octree or particles; or its path.
    cells
        Three counts, coarser or finer than the data.
    case
        Further tables of a case file, such as ``{"source": [...], "grid": {"boundary": "outflow"}}``.
    left_edge, right_edge
        The corners of a part of the domain: quantities, strings such as "3 pc", or numbers in the dataset's unit.
    fields
        yt's field for any of Photism's arrays, such as ``{"x_H2": ("athena_pp", "rH2")}``. None leaves one out.
    threads
        At most so many threads; by default, one for each core.
    """
    from ._simulation import Simulation

    tables, arrays, doubts = resample(ds, cells, case=case, left_edge=left_edge, right_edge=right_edge, fields=fields)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return Simulation(tables, arrays, threads=threads)
