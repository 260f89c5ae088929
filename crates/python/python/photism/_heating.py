"""A user's heating function, as the native module calls it."""

import inspect
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

from . import _convert, _remarks
from ._convert import Floats


def _is_per_volume(rate: Any) -> bool:
    try:
        return _convert.has_unit(rate) and _convert.in_unit("the heating", rate, "erg/(s*cm**3)") is not None
    except ValueError:
        return False


def _arguments(function: Callable[..., Any], known: Collection[str]) -> list[str]:
    """Those that it is to be given. One with a default may be unknown."""
    names = []
    # `numpy.vectorize` hides the arguments of what it wraps.
    for name, parameter in inspect.signature(getattr(function, "pyfunc", function)).parameters.items():
        is_named = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        if is_named and name in known:
            names.append(name)
        elif parameter.default is parameter.empty:
            hint = "".join(f" (did you mean {near}?)" for near in get_close_matches(name, known, 1))
            raise ValueError(
                f"the heating function's argument {parameter} names no field{hint}; there are: {', '.join(known)}"
            )
    return names


def flattened(
    function: Callable[..., Any], fields: Collection[str], coordinates: Mapping[str, Floats], has_max_dt: bool
) -> tuple[Callable[[float, list[Floats]], Floats], list[str]]:
    """A function of the time and of flat arrays, and the fields that those are to be."""
    field_of = {name: name for name in fields} | {"T": "temperature"}
    arguments = _arguments(function, [*field_of, *coordinates, "time"])
    if "time" in arguments and not has_max_dt:
        _remarks.warn("the heating depends on the time, and a pulse within a step would be missed; set time.max_dt")
    needed = sorted({"n_H", *(field_of[name] for name in arguments if name in field_of)})
    nx, ny, nz = coordinates["x"].shape

    def heating(time: float, arrays: list[Floats]) -> Floats:
        gas = {name: values.reshape((nx, ny, nz), order="F") for name, values in zip(needed, arrays, strict=True)}
        gas["n_H"].flags.writeable = False
        given: dict[str, Any] = {**gas, **coordinates, "time": time}
        rate = function(**{name: given[field_of.get(name, name)] for name in arguments})
        if rate is None:
            raise TypeError("the heating function must return a rate, in erg/s per H nucleus")
        if _is_per_volume(rate):
            return _convert.on_grid("the heating", rate, "erg/(s*cm**3)", (nx, ny, nz)) / gas["n_H"].ravel(order="F")
        return _convert.on_grid("the heating", rate, "erg/s", (nx, ny, nz))

    return heating, needed
