from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Given: TypeAlias = tuple[NDArray[np.float64], bool] | list[str] | bool
_Reply: TypeAlias = tuple[list[tuple[str, NDArray[np.float64]]], int | None, list[int], list[str]]

version: str

def of_options(name: str, given: list[tuple[str, _Given]], paired: bool) -> _Reply: ...
def of_states(
    name: str,
    columns: list[tuple[str, NDArray[np.float64]]],
    shape: tuple[int, ...],
    given: list[tuple[str, _Given]],
) -> _Reply: ...
def unit_of(function: str, name: str) -> str | None: ...
