"""Cases as dicts, and quantities as the text that a case file would hold."""

import numbers
import re
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any, TypeAlias

import numpy as np

from . import _convert, _native

Case: TypeAlias = Mapping[str, Any] | str | PathLike[str]

# A unit that a case file could not hold is turned into the first of these that it can be.
_UNITS = ["", "cm", "s", "g", "K", "G", "erg", "erg/s", "1/s", "cm/s", "cm/s**2", "cm**-3", "cm**-2", "K/cm**3"]
_UNITS += ["g/cm**3", "g/cm**2", "cm**3/s", "erg/(s*cm**3)", "rad"]


def example(name: str) -> dict[str, Any]:
    """A built-in case, such as "blast" or "hii_region", as a dict to change and to hand to `Simulation`."""
    return _native.parse_toml(_native.example(name))


def _written(key: str, quantity: Any) -> float | str:
    """In its own unit where Photism knows that, so that it has the bits of the same words in a file."""
    unit = str(quantity.unit if hasattr(quantity, "unit") else quantity.units)
    try:
        if _native.unit_ratio(unit, unit) == 1:
            number = float(np.asarray(getattr(quantity, "magnitude", quantity)))
            return number if unit in ("", "dimensionless") else f"{number!r} {unit}"
    except ValueError:
        pass
    for known in _UNITS:
        try:
            number = float(_convert.in_unit(key, quantity, known))
        except ValueError:
            continue
        return f"{number!r} {known}" if known else number
    raise ValueError(f"{key}: no key of a case has the unit {unit}")


def plain(key: str, value: Any) -> Any:
    """`value` in dicts, lists, numbers and text. Keys whose value is None are left out."""
    if isinstance(value, Mapping):
        inner = {str(name): item for name, item in value.items() if item is not None}
        return {name: plain(f"{key}.{name}".lstrip("."), item) for name, item in inner.items()}
    if isinstance(value, str | PathLike):
        return str(fspath(value))
    if isinstance(value, list | tuple | range) or np.ndim(value) == 1:
        return [plain(f"{key}.{place}", item) for place, item in enumerate(value)]
    if np.ndim(value) > 1:
        raise ValueError(f"{key}: a case holds no arrays; give those as Simulation(case, gas={{...}})")
    if _convert.has_unit(value):
        return _written(key, value)
    value = value.item() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, bool):
        return value
    if isinstance(value, numbers.Real):
        return value if isinstance(value, int) and abs(value) < 2**63 else float(value)
    raise TypeError(f"{key}: a case cannot hold a {type(value).__name__}")


def native(case: Case) -> dict[str, Any] | str:
    """As the native module takes it."""
    if not isinstance(case, Mapping | str | PathLike):
        raise TypeError(f"a case is a dict of tables or the path of a file, and not a {type(case).__name__}")
    tables: dict[str, Any] | str = plain("", case)
    return tables


def in_unit(text: str, unit: str) -> float:
    """A quantity of a case, such as "-3 pc". A bare number has that unit already."""
    parts = re.fullmatch(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(.*)", text)
    if not parts:
        raise ValueError(f"{text!r} is not a number with a unit")
    return float(parts[1]) * _native.unit_ratio(parts[2] or unit, unit)


def seconds(name: str, time: Any) -> float:
    """From text such as "1 Myr", a quantity, or a number of seconds."""
    written = plain(name, time)
    if isinstance(written, bool) or not isinstance(written, str | int | float):
        raise TypeError(f'{name} must be one time, such as "1 Myr"')
    try:
        return _native.in_seconds(written if isinstance(written, str) else f"{written!r} s")
    except ValueError as cause:
        raise ValueError(f"{name}: {cause}") from None
