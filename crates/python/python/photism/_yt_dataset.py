"""A frontend of yt for Photism's grid and stars. Importing this imports yt."""

import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from yt.data_objects.index_subobjects.grid_patch import AMRGridPatch
from yt.data_objects.static_output import Dataset
from yt.data_objects.time_series import DatasetSeries
from yt.geometry.grid_geometry_handler import GridIndex
from yt.utilities.io_handler import BaseIOHandler

from ._convert import Floats
from ._to_yt import Contents, boundaries, snapshot_contents
from ._yt_fields import GAMMA, STAR_FIELDS, STARS, STORED, PhotismFields

_Field = tuple[str, str]


class PhotismGrid(AMRGridPatch):  # type: ignore[misc]
    """A block."""

    _id_offset = 0

    def __init__(self, number: int, index: "PhotismIndex") -> None:
        super().__init__(number, filename=None, index=index)
        self.Parent = None
        self.Children: list[PhotismGrid] = []
        self.Level = 0


class PhotismIndex(GridIndex):  # type: ignore[misc]
    """The blocks, and the stars in each."""

    grid = PhotismGrid

    def __init__(self, ds: "PhotismDataset", dataset_type: str) -> None:
        self.dataset_type = dataset_type
        self.contents = ds.contents
        super().__init__(ds, dataset_type)

    def _detect_output_fields(self) -> None:
        self.field_list = [(STORED, name) for name in self.contents.units]
        self.field_list += [(kind, name) for kind in self.ds.particle_types_raw for name in STAR_FIELDS]

    def _count_grids(self) -> None:
        self.num_grids = len(self.contents.origins)

    def _parse_index(self) -> None:
        contents, cells = self.contents, self.ds.domain_dimensions
        faces = [np.linspace(low, high, count + 1) for (low, high), count in zip(contents.bounds, cells, strict=True)]
        left, right = (
            np.column_stack([faces[axis][corners[:, axis]] for axis in range(3)])
            for corners in (contents.origins, contents.origins + contents.shapes)
        )
        self.grid_left_edge[:], self.grid_right_edge[:], self.grid_dimensions[:] = left, right, contents.shapes
        self.grids = np.empty(self.num_grids, dtype=object)
        for number in range(self.num_grids):
            self.grids[number] = PhotismGrid(number, self)
        self.max_level = 0

        self.stars = {name: contents.stars[array] for name, (array, _) in STAR_FIELDS.items() if array}
        self.stars["creation_time"] = contents.time - self.stars["age"]
        names = [f"particle_position_{axis}" for axis in "xyz"]
        for name, (low, high) in zip(names, contents.bounds, strict=True):
            # yt leaves out what lies on an upper face.
            self.stars[name] = self.stars[name].clip(low, high - 1e-14 * max(abs(low), abs(high)))
        self.positions = np.column_stack([self.stars[name] for name in names])
        self.stars_in = [
            np.flatnonzero(((low <= self.positions) & (self.positions < high)).all(axis=1))
            for low, high in zip(left, right, strict=True)
        ]
        self.grid_particle_count[:, 0] = [len(stars) for stars in self.stars_in]

    def _populate_grid_objects(self) -> None:
        for grid in self.grids:
            grid._prepare_grid()
            grid._setup_dx()


class PhotismReader(BaseIOHandler):  # type: ignore[misc]
    """Hands yt the blocks and stars that it asks for."""

    _dataset_type = "photism"

    def _read_fluid_selection(
        self, chunks: Iterable[Any], selector: Any, fields: list[_Field], size: int
    ) -> dict[_Field, Floats]:
        selected, filled = {field: np.empty(size) for field in fields}, 0
        for grid in (grid for chunk in chunks for grid in chunk.objs):
            arrays = self.ds.contents.read(grid.id, [name for _, name in fields])
            for field, array in zip(fields, arrays, strict=True):
                grid.select(selector, array, selected[field], filled)
            filled += grid.count(selector)
        return selected

    def _stars(self, chunks: Iterable[Any]) -> Any:
        stars_in = self.ds.index.stars_in
        return np.concatenate([np.empty(0, np.intp), *(stars_in[grid.id] for chunk in chunks for grid in chunk.objs)])

    def _read_particle_coords(self, chunks: Iterable[Any], ptf: Any) -> Iterator[tuple[str, Any, float]]:
        yield STARS, tuple(self.ds.index.positions[self._stars(chunks)].T.copy()), 0.0

    def _read_particle_fields(
        self, chunks: Iterable[Any], ptf: Mapping[str, list[str]], selector: Any
    ) -> Iterator[tuple[_Field, Floats]]:
        stars = self._stars(chunks)
        inside = selector.select_points(*self.ds.index.positions[stars].T.copy(), 0.0) if stars.size else None
        if inside is not None:
            for name in dict.fromkeys(ptf[STARS]):
                yield (STARS, name), self.ds.index.stars[name][stars[inside]]


class PhotismDataset(Dataset):  # type: ignore[misc]
    """A state of a simulation. Its `parameters` are the tables of the resolved case."""

    _index_class = PhotismIndex
    _field_info_class = PhotismFields
    fluid_types = ("gas", "deposit", "index", STORED)

    def __new__(cls, source: Contents | str) -> Any:
        """Passes by yt's cache, which goes by file names, and would give a snapshot that a run has since replaced."""
        return object.__new__(cls)

    def __init__(self, source: Contents | str) -> None:
        # A series, and what yt unpickles, come by their paths.
        self.contents = contents = source if isinstance(source, Contents) else snapshot_contents(Path(source))
        # The type is there before the first star forms, so that one script serves a whole run.
        self.particle_types = self.particle_types_raw = (STARS,) if {"star", "stars"} & contents.case.keys() else ()
        self.unique_identifier = uuid.uuid4().hex
        super().__init__(contents.name, "photism")
        self.storage_filename = None

    @classmethod
    def _is_valid(cls, filename: str, *args: Any, **kwargs: Any) -> bool:
        # What yt.load gives must not depend on whether this module has been imported.
        return False

    def _set_code_unit_attributes(self) -> None:
        for name, unit in [("length", "cm"), ("mass", "g"), ("time", "s"), ("velocity", "cm/s"), ("magnetic", "gauss")]:
            setattr(self, f"{name}_unit", self.quan(1.0, unit))

    def _parse_parameter_file(self) -> None:
        contents = self.contents
        self.parameters.update(contents.case)
        self.field_units.update({(STORED, name): unit for name, unit in contents.units.items()})
        self.domain_left_edge, self.domain_right_edge = contents.bounds.T.copy()
        self.domain_dimensions = (contents.origins + contents.shapes).max(axis=0)
        # An axis of one cell keeps its length, so that masses are those of the history.
        self.dimensionality = 3
        self._periodicity = tuple(boundaries(contents.case)[f"{axis}_min"] == "periodic" for axis in "xyz")
        self.current_time = contents.time
        self.gamma = GAMMA
        self.refine_by = 2
        self.cosmological_simulation = 0
        self.current_redshift = self.omega_lambda = self.omega_matter = self.hubble_constant = 0.0

    def __str__(self) -> str:
        return Path(self.contents.name).stem


class PhotismSeries(DatasetSeries):  # type: ignore[misc]
    """The snapshots of a run."""

    _dataset_cls = PhotismDataset

    def __getitem__(self, key: int | slice) -> Any:
        # yt's own slice is a series that reads with yt.load.
        if isinstance(key, slice):
            return PhotismSeries(self.outputs[key], parallel=self.parallel)
        return super().__getitem__(key)
