"""Photochemistry, heating and cooling of the interstellar medium, after Kim, Gong, Kim & Ostriker (2023).

`Simulation` runs a case, such as an `example`; `observe` and `postprocess` work on its gas, and `load` and `from_yt`
lead to and from yt. Bad input raises `ValueError`, and a solver's failure `RuntimeError`.

The rest are calculators. Each but `cooling_time` gives the table of the `photism` command of its name, as a dict of
NumPy arrays, and takes that command's flags with underscores.

Tables of states
----------------
A dict, a DataFrame, an astropy table or a structured array. Columns broadcast together, and results have their shape.
Quantities of astropy or unyt are converted; bare numbers, and all results, are in these units.

=================  ====================================================  ================
column             meaning                                               if absent
=================  ====================================================  ================
n_H, T             H nuclei per cm^3; temperature, K                     required
x_H2, x_HII        per H nucleus; x_H2 is at most 0.5                    0
x_HI, x_e          per H nucleus                                         the model's
z_gas, z_dust      metals and dust over solar                            1
chi_PE, chi_LW     the field after dust, in Draine fields                1
chi_H2, chi_C      the Lyman-Werner field after self-shielding           chi_LW
chi_opt            optical light on dust                                 chi_PE
xi_cr, zeta_HI     cosmic-ray ionization and photoionization of H, 1/s   2e-16, 0
dvdr               velocity gradient, km/s/pc                            1
=================  ====================================================  ================

Results add `P_over_k` (K/cm^3), `T_dust` (K), `x_CII`, `x_CI`, `x_CO`, `x_OI`, `x_ions`, and in erg/s per H nucleus
`heating`, `cooling` and their parts `heat_*` and `cool_*`. Unknown columns are passed through, with a warning.

Conditions outside the gas
--------------------------
`equilibrium`, `pdr` and `cooling` take `chi` (1 Draine field by default), `xi_cr` (2e-16 /s), `zeta_hi` (0 /s), `z`
(metals and dust over solar, 1), `z_gas` and `z_dust` (each in place of `z`), and one `dvdr` (1 km/s/pc).

Arrays broadcast together, and results have their shape. Lists, and ranges such as "1e-2:1e4:200", give a flat table of
every combination, as the command does.

Options of every calculator
---------------------------
`lines` takes only `threads` and `columns`.

set
    The model's parameters, such as ``{"h2_formation": "constant"}``.
threads
    At most so many threads; by default, one for each core. Other Python threads run meanwhile.
columns
    The columns to give; by default, all. `evolve` is fastest with only those that a table of states may give.
weighted
    Gives `heat_*` and `cool_*` times their hot-gas factors, so that they sum to `heating` and `cooling`.
"""

from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _convert, _native
from ._cases import example
from ._convert import Floats, Table
from ._from_yt import from_yt
from ._observe import Observation, observe
from ._simulation import Simulation, postprocess
from ._to_yt import load

__all__ = [
    "Observation",
    "Simulation",
    "cooling",
    "cooling_time",
    "equilibrium",
    "evolve",
    "example",
    "from_yt",
    "lines",
    "load",
    "observe",
    "pdr",
    "postprocess",
    "rates",
]
__version__: str = _native.version

_Values: TypeAlias = ArrayLike | Sequence[float | str]
_Settings: TypeAlias = Mapping[str, float | str | bool] | Sequence[str] | str | None


def rates(
    states: Any,
    *,
    equilibrium: bool = False,
    shielded: bool = False,
    set: _Settings = None,
    threads: int | None = None,
    columns: Sequence[str] | None = None,
    weighted: bool = False,
) -> Table:
    """Every heating, cooling and chemical rate at each state. See `help(photism)` for columns and common options.

    It adds, in 1/s, `HII_creation` and `H2_creation` (the factors of x_HI in the rate equations) and `HII_destruction`
    and `H2_destruction` (those of x_HII and x_H2).

    Parameters
    ----------
    states
        A table with `n_H` (cm^-3) and `T` (K).
    equilibrium
        First brings H2, H+ and the electrons to equilibrium at each state's temperature.
    shielded
        With `equilibrium`, shields each state by its own gas, over 5 pc (n_H / 100 cm^-3)^-0.7.
    """
    options = dict(locals())
    return _convert.of_states("rates", options.pop("states"), options)


def cooling_time(
    states: Any,
    *,
    equilibrium: bool = False,
    shielded: bool = False,
    set: _Settings = None,
    threads: int | None = None,
) -> Floats:
    """Each state's thermal energy over its rate of change, in seconds. The arguments are those of `rates`.

    It is positive whether the gas cools or warms, and very long in thermal equilibrium.
    """
    options = dict(locals())
    return _convert.of_states("cooling_time", options.pop("states"), options)["cooling_time"]


def evolve(
    states: Any,
    dt: str | ArrayLike | None = None,
    *,
    steps: int | None = None,
    track: bool = False,
    times: _Values | None = None,
    constant: Literal["density", "pressure"] = "density",
    precision: Literal["f64", "f32"] = "f64",
    set: _Settings = None,
    threads: int | None = None,
    columns: Sequence[str] | None = None,
    weighted: bool = False,
) -> Table:
    """Each state after some steps in time, and its `substeps`. See `help(photism)` for columns and common options.

    Parameters
    ----------
    states
        A table with `n_H` (cm^-3) and `T` (K).
    dt
        The length of a step, with its unit: "3 kyr", or a quantity.
    steps
        How many steps to take; by default 1.
    track
        Gives the start and every step along a last axis, with `time_Myr`.
    times
        The times of a track in place of `dt` and `steps`: "1yr:10Myr:200", or a quantity.
    constant
        What stays as it is.
    precision
        The arithmetic of the steps. Results are float64 either way.
    """
    options = dict(locals())
    return _convert.of_states("evolve", options.pop("states"), options)


def equilibrium(
    n: _Values = "1e-2:1e6:161",
    *,
    chi: _Values | None = None,
    xi_cr: _Values | None = None,
    z: _Values | None = None,
    z_gas: _Values | None = None,
    z_dust: _Values | None = None,
    zeta_hi: _Values | None = None,
    dvdr: ArrayLike | None = None,
    shielded: bool = False,
    two_phase: bool = False,
    set: _Settings = None,
    threads: int | None = None,
    columns: Sequence[str] | None = None,
    weighted: bool = False,
) -> Table:
    """Thermal and chemical equilibrium at each density. See `help(photism)` for the conditions and common options.

    Parameters
    ----------
    n
        H nuclei per cm^3.
    shielded
        Shields each density by its own gas, over 5 pc (n / 100 cm^-3)^-0.7.
    two_phase
        Gives instead, whatever `n` is, the ends of the range in which cold and warm gas coexist: `P_min` and `P_max`
        (P/k, K/cm^3), `n_min` and `n_max` (cm^-3), `T_min` and `T_max` (K). They are NaN where there is one phase.
    """
    return _convert.of_options("equilibrium", locals() | {"n": None if two_phase else n})


def pdr(
    n: _Values,
    *,
    chi: _Values | None = None,
    xi_cr: _Values | None = None,
    z: _Values | None = None,
    z_gas: _Values | None = None,
    z_dust: _Values | None = None,
    zeta_hi: _Values | None = None,
    dvdr: ArrayLike | None = None,
    column: ArrayLike | None = None,
    cells: int | None = None,
    summary: bool = False,
    uniform_cosmic_rays: bool = False,
    set: _Settings = None,
    threads: int | None = None,
    columns: Sequence[str] | None = None,
    weighted: bool = False,
) -> Table:
    """A uniform slab in equilibrium, lit from one side. See `help(photism)` for the conditions and common options.

    Its cells lie along the last axis. They add `N_H`, `N_HI` and `N_H2` (cm^-2), `A_V` (mag), and the optically thin
    lines `I_CII_158`, `I_OI_63`, `I_OI_145`, `I_CI_609` and `I_CI_370` (erg/s/cm^2/sr), all from the surface.
    `E_CII_158` and so on, and `E_CO_1_0` to `E_CO_10_9`, are what emerges from the lit face, with optical depth.

    Parameters
    ----------
    n
        H nuclei per cm^3.
    column
        The slab's depth, in H nuclei per cm^2; by default 1e22.
    cells
        Cells, evenly spaced in the logarithm of the column; by default 500.
    summary
        Gives instead each slab's lines, `N_HI`, and the columns `N_H_at_H2` and `N_H_at_CO` (cm^-2) at which half of
        the hydrogen is H2 and half of the carbon CO. They are NaN where that does not happen. `X_CO` is the column of
        H2 over CO 1-0, in cm^-2 / (K km/s).
    uniform_cosmic_rays
        Gives every depth the rate `xi_cr`. By default it falls as 1 / N_H beyond 9.35e20 cm^-2.
    """
    return _convert.of_options("pdr", locals())


def lines(
    states: Any,
    species: str | PathLike[str] = "CO",
    *,
    geometry: Literal["sphere", "lvg", "slab"] = "sphere",
    threads: int | None = None,
    columns: Sequence[str] | None = None,
) -> Table:
    """The lines of uniform clouds, from level populations with escape probabilities, as RADEX gives them.

    The lines lie along a last axis, with their levels `upper` and `lower` (from 1), `frequency_GHz`, `T_ex` (K), `tau`,
    `T_R` (K), `W_K_kms` and `I` (erg/s/cm^2/sr). Masers, a temperature outside the rates' table and a partner without
    rates each get one warning.

    Parameters
    ----------
    states
        A table with `T` (K), the species' `column` (cm^-2) and `fwhm_kms`, and any of `n_H2`, `n_para_H2`,
        `n_ortho_H2`, `n_HI`, `n_HII`, `n_He` and `n_e` (cm^-3).
    species
        "CO", "CII", "CI", "OI", or a LAMDA file.
    geometry
        How photons escape.
    """
    is_built_in = isinstance(species, str) and species.upper() in ("CO", "CII", "CI", "OI")
    lamda = _convert.text_of(Path(species)) if not is_built_in and Path(species).is_file() else None
    options = {"species": fspath(species), "lamda": lamda, "geometry": geometry, "threads": threads, "columns": columns}
    table = _convert.of_states("lines", states, options)
    return {name: values.astype(int) if name in ("upper", "lower") else values for name, values in table.items()}


def cooling(
    T: _Values = "1e3:1e9:301",
    *,
    n: _Values | None = None,
    chi: _Values | None = None,
    xi_cr: _Values | None = None,
    z: _Values | None = None,
    z_gas: _Values | None = None,
    z_dust: _Values | None = None,
    zeta_hi: _Values | None = None,
    dvdr: ArrayLike | None = None,
    set: _Settings = None,
    threads: int | None = None,
    columns: Sequence[str] | None = None,
    weighted: bool = False,
) -> Table:
    """The cooling function of gas without H2 in ionization equilibrium. See `help(photism)` for the other options.

    It adds `Lambda` and its parts `Lambda_*` (erg cm^3/s), and `t_cool_yr`, which is P / (n^2 Lambda) in years.

    Parameters
    ----------
    T
        Temperatures, K.
    n
        H nuclei per cm^3; by default 1.
    """
    return _convert.of_options("cooling", locals())
