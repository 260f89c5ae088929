"""Users' arrays, tables and quantities to the flat arrays of the native module, and back."""

import codecs
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Floats: TypeAlias = NDArray[np.float64]
Table: TypeAlias = dict[str, NDArray[Any]]
Given: TypeAlias = tuple[Floats, bool] | list[str] | bool

# The cgs units of the options that are not plain numbers.
_UNITS = {"n": "cm**-3", "T": "K", "column": "cm**-2", "dt": "s", "times": "s"}
_UNITS |= dict.fromkeys(["xi_cr", "zeta_hi", "dvdr"], "1/s")
_SWEPT = ("n", "T", "chi", "xi_cr", "z", "z_gas", "z_dust", "zeta_hi")


def has_unit(value: Any) -> bool:
    """Whether it is a quantity of astropy, unyt (and so yt) or pint."""
    return hasattr(value, "to") and (getattr(value, "unit", None) is not None or hasattr(value, "units"))


def in_unit(name: str, value: Any, unit: str) -> Floats:
    """The value in `unit`. What is masked becomes NaN, and so is refused."""
    if isinstance(value, list | tuple) and value and has_unit(value[0]):
        return np.array([in_unit(name, item, unit) for item in value])
    mask = getattr(value, "mask", False)
    try:
        if has_unit(value):
            value = value.to(unit)
            value = getattr(value, "magnitude", value)
        if np.iscomplexobj(value):
            raise TypeError("it is complex")
        numbers = np.asarray(value, dtype=np.float64)
    except Exception as cause:  # Each library of units has errors of its own.
        raise ValueError(f"{name} is not {f'in units of {unit}' if unit else 'plain numbers'}: {cause}") from cause
    return np.where(mask, np.nan, numbers) if isinstance(mask, np.ndarray) else numbers


def _flat(values: Floats, shape: tuple[int, ...] | None = None) -> Floats:
    """A lone value stays alone, and stands for all."""
    spread = values if shape is None or values.size == 1 else np.broadcast_to(values, shape)
    return np.require(spread, requirements=["C", "A"]).ravel()


def on_grid(name: str, value: Any, unit: str, cells: tuple[int, int, int]) -> Floats:
    """A value for every cell, in `unit` and with x running fastest. An array may leave out the axes of one cell."""
    values = in_unit(name, value, unit)
    if values.ndim == 0:
        return np.full(np.prod(cells), values)
    if values.shape not in (cells, tuple(count for count in cells if count > 1)):
        hint = "; arrays are indexed [x, y, z], so transpose it" if values.shape == cells[::-1] else ""
        raise ValueError(f"{name} has the shape {values.shape}, but the grid has {cells} cells{hint}")
    return np.require(values, requirements=["F", "A"]).ravel(order="F")


def _broadcast(arrays: Mapping[str, Floats]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items() if values.ndim)
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None


def _option(name: str, value: Any) -> Given:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str):
        return [value]
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    if isinstance(value, list | tuple) and any(isinstance(item, str) for item in value):
        return [str(item) for item in value]
    in_cgs = has_unit(value[0] if isinstance(value, list | tuple) and value else value)
    return in_unit(name, value, _UNITS.get(name, "")), in_cgs


def _options(options: Mapping[str, Any]) -> dict[str, Given]:
    return {name: _option(name, value) for name, value in options.items() if value is not None}


def _flattened(given: Mapping[str, Given], shape: tuple[int, ...] | None = None) -> list[tuple[str, Given]]:
    return [
        (name, (_flat(value[0], shape if name in _SWEPT else None), value[1]) if isinstance(value, tuple) else value)
        for name, value in given.items()
    ]


def _is_list(value: Any) -> bool:
    """Whether it is several values as the command line would give them, and not an array."""
    if isinstance(value, list | tuple | range):
        return len(value) != 1 or _is_list(value[0])
    return isinstance(value, str) and ("," in value or ":" in value)


def of_options(function: str, options: Mapping[str, Any]) -> Table:
    given = _options(options)
    arrays = {
        name: value[0]
        for name, value in given.items()
        if name in _SWEPT
        and isinstance(value, tuple)
        and value[0].ndim
        and not isinstance(options[name], list | tuple | range)
    }
    lists = [name for name in given if name in _SWEPT and _is_list(options[name])]
    if lists and len(arrays) > 1:
        raise ValueError(
            f"the arrays {', '.join(arrays)} broadcast, but {lists[0]} is a list; make all arrays, or all lists"
        )
    shape = _broadcast(arrays) if arrays and not lists else None
    columns, values, rows_each, _, _ = _native.of_options(function, _flattened(given, shape), shape is not None)
    whole = (-1,) if shape is None else shape if rows_each is None else (*shape, rows_each)
    return _split(columns, values, whole)


def _split(names: list[str], values: NDArray[np.float64], shape: tuple[int, ...]) -> Table:
    """The columns that lie one after another in `values`, as views."""
    rows = values.size // max(len(names), 1)
    return {name: values[place * rows : (place + 1) * rows].reshape(shape) for place, name in enumerate(names)}


def text_of(path: Path) -> str:
    """In UTF-8, or in UTF-16 with its mark. Other bytes can stand only in comments and labels."""
    content = path.read_bytes()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_wide else "utf-8", errors="replace")


def _names(states: Any) -> list[Any]:
    if hasattr(states, "keys"):
        return list(states.keys())
    if names := getattr(getattr(states, "dtype", None), "names", None):
        return list(names)
    raise TypeError(
        f"states must be a table of named columns, such as a dict or a DataFrame, and not {type(states).__name__}"
    )


def of_states(function: str, states: Any, options: Mapping[str, Any]) -> Table:
    names = _names(states)
    known = {
        name: in_unit(name, states[name], unit)
        for name in names
        if (unit := _native.unit_of(function, str(name))) is not None
    }
    shape = _broadcast(known)
    inputs = [(str(name), _flat(known[name], shape) if name in known else np.empty(0)) for name in names]
    given = _flattened(_options(options))
    columns, values, rows_each, passed, remarks = _native.of_states(function, inputs, shape, given)
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)

    table: Table = {names[place]: np.asanyarray(states[names[place]]) for place in passed}
    if rows_each is not None:
        table = {name: np.repeat(column[..., np.newaxis], rows_each, axis=-1) for name, column in table.items()}
        shape = (*shape, rows_each)
    return table | _split(columns, values, shape)
