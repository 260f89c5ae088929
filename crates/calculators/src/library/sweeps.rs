//! `equilibrium`, `pdr` and `cooling`.

use std::ops::Range;

use photism_core::{Exposure, Slab};

use super::{Answer, Common, Options};
use crate::equilibrium::two_phase_table;
use crate::pdr::{Layers, summary_table};
use crate::sweep::{Sweep, defaults};
use crate::units::{ColumnDensity, Density, Gradient, Intensity, MAX_VALUES, Rate, Ratio, Temperature, Values};
use crate::{Calculator, Error, Table, Threads};

/// The options that may have several values.
struct Axes {
    sweep: Sweep,
    /// The densities, where each is a setting of its own.
    densities: Option<Values>,
    /// The densities or temperatures along a curve.
    along: Option<Values>,
}

impl Axes {
    fn new(options: &mut Options, densities: Option<Values>, along: Option<Values>) -> Result<Self, Error> {
        let sweep = Sweep {
            chi: options.values_or::<Intensity>("chi", defaults::CHI)?,
            xi_cr: options.values_or::<Rate>("xi_cr", defaults::XI_CR)?,
            z: options.values_or::<Ratio>("z", defaults::Z)?,
            z_gas: options.values::<Ratio>("z_gas")?,
            z_dust: options.values::<Ratio>("z_dust")?,
            zeta_hi: options.values_or::<Rate>("zeta_hi", defaults::ZETA_HI)?,
            dvdr: options.value_or::<Gradient>("dvdr", defaults::DVDR)?,
        };
        Ok(Self { sweep, densities, along })
    }

    fn along(&self) -> &[f64] {
        self.along.as_ref().map_or(&[], |values| &values.0)
    }

    fn of_settings(&self) -> impl Iterator<Item = &[f64]> {
        let Sweep { chi, xi_cr, z, z_gas, z_dust, zeta_hi, .. } = &self.sweep;
        let optional = [z_gas, z_dust, &self.densities].into_iter().flatten();
        [chi, xi_cr, z, zeta_hi].into_iter().chain(optional).map(|values| &values.0[..])
    }

    /// The stretches of paired values that share a setting, and so make one curve.
    fn curves(&self) -> Result<Vec<Range<usize>>, Error> {
        /// Longer curves are cut, to share them among threads.
        const LONGEST: usize = 10_000;
        let all = || self.of_settings().chain(self.along.as_ref().map(|values| &values.0[..]));
        let count = all().map(<[f64]>::len).find(|&length| length != 1).unwrap_or(1);
        if all().any(|values| values.len() != 1 && values.len() != count) {
            return Err(Error::Input("options that are arrays must be of one length".into()));
        }
        let mut curves: Vec<Range<usize>> = Vec::new();
        for i in 0..count {
            let is_same = || self.of_settings().all(|values| values.len() == 1 || values[i] == values[i - 1]);
            match curves.last_mut() {
                Some(curve) if self.along.is_some() && curve.len() < LONGEST && is_same() => curve.end += 1,
                _ => curves.push(i..i + 1),
            }
        }
        Ok(curves)
    }

    fn part(&self, curve: Range<usize>) -> Self {
        let at = |values: &Values, i: usize| values.0[i.min(values.0.len() - 1)];
        let first = |values: &Values| Values(vec![at(values, curve.start)]);
        let Sweep { chi, xi_cr, z, z_gas, z_dust, zeta_hi, dvdr } = &self.sweep;
        let [chi, xi_cr, z, zeta_hi] = [chi, xi_cr, z, zeta_hi].map(first);
        let [z_gas, z_dust, densities] = [z_gas, z_dust, &self.densities].map(|values| values.as_ref().map(first));
        let along = self.along.as_ref().map(|values| Values(curve.clone().map(|i| at(values, i)).collect()));
        Self { sweep: Sweep { chi, xi_cr, z, z_gas, z_dust, zeta_hi, dvdr: *dvdr }, densities, along }
    }

    /// What `solve` gives for every combination or, if the options are paired, for each curve in turn.
    fn answer(
        self,
        mut options: Options,
        rows_each: Option<usize>,
        solve: impl Fn(&Calculator, &Self) -> Result<Table, Error> + Sync,
    ) -> Result<Answer, Error> {
        let (common, paired) = (Common::new(&mut options)?, options.paired);
        options.finish()?;
        let curves = if paired { self.curves()? } else { Vec::new() };
        let tables = if curves.is_empty() {
            vec![solve(&common.calculator, &self)?]
        } else {
            let alone = Calculator { threads: Threads(Some(1)), ..common.calculator.clone() };
            common.calculator.threads.try_map(curves, |curve| solve(&alone, &self.part(curve)))?
        };
        common.answer(&tables, rows_each)
    }
}

/// Thermal and chemical equilibrium at each density, or with `two_phase` the ends of the range of two phases.
pub fn equilibrium(mut options: Options) -> Result<Answer, Error> {
    let densities = options.values_or::<Density>("n", defaults::EQUILIBRIUM_N)?;
    let exposure = if options.flag("shielded")? { Exposure::Shielded } else { Exposure::Unshielded };
    let two_phase = options.flag("two_phase")?;
    Axes::new(&mut options, None, (!two_phase).then_some(densities))?.answer(options, None, |calculator, axes| {
        let settings = axes.sweep.settings(&calculator.model, None, axes.along().len().max(1))?;
        if two_phase {
            return Ok(two_phase_table(settings.iter().zip(calculator.two_phase(&settings, exposure)?)));
        }
        calculator.equilibrium(&settings, axes.along(), exposure)
    })
}

/// The options that only a slab has.
fn slab_options(options: &mut Options, summarized: bool) -> Result<(Values, Layers), Error> {
    let densities = options.values::<Density>("n")?;
    let densities = densities.ok_or_else(|| Error::Input("pdr needs the option n, in H nuclei per cm³".into()))?;
    let column = options.value_or::<ColumnDensity>("column", defaults::PDR_COLUMN)?;
    let cells = options.count("cells", 2..=MAX_VALUES as u32)?.map_or(Slab::DEFAULT_CELLS, |count| count as usize);
    Ok((densities, Layers { column, cells, uniform_cosmic_rays: options.flag("uniform_cosmic_rays")?, summarized }))
}

/// Both of [`pdr`]'s tables, the cells and the summary, for the work of one.
pub fn pdr_with_summary(mut options: Options) -> Result<[Answer; 2], Error> {
    let (densities, layers) = slab_options(&mut options, false)?;
    let axes = Axes::new(&mut options, Some(densities), None)?;
    let mut common = Common::new(&mut options)?;
    options.finish()?;
    let settings = axes.sweep.settings(&common.calculator.model, axes.densities.as_ref(), layers.rows())?;
    let slabs = common.calculator.slabs_of(&settings, layers)?;
    let cells = common.answer(&[common.calculator.slab_table(&settings, &slabs)], Some(layers.cells))?;
    common.selection.0 = None;
    Ok([cells, common.answer(&[summary_table(&settings, &slabs)], None)?])
}

/// A slab's cells, or with `summary` its transitions and lines.
pub fn pdr(mut options: Options) -> Result<Answer, Error> {
    let summary = options.flag("summary")?;
    let (densities, layers) = slab_options(&mut options, summary)?;
    Axes::new(&mut options, Some(densities), None)?.answer(
        options,
        (!summary).then_some(layers.cells),
        |calculator, axes| {
            let settings = axes.sweep.settings(&calculator.model, axes.densities.as_ref(), layers.rows())?;
            let slabs = calculator.slabs_of(&settings, layers)?;
            Ok(if summary { summary_table(&settings, &slabs) } else { calculator.slab_table(&settings, &slabs) })
        },
    )
}

/// The cooling function at each temperature.
pub fn cooling(mut options: Options) -> Result<Answer, Error> {
    let temperatures = options.values_or::<Temperature>("T", defaults::COOLING_T)?;
    let densities = options.values_or::<Density>("n", defaults::COOLING_N)?;
    Axes::new(&mut options, Some(densities), Some(temperatures))?.answer(options, None, |calculator, axes| {
        let settings = axes.sweep.settings(&calculator.model, axes.densities.as_ref(), axes.along().len().max(1))?;
        calculator.cooling(&settings, axes.along())
    })
}
