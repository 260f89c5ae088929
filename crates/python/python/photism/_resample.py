"""Conservative sums of cells and particles on a uniform grid. Positions are in that grid's cells, from its corner."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._convert import Floats

Indices: TypeAlias = NDArray[np.intp]
# The weight, along an axis, of some sources between two positions.
Weight: TypeAlias = Callable[[Indices, Floats, Floats], Floats]

# So many pairs of a source and a cell are held at a time.
_PAIRS = 1 << 19


def length(_: Indices, start: Floats, end: Floats) -> Floats:
    """The weight of a source that is a density."""
    return end - start


def bell(low: Floats, high: Floats, within: tuple[float, float]) -> Weight:
    """The share of quadratic B-splines, each from `low` to `high`, of their part `within` two walls."""

    def below(position: Floats | float, low: Floats, high: Floats) -> Floats:
        t = np.clip(3 * (position - low) / (high - low), 0, 3)
        middle = t - 1.5
        return np.where(t < 1, t**3 / 6, np.where(t > 2, 1 - (3 - t) ** 3 / 6, 0.5 + middle * (0.75 - middle**2 / 3)))

    whole = below(within[1], low, high) - below(within[0], low, high)
    return lambda i, start, end: (below(end, low[i], high[i]) - below(start, low[i], high[i])) / whole[i]


def _spans(low: Floats, high: Floats, cells: int) -> tuple[Indices, Indices]:
    """The first cell that each interval overlaps, and how many it does."""
    first = np.floor(low.clip(0, cells)).astype(np.intp)
    return first, np.ceil(high.clip(0, cells)).astype(np.intp) - first


def _ranges(first: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """For ranges laid end to end: the range of each member, and its value."""
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) + (first - (counts.cumsum() - counts))[owner]


def _overlaps(
    sources: Indices, low: Floats, high: Floats, cells: int, weight: Weight
) -> tuple[Indices, Indices, Floats]:
    """Each pair of one of the `sources` and a cell along an axis, and its weight."""
    owner, cell = _ranges(*_spans(low[sources], high[sources], cells))
    source = sources[owner]
    return source, cell, weight(source, np.maximum(low[source], cell), np.minimum(high[source], cell + 1))


class Sums:
    """Named arrays on the grid, which start at zero."""

    def __init__(self, cells: tuple[int, int, int]) -> None:
        self.cells = cells
        self.arrays: dict[str, Floats] = {}

    def _array(self, name: str) -> Floats:
        if name not in self.arrays:
            self.arrays[name] = np.zeros(self.cells)
        return self.arrays[name]

    def add_patch(self, faces: Sequence[Floats], densities: Mapping[str, Floats]) -> None:
        """Adds a block of cells with these `faces` along each axis, an axis at a time."""
        steps, place = [], []
        for axis, (face, cells) in enumerate(zip(faces, self.cells, strict=True)):
            source, cell, weight = _overlaps(np.arange(face.size - 1), face[:-1], face[1:], cells, length)
            if not cell.size:
                return
            starts = np.flatnonzero(np.diff(cell, prepend=-1))
            steps.append((axis, source, weight.reshape([-1 if a == axis else 1 for a in range(3)]), starts))
            place.append(slice(cell[0], cell[-1] + 1))
        # The axis that shrinks most goes first.
        steps.sort(key=lambda step: step[3].size / faces[step[0]].size)
        for name, values in densities.items():
            for axis, source, weight, starts in steps:
                values = np.add.reduceat(values.take(source, axis) * weight, starts, axis)
            self._array(name)[tuple(place)] += values

    def add_boxes(
        self, low: Sequence[Floats], high: Sequence[Floats], weights: Sequence[Weight], amounts: Mapping[str, Floats]
    ) -> None:
        """Adds sources that each fill a box of their own, with a weight along each axis."""
        counts = [_spans(low[axis], high[axis], self.cells[axis])[1] for axis in range(3)]
        pairs = counts[0] * counts[1] * counts[2]
        inside = np.flatnonzero(pairs)
        for sources in np.split(inside, np.flatnonzero(np.diff(pairs[inside].cumsum() // _PAIRS)) + 1):
            owner, place, weight = np.arange(sources.size), np.zeros(sources.size, np.intp), np.ones(sources.size)
            for axis, cells in enumerate(self.cells):
                _, cell, along = _overlaps(sources, low[axis], high[axis], cells, weights[axis])
                count = counts[axis][sources]
                old, new = _ranges((count.cumsum() - count)[owner], count[owner])
                owner, place, weight = owner[old], place[old] * cells + cell[new], weight[old] * along[new]
            for name, values in amounts.items():
                np.add.at(self._array(name).reshape(-1), place, values[sources][owner] * weight)
