"""Whole simulations."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _cases, _convert, _heating, _native, _remarks
from ._cases import Case
from ._convert import Floats, Table
from ._progress import Progress

_MYR = _native.in_seconds("1 Myr")
# The `time.end` of a case that has none.
_ENDLESS = "1e4 Myr"
# The `gas.file` of a case whose gas came from arrays.
_ARRAYS = "(arrays from Python)"
_MAGNETIC_FIELD = ("magnetic_field_x", "magnetic_field_y", "magnetic_field_z")
_COUNTS = ("step", "id", "stars", "supernovae")
# Between two returns to Python, which show progress.
_SECONDS_AT_A_TIME = 0.2
_ANY_STEPS = 2**63
# Times that differ by less than this share are one.
_ROUNDING = 1e-9


class Coordinates(NamedTuple):
    """The cells' centres, cm. Each has the grid's shape, and takes no memory for it."""

    x: Floats
    y: Floats
    z: Floats


def _threads(threads: int | None) -> int | None:
    if threads is not None and not 1 <= operator.index(threads) <= 4096:
        raise ValueError(f"threads is {threads}, but must be from 1 to 4096")
    return threads


def _table(columns: list[tuple[str, Floats]]) -> Table:
    return {
        name: values.astype(int) if name in _COUNTS and np.isfinite(values).all() else values
        for name, values in columns
    }


def _start(
    case: Case, gas: Mapping[str, ArrayLike] | None, threads: int | None, *, stands_still: bool = False
) -> _native.Simulation:
    tables = _cases.native(case)
    settings = []
    if isinstance(tables, dict):
        if isinstance(tables.setdefault("time", {}), dict):
            tables["time"].setdefault("end", _ENDLESS)
        if gas and isinstance(tables.setdefault("gas", {}), dict):
            tables["gas"]["file"] = _ARRAYS
    elif gas:
        settings.append(f"gas.file={_ARRAYS}")
    with _remarks.passed_on():
        (nx, ny, nz), has_time = _native.cells_of(tables, settings)
        if not has_time:
            settings.append(f"time.end={_ENDLESS}")
        arrays = [
            (name, _convert.on_grid(name, values, _native.unit_of_array(name).replace("^", "**"), (nx, ny, nz)))
            for name, values in (gas or {}).items()
        ]
        return _native.Simulation.start(tables, settings, arrays or None, stands_still, _threads(threads))


class Simulation:
    """Gas on a grid with its stars and light, which steps as `photism run` does, with identical results.

    >>> sim = photism.Simulation(photism.example("hii_region"))
    >>> sim.run("0.1 Myr")
    >>> sim["temperature"].max()

    ``sim[name]`` is a new array of any field in `units`, in cgs and indexed [x, y, z]. ``sim[name] = array`` sets the
    density or `n_H`, the temperature or pressure, a component of the velocity or the magnetic field, `x_H2`, `x_HII`,
    `x_e`, `z_gas` or `z_dust`, from cgs or from quantities. All else stays as it is, the temperature included, so set a
    pressure last. A bad array is a `ValueError`, and changes nothing.

    Bad input raises `ValueError`, and a solver's failure `RuntimeError`. Other Python threads run while it works.

    Parameters
    ----------
    case
        The path of a case file, or a dict of its tables. A quantity is text such as "3 pc", or one of astropy or unyt.
        It need not have `time.end`.
    gas
        Arrays in place of a `gas.file`. What they lack comes from the case; by default, that is equilibrium.
    threads
        By default, one for each core.
    """

    def __init__(self, case: Case, gas: Mapping[str, ArrayLike] | None = None, *, threads: int | None = None) -> None:
        self._adopt(_start(case, gas, threads))

    def _adopt(self, native: _native.Simulation) -> "Simulation":
        self._held = native
        self._heating: Callable[..., Any] | None = None
        self._new_field: dict[str, Floats] = {}
        return self

    @classmethod
    def load(cls, folder: str | PathLike[str], case: Case | None = None, *, threads: int | None = None) -> "Simulation":
        """Goes on from the checkpoint that `save` or `photism run` has left in `folder`, as if it had never stopped.

        `case` may differ from the folder's as it may for ``--resume``. A run that had a `heating` needs it again.
        """
        folder = Path(folder)
        if not (folder / "checkpoint.h5").is_file():
            raise FileNotFoundError(f"{folder} is no run's folder with a checkpoint.h5")
        tables = _cases.native(folder / "case.toml" if case is None else case)
        with _remarks.passed_on():
            return cls.__new__(cls)._adopt(_native.Simulation.resume(tables, folder, _threads(threads)))

    def _whole(self) -> _native.Simulation:
        """With the magnetic field that has been set. Its components wait for each other, since only all three
        together are free of divergence."""
        if self._new_field:
            given, self._new_field = self._new_field, {}
            is_magnetic = _MAGNETIC_FIELD[0] in self.units
            for name in set(_MAGNETIC_FIELD) - set(given):
                given[name] = self._held.field(name) if is_magnetic else np.zeros(math.prod(self.cells))
            with _remarks.passed_on():
                self._held.set_magnetic_field([given[name] for name in _MAGNETIC_FIELD])
        return self._held

    def __getitem__(self, name: str) -> Floats:
        native = self._whole() if name in _MAGNETIC_FIELD else self._held
        return native.field(name).reshape(self.cells, order="F")

    def __setitem__(self, name: str, value: ArrayLike) -> None:
        values = _convert.on_grid(name, value, _native.unit_of_array(name).replace("^", "**"), self.cells)
        if name in _MAGNETIC_FIELD:
            self._held.check_field(name, values)
            self._new_field[name] = values.copy()
        else:
            with _remarks.passed_on():
                self._held.set_field(name, values)

    def __iter__(self) -> Iterator[str]:
        return iter(self.units)

    def __repr__(self) -> str:
        cells = " × ".join(map(str, self.cells))
        return f"<photism.Simulation of {cells} cells, at {self.time / _MYR:.4g} Myr after {self.steps} steps>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be pickled; use save and load, or make one in each process")

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._held.clock()[0]

    @property
    def steps(self) -> int:
        """How many it has taken."""
        return self._held.clock()[1]

    @property
    def cells(self) -> tuple[int, int, int]:
        """The shape of every field."""
        nx, ny, nz = self._held.grid()[0]
        return nx, ny, nz

    @property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z, cm, in three rows."""
        return np.array(self._held.grid()[1:]).T

    @property
    def coordinates(self) -> Coordinates:
        """The x, y and z of every cell's centre, cm."""
        cells = self.cells
        axes = [
            low + (high - low) * (np.arange(n) + 0.5) / n for (low, high), n in zip(self.bounds, cells, strict=True)
        ]
        return Coordinates(*(np.broadcast_to(axis, cells) for axis in np.ix_(*axes)))

    @property
    def units(self) -> dict[str, str]:
        """The name and unit of every field that it has."""
        return dict(self._held.units()) | dict.fromkeys(_MAGNETIC_FIELD if self._new_field else (), "gauss")

    @property
    def case(self) -> dict[str, Any]:
        """Its case, with every default filled in. Changing this dict changes nothing."""
        return _native.parse_toml(self._held.case())

    @property
    def history(self) -> Table:
        """The columns of `history.csv`, with a row for the start and for every step."""
        return _table(self._whole().history())

    @property
    def stars(self) -> Table:
        """The star particles as they are now: the columns of `stars.csv`, and `formed_mass_Msun`."""
        return _table(self._held.stars())

    @property
    def heating(self) -> Callable[..., Any] | None:
        """Your own heating less cooling, which adds to the model's; or None.

        It is a function that returns erg/s per H nucleus, or a quantity of that or of a power per volume. The names of
        its arguments say which arrays it gets: any field, `T`, the coordinates `x`, `y` and `z`, and `time`, in cgs.

        >>> sim.heating = lambda n_H, T: 2e-26 - n_H * 1e-27 * np.sqrt(T)

        It is called three times or more in each substep, and for trial states too. If it raises an exception there,
        the gas is left half advanced, and can only be read.
        """
        return self._heating

    @heating.setter
    def heating(self, function: Callable[..., Any] | None) -> None:
        flat, fields = None, list[str]()
        if function is not None:
            flat, fields = _heating.flattened(
                function, self.units, self.coordinates._asdict(), "max_dt" in self.case["time"]
            )
        self._whole().set_heating(flat, fields)
        self._heating = function

    def step(self, count: int = 1) -> None:
        """Takes the next step, or so many. Like `photism run`, it ends a step at each snapshot's time."""
        if operator.index(count) < 0:
            raise ValueError(f"count is {count}, but must not be negative")
        with _remarks.passed_on():
            self._whole().advance(math.inf, count, math.inf)

    def run(
        self,
        until: Any = None,
        *,
        callback: Callable[["Simulation"], object] | None = None,
        every: Any = None,
        progress: bool | None = None,
    ) -> None:
        """Steps until a time. Ctrl-C stops it after the step under way, and it can go on from there.

        Parameters
        ----------
        until
            Since the start: text such as "1 Myr", a quantity, or seconds. By default, the case's `time.end`.
        callback
            Is handed the simulation after every step, or else `every` so often and at the end. It may change it.
        every
            Steps end at the multiples of this time. That changes the steps, unless the case's snapshots fall there too.
        progress
            Whether to show a bar; by default, in a terminal or a notebook.
        """
        case = self.case
        if until is None and case["time"]["end"] == _ENDLESS:
            raise ValueError('the case has no time.end, so say how far to run, as in run("1 Myr")')
        start, end = self.time, _cases.seconds("until", case["time"]["end"] if until is None else until)
        if end < start * (1 - _ROUNDING):
            raise ValueError(f"until is {end / _MYR:.6g} Myr, but the simulation is at {start / _MYR:.6g} Myr already")
        span = None if every is None else _cases.seconds("every", every)
        if span is not None and (span <= 0 or callback is None):
            raise ValueError("every must be positive, and needs a callback")
        if callback is not None and not callable(callback):
            raise TypeError("callback must be a function that takes the simulation")
        for table, key in [("time", "wall_limit"), ("output", "checkpoint_every")]:
            if key in case[table]:
                _remarks.warn(f"{table}.{key} has no effect on Simulation.run; a callback can save the simulation")
        last_step = case["time"].get("max_steps", _ANY_STEPS)

        with closing(Progress(progress)) as bar:
            while self.time < end * (1 - _ROUNDING):
                if self.steps >= last_step:
                    _remarks.warn(f"time.max_steps has stopped the run at {self.time / _MYR:.6g} Myr")
                    break
                target = end
                if span is not None:
                    multiple = span * (math.floor(self.time / span * (1 + _ROUNDING)) + 1)
                    target = multiple if multiple < end * (1 - _ROUNDING) else end
                each_step = callback is not None and span is None
                with _remarks.passed_on():
                    steps = 1 if each_step else last_step - self.steps
                    has_arrived = self._whole().advance(target, steps, _SECONDS_AT_A_TIME)
                share = min(1, (self.time - start) / (end - start))
                bar.show(f"step {self.steps}, {self.time / _MYR:.4g} Myr", share)
                if callback is not None and (has_arrived or each_step):
                    callback(self)

    def save(self, folder: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Writes the case, the history, a checkpoint and one more snapshot into `folder`.

        `load`, `photism run --resume` and `photism plot` take that. Another run there is an error, unless `overwrite`
        lets this one replace it.
        """
        with _remarks.passed_on():
            self._whole().save(Path(folder), overwrite)

    def copy(self) -> "Simulation":
        """Another simulation that goes on as this one would, with the same `heating`."""
        with _remarks.passed_on():
            twin = type(self).__new__(type(self))._adopt(self._whole().copy())
        twin._heating = self._heating
        return twin

    def __copy__(self) -> "Simulation":
        return self.copy()

    def __deepcopy__(self, _: object) -> "Simulation":
        return self.copy()

    def to_yt(self) -> Any:
        """A dataset of yt with a copy of the gas and the stars, and with the fields that `photism.load` gives."""
        from ._to_yt import to_yt

        return to_yt(self)


def postprocess(
    case: Case | Simulation,
    gas: Mapping[str, ArrayLike] | None = None,
    *,
    temperature: Literal["given", "balance"] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Radiation and chemistry in their steady state, for gas that stands still, as `photism postprocess` finds them.

    The result is a new `Simulation`, to read, observe or save.

    Parameters
    ----------
    case, gas, threads
        As for `Simulation`. A simulation, such as that of `from_yt`, stands for all three, and stays as it is.
    temperature
        Whether the gas keeps the one that it was given, or takes that of thermal balance. By default it keeps any.
    progress
        Whether to show the rounds; by default, in a terminal or a notebook.
    """
    if temperature not in (None, "given", "balance"):
        raise ValueError(f'temperature is {temperature!r}, but must be "given" or "balance"')
    if not isinstance(case, Simulation):
        steady = Simulation.__new__(Simulation)._adopt(_start(case, gas, threads, stands_still=True))
    elif gas is not None or threads is not None:
        raise ValueError("a simulation has its own gas and threads")
    else:
        steady = case.copy()
    if steady.heating is not None:
        _remarks.warn("the heating function has no effect on a steady state; background.heating has")
    with closing(Progress(progress)) as line, _remarks.passed_on():
        keeps = None if temperature is None else temperature == "given"
        steady._held.settle(keeps, lambda number, changed: line.show(f"round {number}: {changed} cells have changed"))
    return steady
