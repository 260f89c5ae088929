//! What varies in a sweep: the words of its title and legend, and the parameter that it is drawn against.

use std::collections::HashMap;

use photism_calculators::Table;
use photism_calculators::sweep::Setting;
use photism_calculators::words::short;
use photism_core::Conditions;

use crate::look;

/// A column and its label.
pub type Named<'a> = (&'a str, &'a str);

/// The column that a table gains when it is drawn against a parameter.
pub(super) const VARIED: &str = "varied";
/// So many values or fewer make no curve, if a parameter has more.
const TOO_FEW: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    symbol: &'static str,
    /// With the space before it.
    unit: &'static str,
    pub axis: Named<'static>,
}

const fn parameter(symbol: &'static str, unit: &'static str, label: &'static str) -> Parameter {
    Parameter { symbol, unit, axis: (VARIED, label) }
}

pub(super) const DENSITY: Parameter = Parameter { symbol: "n", unit: " cm⁻³", axis: ("n_H", look::DENSITY) };
pub(super) const TEMPERATURE: Parameter = Parameter { symbol: "T", unit: " K", axis: ("T", look::TEMPERATURE) };

impl Parameter {
    pub fn with(&self, value: f64) -> String {
        format!("{} = {}{}", self.symbol, short(value), if value == 0.0 { "" } else { self.unit })
    }
}

/// A parameter, and its value in each of some settings, states or rows.
pub(super) struct Values(pub Parameter, pub Vec<f64>);

impl Values {
    /// Those of some conditions with their photoionization rates, the density first.
    pub fn of_conditions(all: &[(Conditions, f64)]) -> Vec<Self> {
        let each = |value: fn(&Conditions) -> f64| all.iter().map(|one| value(&one.0)).collect::<Vec<_>>();
        let [gas, dust] = [each(|one| one.z_gas), each(|one| one.z_dust)];
        let mut values = vec![
            Self(DENSITY, each(|one| one.n_h)),
            Self(parameter("χ", "", "far-ultraviolet field χ [Draine]"), each(|one| one.chi_pe)),
        ];
        values.push(values[1].cosmic_rays(each(|one| one.xi_cr)));
        if gas == dust {
            values.push(Self(parameter("Z", "", "metallicity Z [solar]"), gas));
        } else {
            values.push(Self(parameter("Z gas", "", "metals in the gas [solar]"), gas));
            values.push(Self(parameter("Z dust", "", "dust [solar]"), dust));
        }
        let photoionization = parameter("ζ", " s⁻¹", "photoionization rate ζ [s⁻¹]");
        values.push(Self(photoionization, all.iter().map(|one| one.1).collect()));
        values
    }

    /// Cosmic rays beside these fields. Where they follow the field, their ratio to it is what the settings share.
    fn cosmic_rays(&self, rates: Vec<f64>) -> Self {
        let ratio = rates.iter().sum::<f64>() / self.1.iter().sum::<f64>();
        let follows = |(rate, chi): (&f64, &f64)| (rate - ratio * chi).abs() <= 1e-9 * rate;
        if self.varies() && ratio > 0.0 && rates.iter().zip(&self.1).all(follows) {
            return Self(parameter("ξ / χ", " s⁻¹", "ξ / χ [s⁻¹]"), vec![ratio; rates.len()]);
        }
        Self(parameter("ξ", " s⁻¹", "cosmic-ray ionization rate ξ [s⁻¹]"), rates)
    }

    pub fn varies(&self) -> bool {
        self.1.windows(2).any(|pair| pair[0] != pair[1])
    }

    fn distinct(&self) -> usize {
        let mut values = self.1.clone();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values.len()
    }
}

/// The values at `place` of those of `all` that vary, or of those that do not.
fn words(all: &[Values], varying: bool) -> impl Fn(usize) -> String {
    let chosen: Vec<&Values> = all.iter().filter(|values| values.varies() == varying).collect();
    move |place| {
        let words = chosen.iter().filter_map(|Values(parameter, values)| Some(parameter.with(*values.get(place)?)));
        words.collect::<Vec<_>>().join(", ")
    }
}

/// All of some `conditions` but the density, in words.
pub fn conditions_label(conditions: &Conditions, zeta_hi: f64) -> String {
    words(&Values::of_conditions(&[(*conditions, zeta_hi)])[1..], false)(0)
}

/// A table whose groups are its curves.
pub(super) struct Arranged {
    pub table: Table,
    /// What all curves have in common, in words.
    pub shared: String,
    /// The parameter that takes the place of what the rows ran over.
    pub against: Option<Named<'static>>,
}

impl Arranged {
    /// `table` has a group for each of `settings`. If its rows run over `own`, but that has too few values to make curves,
    /// they are regrouped to run over the parameter that has the most.
    pub fn new(settings: &[Setting], mut table: Table, own: Option<Parameter>) -> Self {
        let conditions: Vec<_> = settings.iter().map(|setting| (setting.outside, setting.zeta_hi)).collect();
        let mut all = Values::of_conditions(&conditions);
        all.retain(|values| own.is_none_or(|own| own.symbol != values.0.symbol));
        let rows = table.groups.first().map_or(0, |group| group.rows.len());
        let longest = all.iter().map(Values::distinct).enumerate().rev().max_by_key(|&(_, count)| count);
        if let (Some(own), Some((place, count))) = (own, longest)
            && (1..=TOO_FEW).contains(&rows)
            && count > rows
        {
            let of_row = |Values(parameter, values)| {
                Values(parameter, values.into_iter().flat_map(|one| vec![one; rows]).collect())
            };
            let own = Values(own, table.groups.iter().flat_map(|group| table.column(group, own.axis.0)).collect());
            let mut all: Vec<Values> = [own].into_iter().chain(all.into_iter().map(of_row)).collect();
            return Self::regrouped(table, all.remove(1 + place), &all);
        }
        let label = words(&all, true);
        table.groups.iter_mut().enumerate().for_each(|(place, group)| group.label = label(place));
        Self { table, shared: words(&all, false)(0), against: None }
    }

    /// With a group for each combination of the `others`. All have a value for each row.
    fn regrouped(table: Table, Values(varied, values): Values, others: &[Values]) -> Self {
        let mut regrouped = Table::new([VARIED.to_string()].into_iter().chain(table.names));
        let (label, mut places) = (words(others, true), HashMap::new());
        for (i, (row, value)) in table.groups.into_iter().flat_map(|group| group.rows).zip(values).enumerate() {
            let combination: Vec<u64> = others.iter().map(|other| other.1[i].to_bits()).collect();
            let place = *places.entry(combination).or_insert_with(|| {
                regrouped.push(label(i), Vec::new());
                regrouped.groups.len() - 1
            });
            regrouped.groups[place].rows.push([value].into_iter().chain(row).collect());
        }
        regrouped.groups.iter_mut().for_each(|group| group.rows.sort_by(|a, b| a[0].total_cmp(&b[0])));
        Self { table: regrouped, shared: words(others, false)(0), against: Some((VARIED, varied.axis.1)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each row's temperature is 100 χ + n.
    fn arranged(densities: &[f64], fields: &[f64]) -> Arranged {
        let setting = |&chi: &f64| {
            let outside = Conditions::solar_neighbourhood(1.0).with_chi(chi);
            Setting { outside, zeta_hi: 0.0, label: String::new(), description: String::new() }
        };
        let mut table = Table::new(["n_H", "T"]);
        for chi in fields {
            table.push(String::new(), densities.iter().map(|&n_h| vec![n_h, 100.0 * chi + n_h]).collect());
        }
        Arranged::new(&fields.iter().map(setting).collect::<Vec<_>>(), table, Some(DENSITY))
    }

    fn labels(table: &Table) -> Vec<&str> {
        table.groups.iter().map(|group| group.label.as_str()).collect()
    }

    #[test]
    fn a_sweep_at_one_density_runs_over_what_varies() {
        let Arranged { table, shared, against } = arranged(&[30.0], &[10.0, 1.0, 3.0]);
        assert!(against.unwrap().1.contains('χ'));
        assert_eq!((labels(&table), shared.as_str()), (vec![""], "n = 30 cm⁻³, ξ = 2×10⁻¹⁶ s⁻¹, Z = 1, ζ = 0"));
        assert_eq!(table.column(&table.groups[0], VARIED), [1.0, 3.0, 10.0]);
        assert_eq!(table.column(&table.groups[0], "T"), [130.0, 330.0, 1030.0]);
    }

    #[test]
    fn cosmic_rays_that_follow_the_field_are_one_ratio() {
        let conditions = [0.0, 0.3, 7.0].map(|chi| {
            let mut outside = Conditions::solar_neighbourhood(1.0).with_chi(chi);
            outside.xi_cr *= chi;
            (outside, 0.0)
        });
        assert!(words(&Values::of_conditions(&conditions), false)(0).contains("ξ / χ = 2×10⁻¹⁶ s⁻¹"));
    }

    #[test]
    fn a_few_densities_have_a_curve_each_and_many_stay_on_the_axis() {
        let few = arranged(&[1.0, 2.0], &[1.0, 2.0, 3.0]).table;
        assert_eq!(labels(&few), ["n = 1 cm⁻³", "n = 2 cm⁻³"]);
        assert_eq!(few.column(&few.groups[1], "T"), [102.0, 202.0, 302.0]);
        let many = arranged(&[1.0, 2.0, 3.0], &[1.0, 2.0]);
        assert!(many.against.is_none() && labels(&many.table) == ["χ = 1", "χ = 2"]);
    }
}
