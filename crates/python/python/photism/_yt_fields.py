"""yt's fields of Photism's gas and stars. Importing this imports yt."""

from collections.abc import Callable
from typing import Any

import numpy as np
from yt.fields.field_info_container import FieldInfoContainer

# As in crates/core/src/constants.rs, in cgs. yt's hydrogen atom is 1e-4 heavier.
M_H = 1.6735575e-24
K_B = 1.380649e-16
GAMMA = 5 / 3
HELIUM = 0.1
_AMU = 1.66053907e-24

# The type of the stored fields, as yt.load calls it.
STORED = "gdf"
STARS = "stars"
# The snapshot's array, if there is one, and the unit.
STAR_FIELDS = {
    "particle_index": ("id", ""),
    "particle_mass": ("mass", "g"),
    "formed_mass": ("formed_mass", "g"),
    "age": ("age", "s"),
    "creation_time": (None, "s"),
    **{f"particle_position_{axis}": (f"position_{axis}", "code_length") for axis in "xyz"},
    **{f"particle_velocity_{axis}": (f"velocity_{axis}", "cm/s") for axis in "xyz"},
}
# The field with the number per H nucleus, and the mass in g. yt has two names for a neutral molecule.
_SPECIES = {
    "H_p0": ("x_HI", M_H),
    "H_p1": ("x_HII", M_H),
    "El": ("x_e", 9.1093837e-28),
    "C_p1": ("x_CII", 12.011 * _AMU),
    **dict.fromkeys(["H2_p0", "H2"], ("x_H2", 2 * M_H)),
    **dict.fromkeys(["CO_p0", "CO"], ("x_CO", 28.010 * _AMU)),
}


class PhotismFields(FieldInfoContainer):  # type: ignore[misc]
    """Defines them before yt adds its own, which would take all gas to be fully ionized."""

    known_particle_fields: tuple[Any, ...] = tuple((name, (unit, [], None)) for name, (_, unit) in STAR_FIELDS.items())

    def _derive(self, name: str, unit: str, inputs: str, formula: Callable[..., Any]) -> None:
        """Defines a field of the gas from others, as plain numbers in cgs, unless it exists or one of them does not."""
        sources = [("gas", source) for source in inputs.split()]
        if ("gas", name) in self or not all(source in self for source in sources):
            return

        def function(field: Any, data: Any) -> Any:
            return data.ds.arr(formula(*(data[source].d for source in sources)), unit)

        self.add_field(("gas", name), function=function, sampling_type="local", units=unit)

    def setup_fluid_fields(self) -> None:
        """Whatever the stored fields determine."""
        for name, unit in self.ds.contents.units.items():
            self.alias(("gas", name), (STORED, name), units=unit)
        case = self.ds.contents.case
        mass_per_h = case.get("model", {}).get("mu_H", 1.4) * M_H
        thermal = case.get("physics", {}).get("thermal")
        helium = 0.0 if thermal == "two-temperature" else HELIUM
        # Sound cannot heat gas whose temperature is set anew in every step.
        stiffness = 1.0 if thermal in ("isothermal", "two-temperature") else GAMMA

        derive = self._derive
        derive("density", "g/cm**3", "n_H", lambda n_h: n_h * mass_per_h)
        derive("n_H", "cm**-3", "density", lambda density: density / mass_per_h)
        derive("number_density", "cm**-3", "pressure temperature", lambda p, t: p / (K_B * t))
        derive("number_density", "cm**-3", "n_H x_e x_H2", lambda n_h, x_e, x_h2: n_h * (1 + helium + x_e - x_h2))
        derive("pressure", "erg/cm**3", "number_density temperature", lambda n, t: n * K_B * t)
        derive("temperature", "K", "pressure number_density", lambda p, n: p / (n * K_B))
        derive("mean_molecular_weight", "", "density number_density", lambda density, n: density / (n * M_H))
        derive("sound_speed", "cm/s", "pressure density", lambda p, density: np.sqrt(stiffness * p / density))
        derive("specific_thermal_energy", "erg/g", "pressure density", lambda p, density: p / density / (GAMMA - 1))
        derive("thermal_energy_density", "erg/cm**3", "pressure", lambda p: p / (GAMMA - 1))
        derive("metallicity", "Zsun", "z_gas", np.copy)
        derive("H_nuclei_density", "cm**-3", "n_H", np.copy)
        derive("He_nuclei_density", "cm**-3", "n_H", lambda n_h: helium * n_h)
        for species, (share, mass) in _SPECIES.items():
            self._add_species(species, share, mass)
        # yt drops a field whose input is not stored. So these stay absent, where yt would guess them.
        for name, unit in [("number_density", "cm**-3"), ("pressure", "erg/cm**3")]:
            self._reserve(name, unit)

    def _reserve(self, name: str, unit: str) -> None:
        self.add_field(
            ("gas", name), function=lambda field, data: data[STORED, name], sampling_type="local", units=unit
        )

    def _add_species(self, species: str, share: str, mass: float) -> None:
        density = f"{species}_density"
        self._derive(f"{species}_number_density", "cm**-3", f"n_H {share}", np.multiply)
        self._derive(density, "g/cm**3", f"{species}_number_density", lambda n: n * mass)
        self._derive(f"{species}_fraction", "", f"{density} density", np.divide)
        if ("gas", density) in self:
            self.add_field(
                ("gas", f"{species}_mass"),
                function=lambda field, data: data["gas", density] * data["index", "cell_volume"],
                sampling_type="cell",
                units="g",
            )
