//! A cluster's output, summed and averaged over its life (the paper's first two appendices).

use photism_calculators::Table;
use photism_calculators::words::tick_label;
use photism_core::constants::{EV, MYR};
use photism_core::starlight::{Band, Cluster, Population};
use photism_sim::Error;

pub(crate) const BANDS: [(&str, Band); 4] =
    [("LyC", Band::LyC), ("LW", Band::Lw), ("PE", Band::Pe), ("OPT", Band::Optical)];

/// A short span of a cluster's life, s, and the stars in its middle.
struct Span<'a> {
    ages: [f64; 2],
    stars: Cluster<'a>,
}

/// From birth to `end`. No span holds a row of the population's tables, so each rate is linear within it.
fn spans<'a>(population: &Population<'a>, end: f64) -> Result<Vec<Span<'a>>, Error> {
    // Products of rates are not linear.
    const PIECES: u8 = 32;
    let feedback = population.winds.iter().chain(population.supernovae).map(|row| row[0]);
    let rows = population.epochs.iter().map(|epoch| epoch.age_myr).chain(feedback).map(|age| f64::from(age) * MYR);
    let mut ages: Vec<f64> = rows.filter(|age| (0.0..end).contains(age)).chain([0.0, end]).collect();
    ages.sort_by(f64::total_cmp);
    ages.dedup();
    let mut spans = Vec::new();
    for pair in ages.windows(2) {
        for piece in 0..PIECES {
            let ages = [piece, piece + 1].map(|i| pair[0] + (pair[1] - pair[0]) * f64::from(i) / f64::from(PIECES));
            let stars = population.at(0.5 * (ages[0] + ages[1])).map_err(|cause| Error::Input(cause.to_string()))?;
            spans.push(Span { ages, stars });
        }
    }
    Ok(spans)
}

/// The integral of a rate from birth: pairs of an age, s, and its value then.
pub(crate) struct Integral(Vec<[f64; 2]>);

impl Integral {
    /// `rate` gets the stars and their age.
    fn new(spans: &[Span], rate: impl Fn(&Cluster, f64) -> f64) -> Self {
        let sums = spans.iter().scan(0.0, |sum, &Span { ages: [from, to], ref stars }| {
            *sum += rate(stars, 0.5 * (from + to)) * (to - from);
            Some([to, *sum])
        });
        Self([[0.0; 2]].into_iter().chain(sums).collect())
    }

    /// The other member of the pair whose member `known` is `value`.
    fn interpolate(&self, known: usize, value: f64) -> f64 {
        let later = self.0.partition_point(|pair| pair[known] < value);
        let (before, other) = (self.0[later.saturating_sub(1)], 1 - known);
        match self.0.get(later).filter(|_| later > 0) {
            Some(after) => {
                before[other]
                    + (after[other] - before[other]) * (value - before[known]) / (after[known] - before[known])
            }
            None => before[other],
        }
    }

    pub fn until(&self, age: f64) -> f64 {
        self.interpolate(0, age)
    }

    fn total(&self) -> f64 {
        self.until(f64::INFINITY)
    }
}

/// What a solar mass has given since its birth, by column: energies in erg, and momentum in g cm/s.
pub(crate) fn outputs(population: &Population) -> Result<Vec<(String, Integral)>, Error> {
    let spans = spans(population, population.oldest())?;
    let light = |(name, band)| (format!("E_{name}"), Integral::new(&spans, |stars, _| stars.luminosity(band)));
    let mut outputs: Vec<_> = BANDS.map(light).into();
    let mut add = |name: &str, rate: fn(&Cluster) -> f64| {
        outputs.push((name.into(), Integral::new(&spans, |stars, _| rate(stars))));
    };
    add("E_bol", |stars| stars.bolometric);
    if !population.winds.is_empty() {
        add("E_wind", |stars| stars.wind_power);
        add("p_wind", |stars| stars.wind_force);
    }
    if !population.supernovae.is_empty() {
        add("E_SN", |stars| stars.supernova_power);
    }
    Ok(outputs)
}

/// The row of [`averages`] for a band, or for all light. What does not apply is left out.
fn of_band(spans: &[Span], band: Option<Band>, suns: f64) -> Vec<f64> {
    let light = |stars: &Cluster| band.map_or(stars.bolometric, |band| stars.luminosity(band));
    let total = |rate: &dyn Fn(&Cluster) -> f64| Integral::new(spans, |stars, _| rate(stars)).total();
    let mean = |value: &dyn Fn(&Cluster) -> f64, weight: &dyn Fn(&Cluster) -> f64| {
        total(&|stars| value(stars) * weight(stars)) / total(weight)
    };
    let emitted = Integral::new(spans, |stars, _| light(stars));
    let energy = emitted.total();
    let mean_age = Integral::new(spans, |stars, age| light(stars) * age).total() / energy;
    let ages = [mean_age, emitted.interpolate(1, 0.5 * energy), emitted.interpolate(1, 0.9 * energy)];
    let mut row: Vec<f64> = ages.into_iter().map(|age| age / MYR).chain([suns * energy]).collect();
    let Some(band) = band else { return row };

    // Kim et al. 2023, eqs. B1 to B4, with an integral over time above and below the line.
    let photons = |stars: &Cluster| if light(stars) > 0.0 { light(stars) / stars.photon_energy(band) } else { 0.0 };
    row.extend([
        mean(&|stars| stars.dust(band).absorption, &light),
        mean(&|stars| stars.dust(band).extinction, &light),
        mean(&|stars| stars.dust(band).pressure, &light),
        energy / total(&photons) / EV,
    ]);
    if band == Band::LyC {
        row.extend([
            mean(&|stars| stars.sigma_hi, &photons),
            mean(&|stars| stars.sigma_h2, &photons),
            mean(&|stars| stars.q_hi, &|stars| stars.photons * stars.sigma_hi) / EV,
            mean(&|stars| stars.q_h2, &|stars| stars.photons * stars.sigma_h2) / EV,
        ]);
    }
    row
}

/// The paper's Table 3 for a cluster of `suns` solar masses up to the age `end`, s, with a group for each band.
pub(crate) fn averages(population: &Population, end: f64, suns: f64) -> Result<Table, Error> {
    if end <= 0.0 || population.at(end).is_err() {
        let oldest = tick_label(population.oldest() / MYR);
        return Err(Error::Input(format!("--averages needs an age above 0, up to the last spectrum's {oldest} Myr")));
    }
    let spans = spans(population, end)?;
    let mut table = Table::new([
        "t_mean_Myr",
        "t_50_Myr",
        "t_90_Myr",
        "E",
        "sigma_dust_abs",
        "sigma_dust_ext",
        "sigma_dust_pr",
        "hnu_eV",
        "sigma_HI",
        "sigma_H2",
        "q_HI_eV",
        "q_H2_eV",
    ]);
    table.text_names = vec!["band".into()];
    let [lyc, lw, pe, optical] = BANDS.map(|(name, band)| (name, Some(band)));
    for (name, band) in [lyc, lw, pe, ("FUV", Some(Band::Fuv)), optical, ("bol", None)] {
        let mut row = of_band(&spans, band, suns);
        row.resize(table.names.len(), f64::NAN);
        table.push(name.into(), vec![row]).texts = vec![name.into()];
    }
    Ok(table)
}
