"""Finds the gas among the fields of any of yt's datasets, and says where its numbers are in doubt."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ._convert import Floats
from ._to_yt import require
from ._yt_fields import GAMMA, HELIUM, M_H

Field: TypeAlias = tuple[str, str]
_Reader: TypeAlias = Callable[[Any], Floats]

VELOCITY = [f"velocity_{axis}" for axis in "xyz"]
MAGNETIC_FIELD = [f"magnetic_field_{axis}" for axis in "xyz"]
_SPECIES = {"x_HII": ["H_p1"], "x_H2": ["H2_p0", "H2"], "x_e": ["El"]}
_METALS = ["z_gas", "z_dust"]
_UNITS = {
    "density": "g/cm**3",
    "n_H": "cm**-3",
    "temperature": "K",
    "pressure": "erg/cm**3",
    **dict.fromkeys(VELOCITY, "cm/s"),
    **dict.fromkeys(MAGNETIC_FIELD, "gauss"),
    **dict.fromkeys([*_SPECIES, *_METALS], "dimensionless"),
}
# With unit_system="mks", yt has the field of Athena++ and Athena only by their own names.
_OTHER_NAMES = {f"magnetic_field_{axis}": [f"Bcc{i}", f"cell_centered_B_{axis}"] for i, axis in enumerate("xyz", 1)}
# No box of interstellar gas is as small, in cm.
_SMALLEST_BOX = 1e10


def _reader(field: Field, unit: str, factor: float = 1.0) -> _Reader:
    def read(data: Any) -> Floats:
        # Single precision would overflow on its way to cgs.
        values = data[field].astype(np.float64)
        try:
            return np.asarray(values.to(unit), dtype=np.float64) * factor
        except require("unyt.exceptions").UnitConversionError as cause:
            raise ValueError(f"the field {field} has the unit {values.units}, but must convert to {unit}") from cause

    return read


class Gas:
    """How to read a dataset's gas, in cgs and by the names of Photism's arrays.

    `chosen` goes before what is found, and None in it leaves an array out. `doubts` are for the user.
    """

    def __init__(self, ds: Any, chosen: Mapping[str, Field | None], mu_h: float) -> None:
        self.ds, self.chosen, self.mass_per_h = ds, chosen, mu_h * M_H
        self.doubts: list[str] = []
        self.readers: dict[str, _Reader] = {}
        self._available = set(ds.derived_field_list)
        for name, field in chosen.items():
            if name not in _UNITS:
                raise ValueError(f"fields: there is no array {name!r}; there are: {', '.join(_UNITS)}")
            if field is not None and (not isinstance(field, tuple) or field not in self._available):
                raise ValueError(f"fields: {ds} has no field {field!r}; name one as in ('gas', 'density')")
        for pair in [("density", "n_H"), ("temperature", "pressure")]:
            if all(chosen.get(name) for name in pair):
                raise ValueError(f"fields: give {pair[0]} or {pair[1]}, not both")

        self.particle_type: str | None = None
        self._types = ["gas", *(kind for kind in ds.fluid_types if kind not in ("gas", "index", "deposit"))]
        self._find_mass()
        for name in [*VELOCITY, *MAGNETIC_FIELD, *_SPECIES, *_METALS]:
            if field := self._field(name):
                self.readers[name] = self._array_reader(name, field)
        self._find_heat()
        self._find_species()
        if not hasattr(ds, "contents") and (metallicity := self.find("metallicity")):
            self.readers |= {name: _reader(metallicity, "Zsun") for name in _METALS if self._is_open(name)}
        self._check_magnetic_field()
        self._check_units()

    def find(self, name: str) -> Field | None:
        """The gas's field of this name."""
        names = [name, f"particle_{name}"] if self.particle_type else [name, *_OTHER_NAMES.get(name, [])]
        return next((field for kind in self._types for n in names if (field := (kind, n)) in self._available), None)

    def _field(self, name: str) -> Field | None:
        return self.chosen[name] if name in self.chosen else self.find(name)

    def _is_open(self, name: str) -> bool:
        return name not in self.chosen and name not in self.readers

    def _stored_inputs(self, field: Field) -> dict[Field, Any]:
        """The stored fields that it comes from, and their units."""
        inputs = (
            [field] if field in self.ds.field_list else self.ds.field_info[field].get_dependencies(ds=self.ds).requested
        )
        return {source: self.ds.quan(1, self.ds.field_info[source].units).units for source in inputs}

    def _array_reader(self, name: str, field: Field) -> _Reader:
        if name in MAGNETIC_FIELD:
            # With magnetic_normalization="lorentz_heaviside", what yt calls gauss lacks the root of 4 pi.
            return _reader(field, "gauss", math.sqrt(4 * math.pi / getattr(self.ds, "_magnetic_factor", 4 * math.pi)))
        if name in _METALS and ("metallicity" in field[1].lower() or "Zsun" in str(self.ds.field_info[field].units)):
            return _reader(field, "Zsun")
        return _reader(field, _UNITS[name])

    def _find_mass(self) -> None:
        """Sets the readers `density` and, for particles, `mass`."""
        ds, smoothed = self.ds, getattr(self.ds, "_sph_ptypes", ())
        counted = self.chosen.get("n_H")
        field = counted or self._field("density") or (counted := self._field("n_H"))
        if field and field[0] in ds.particle_types and field[0] != "gas":
            self.particle_type = field[0]
        elif smoothed and smoothed[0] in ds.particle_types:
            self.particle_type = smoothed[0]
        if self.particle_type:
            self._types = [self.particle_type, *(["gas"] if self.particle_type in smoothed[:1] else [])]
            if field and ds.quan(1, ds.field_info[field].units).units.dimensions == ds.mass_unit.units.dimensions:
                mass, field = field, self.find("density")
            else:
                mass = (self.particle_type, "particle_mass")
            self._mass_field = mass
            self.readers["mass"] = _reader(mass, "g")
        elif field:
            self._mass_field = field
        else:
            raise ValueError(
                f"{ds} has no ('gas', 'density'); name its gas, as in fields={{'density': ('stream', 'rho')}}, "
                "or its particles, as in fields={'density': ('io', 'particle_mass')}"
            )
        if field:
            self.readers["density"] = (
                _reader(field, "cm**-3", self.mass_per_h) if counted else _reader(field, "g/cm**3")
            )
        elif any(self._field(name) for name in MAGNETIC_FIELD):
            raise ValueError(f"the magnetic field of particles needs their density, which {ds} lacks")

    def _find_heat(self) -> None:
        """Sets the readers `temperature`, if there is a true one, and `pressure_per_density`."""
        if pressure := self._pressure_per_density():
            self.readers["pressure_per_density"] = pressure
        temperature = None if self.chosen.get("pressure") else self._field("temperature")
        if not temperature:
            return
        if "temperature" not in self.chosen and not self._is_true(temperature):
            doubt = f"{self.ds} stores no temperature, and yt derives one with a molecular weight that may be a guess"
            if pressure:
                self.doubts.append(
                    f"{doubt}, so the pressure is taken; fields={{'temperature': {temperature}}} takes yt's temperature"
                )
                return
            self.doubts.append(doubt)
        self.readers["temperature"] = _reader(temperature, "K")

    def _is_true(self, temperature: Field) -> bool:
        """Whether a temperature is stored, or follows from a stored one or from stored particles."""
        kelvin = self.ds.quan(1, "K").units.dimensions
        return hasattr(self.ds, "contents") or any(
            unit.dimensions == kelvin or name == "ElectronAbundance"
            for (_, name), unit in self._stored_inputs(temperature).items()
        )

    def _pressure_per_density(self) -> _Reader | None:
        ds, density = self.ds, self.readers.get("density")
        gamma = float(getattr(ds, "gamma", GAMMA))
        if "pressure" not in self.chosen and ("athena_pp", "Etot") in ds.field_list and density:
            # yt 4.4 leaves the field's energy in the thermal one.
            if "gamma" not in ds.specified_parameters:
                self.doubts.append(
                    f"{ds} does not hold its gamma, so 5/3 is taken; load it with parameters={{'gamma': ...}}"
                )
            total = _reader(("athena_pp", "Etot"), "erg/cm**3")
            kinetic = _reader(("gas", "kinetic_energy_density"), "erg/cm**3")
            components = [self._array_reader(name, field) for name in MAGNETIC_FIELD if (field := self.find(name))]

            def from_total(data: Any) -> Floats:
                magnetic = sum(component(data) ** 2 for component in components) / (8 * math.pi)
                return (gamma - 1) * (total(data) - kinetic(data) - magnetic) / density(data)

            return from_total
        if (field := self._field("pressure")) and density:
            pressure = _reader(field, "erg/cm**3")
            return lambda data: pressure(data) / density(data)
        if self.chosen.get("pressure"):
            raise ValueError(f"fields: the pressure of particles needs their density, which {ds} lacks")
        if "pressure" not in self.chosen and (field := self.find("specific_thermal_energy")):
            return _reader(field, "erg/g", gamma - 1)
        return None

    def _find_species(self) -> None:
        """Turns yt's species into numbers per H nucleus."""
        density = self.readers.get("density")
        if not density:
            return
        # yt counts the nuclei of the species that it has, which is all only if atomic hydrogen is among them.
        counted = self.find("H_p0_number_density") and self.find("H_nuclei_density")
        nuclei = _reader(counted, "cm**-3") if counted else lambda data: density(data) / self.mass_per_h

        def share(field: Field) -> _Reader:
            number = _reader(field, "cm**-3")
            return lambda data: number(data) / nuclei(data)

        for name, spellings in _SPECIES.items():
            for species in spellings:
                if self._is_open(name) and (field := self.find(f"{species}_number_density")):
                    self.readers[name] = share(field)

    def _check_magnetic_field(self) -> None:
        """Names a stored field that looks magnetic, if yt makes nothing of it."""
        stored = [field for field in self.ds.field_list if field[0] in self._types]
        likely = [field for field in stored if re.match(r"magnetic|b_?field|b_?[xyz123]$", field[1], re.IGNORECASE)]
        if likely and all(map(self._is_open, MAGNETIC_FIELD)):
            self.doubts.append(
                f"{likely[0]} is left out, since yt does not take it for a magnetic field; "
                "name three components with units, as in fields={'magnetic_field_x': ...}"
            )

    def _check_units(self) -> None:
        """Doubts code units that are 1 in cgs, unless all are and the box has a likely size."""
        ds = self.ds

        def is_unset(kind: str, unit: str, field: Field | None) -> bool:
            is_used = field is not None and any("code_" in str(unit) for unit in self._stored_inputs(field).values())
            return is_used and float(ds.quan(1, f"code_{kind}").to(unit)) == 1

        width = float(ds.domain_width.to("cm").max())
        unset = ["length"] if width < _SMALLEST_BOX else []
        if unset or float(ds.quan(1, "code_length").to("cm")) != 1:
            fields = [("mass", "g", self._mass_field), ("time", "s", self._field(VELOCITY[0]))]
            unset += [kind for kind, unit, field in fields if is_unset(kind, unit, field)]
        if unset:
            self.doubts.insert(
                0,
                f"the units of {' and '.join(unset)} of {ds} look unset (its box is {width:.3g} cm wide). Files such as "
                "those of Athena++ hold none; give them as in yt.load(path, units_override={'length_unit': (1, 'pc'), "
                "'time_unit': (1, 'Myr'), 'mass_unit': (1, 'Msun')})",
            )

    def amounts(self, data: Any, cell_volume: float) -> dict[str, Floats]:
        """What is summed: densities of cells, or what each particle would add to those of a cell of this volume."""
        values = {name: read(data) for name, read in self.readers.items()}
        density = values.pop("density", None)
        mass = values.pop("mass") / cell_volume if self.particle_type else density
        assert mass is not None
        amounts = {"density": mass}
        if density is not None:
            amounts["volume"] = mass / density if self.particle_type else np.ones_like(mass)
        pressure, temperature = values.pop("pressure_per_density", None), values.pop("temperature", None)
        if temperature is not None:
            # A mean by particles keeps the thermal energy.
            if pressure is not None:
                amounts["particles"] = mass * pressure / temperature
            else:
                electrons = values.get("x_e", values.get("x_HII", 0.0))
                amounts["particles"] = mass * (1 + HELIUM + electrons - values.get("x_H2", 0.0))
            amounts["temperature"] = amounts["particles"] * temperature
        elif pressure is not None:
            amounts["pressure"] = mass * pressure
        return amounts | {
            name: array * amounts["volume" if name in MAGNETIC_FIELD else "density"] for name, array in values.items()
        }


def arrays_of(sums: dict[str, Floats]) -> dict[str, Floats]:
    """Turns sums of `Gas.amounts` into Photism's arrays, in place."""
    weights = {"temperature": "particles"} | dict.fromkeys(MAGNETIC_FIELD, "volume")
    arrays = {name: array for name, array in sums.items() if name in _UNITS}
    for name, array in arrays.items():
        if name not in ("density", "pressure"):
            weight = sums[weights.get(name, "density")]
            np.divide(array, weight, out=array, where=weight != 0)
    if not ("temperature" in arrays and "x_HII" in arrays):
        arrays.pop("x_e", None)
    return arrays
