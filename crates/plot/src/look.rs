//! How each quantity is drawn: its name, unit, colours and range.

use photism_calculators::words::short;
use photism_core::constants::{K_B, KM};

use crate::axis::Axis;
use crate::colours::Colours;
use crate::scale::Scale;

pub(crate) const DENSITY: &str = "density of H nuclei [cm⁻³]";
pub(crate) const TEMPERATURE: &str = "temperature [K]";
pub(crate) const PRESSURE: &str = "pressure / k [K cm⁻³]";

/// Less of a species than this, per H nucleus, has no effect on the gas.
const LEAST_ABUNDANCE: f64 = 1e-12;
/// A centimetre a second, in km/s: less is the rounding of gas at rest.
const LEAST_SPEED: f64 = 1e-5;
/// In Draine fields. Cosmic rays make some hundred times more in the darkest gas.
const LEAST_FIELD: f64 = 1e-6;

/// How a quantity is drawn.
#[derive(Clone)]
pub struct Look {
    label: String,
    /// Diverging, for what has a sign.
    colours: Colours,
    /// The most that a logarithmic scale shows.
    decades: f64,
    /// Less than this is negligible, and no scale goes below it.
    floor: f64,
    /// The label's unit, in that of the values given.
    unit: f64,
}

impl Look {
    pub(crate) fn new(label: &str, colours: Colours, decades: f64) -> Self {
        Self { label: label.into(), colours, decades, floor: 0.0, unit: 1.0 }
    }

    pub(crate) fn above(self, floor: f64) -> Self {
        Self { floor, ..self }
    }

    fn in_units_of(self, unit: f64) -> Self {
        Self { unit, ..self }
    }

    /// Density, temperature, and the ionized and the molecular fraction.
    pub fn of_gas() -> [Self; 4] {
        ["n_H", "temperature", "x_HII", "molecular"].map(|name| Self::of_field(name, ""))
    }

    /// Of a snapshot's field, whose `unit` is as yt spells it, or of one that is derived from those.
    pub fn of_field(name: &str, unit: &str) -> Self {
        use Colours::{Diverging, Heat, Viridis};
        let abundance = |label: &str, decades| Self::new(label, Viridis, decades).above(LEAST_ABUNDANCE);
        let light = |label: &str| Self::new(label, Heat, 6.0).above(LEAST_FIELD);
        let component = |vector: &str, unit: &str| {
            Self::new(
                &format!("{vector} along {} [{unit}]", name.rsplit('_').next().unwrap_or_default()),
                Diverging,
                0.0,
            )
        };
        match name {
            "n_H" => Self::new(DENSITY, Viridis, 8.0),
            "density" => Self::new("density [g cm⁻³]", Viridis, 8.0),
            "number_density" => Self::new("density of particles [cm⁻³]", Viridis, 8.0),
            "temperature" => Self::new(TEMPERATURE, Heat, 8.0),
            "T_dust" => Self::new("dust temperature [K]", Heat, 3.0),
            "pressure" => Self::new(PRESSURE, Viridis, 6.0).in_units_of(K_B),
            "x_HII" => abundance("ionized fraction", 5.0),
            "x_HI" => abundance("atomic fraction", 6.0),
            "molecular" => abundance("molecular fraction", 5.0),
            "x_H2" => abundance("H₂ per H nucleus", 6.0),
            "x_e" => abundance("electrons per H nucleus", 8.0),
            "x_CO" => abundance("CO per H nucleus", 6.0),
            "x_CII" => abundance("C⁺ per H nucleus", 6.0),
            "speed" => Self::new("speed [km/s]", Heat, 4.0).above(LEAST_SPEED),
            "velocity_x" | "velocity_y" | "velocity_z" => {
                component("velocity", "km/s").in_units_of(KM).above(LEAST_SPEED)
            }
            "field_strength" => Self::new("magnetic field [µG]", Viridis, 3.0),
            "magnetic_field_x" | "magnetic_field_y" | "magnetic_field_z" => {
                component("magnetic field", "µG").in_units_of(1e-6)
            }
            "gravitational_potential" => Self::new("potential [km² s⁻²]", Viridis, 6.0).in_units_of(KM * KM),
            "chi_PE" => light("far-ultraviolet field [Draine]"),
            "chi_LW" => light("Lyman-Werner field [Draine]"),
            "chi_H2" => light("field that dissociates H₂ [Draine]"),
            "zeta_HI" => Self::new("photoionization rate of H [s⁻¹]", Heat, 6.0).above(1e-22),
            "xi_cr" => Self::new("cosmic-ray ionization rate [s⁻¹]", Viridis, 6.0),
            "z_gas" => Self::new("metals in the gas [solar]", Viridis, 6.0),
            "z_dust" => Self::new("dust [solar]", Viridis, 6.0),
            _ if unit == "dimensionless" => Self::new(name, Viridis, 6.0),
            _ => Self::new(&format!("{name} [{}]", unit.replace("**3", "³").replace("**2", "²")), Viridis, 6.0),
        }
    }

    /// In the label's unit.
    pub(crate) fn converted(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().for_each(|value| *value /= self.unit);
        values
    }

    /// For `values` that are [converted](Self::converted): even about zero if they have a sign, and logarithmic if they
    /// are positive.
    pub(crate) fn scale(&self, values: &[f64]) -> Scale {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let (least, greatest) = (finite().reduce(f64::min).unwrap_or(0.0), finite().reduce(f64::max).unwrap_or(0.0));
        // What cannot be negative is so only by rounding.
        let has_negatives = least < 0.0 && self.floor == 0.0;
        if self.colours == Colours::Diverging || has_negatives && greatest > 0.0 {
            let size = Some(greatest.max(-least).max(self.floor)).filter(|&size| size > 0.0).unwrap_or(1.0);
            return Scale::new(Axis::linear(&self.label, -size, size), Colours::Diverging, values);
        }
        let axis = if has_negatives {
            Axis::linear(&self.label, least, greatest)
        } else if greatest > self.floor {
            let own = Axis::logarithmic(&self.label, finite(), self.decades);
            if own.low < self.floor {
                Axis { low: self.floor, high: own.high.max(10.0 * self.floor), ..own }
            } else {
                own
            }
        } else if self.floor > 0.0 {
            let label = format!("{}: all below {}", self.label, short(self.floor));
            Axis { label, low: self.floor, high: 1e3 * self.floor, logarithmic: true }
        } else {
            Axis::linear(&self.label, 0.0, 1.0)
        };
        Scale::new(axis, self.colours, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scale(name: &str, values: &[f64]) -> Scale {
        let look = Look::of_field(name, "cm/s");
        look.scale(&look.converted(values.into()))
    }

    #[test]
    fn what_has_a_sign_diverges_from_zero_in_the_units_of_the_field() {
        for (name, values, unit, size) in [
            ("velocity_x", [-3e5, 1e5], "[km/s]", 3.0),
            ("magnetic_field_z", [2e-6, 5e-6], "[µG]", 5.0),
            ("own_field", [-1.0, 2.0], "[cm/s]", 2.0),
        ] {
            let Scale { axis, colours, .. } = scale(name, &values);
            assert!(colours == Colours::Diverging && axis.label.ends_with(unit), "{axis:?}");
            assert!((axis.high / size - 1.0).abs() < 1e-12 && axis.low == -axis.high, "{axis:?}");
        }
    }

    #[test]
    fn a_potential_that_is_all_negative_uses_the_whole_scale() {
        let axis = scale("gravitational_potential", &[-9e10, -4e10]).axis;
        assert_eq!([axis.low, axis.high], [-9.0, -4.0]);
    }

    #[test]
    fn no_scale_goes_below_its_floor() {
        let look = Look::new("CO", Colours::Viridis, 5.0).above(1e12);
        let negligible = look.scale(&[1e-4, 1.0]);
        assert_eq!((negligible.axis.low, negligible.axis.label.as_str()), (1e12, "CO: all below 10¹²"));
        let partly = look.scale(&[1.0, 1e14]);
        assert_eq!((partly.axis.low, partly.axis.high, partly.is_exceeded), (1e12, 1e14, [true, false]));
        assert_eq!(look.scale(&[1e15, 1e17]).is_exceeded, [false; 2]);
    }
}
