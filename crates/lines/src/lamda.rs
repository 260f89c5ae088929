//! The text format of the Leiden Atomic and Molecular Database (Schöier et al. 2005).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use libm::exp;

use crate::colliders::Partner;
use crate::species::{Collisions, Level, Line, Species, WAVENUMBER};

/// RADEX's limit. A solver's memory grows as the square of the levels.
const MOST_LEVELS: usize = 2999;
/// cm³/s. Far above any real coefficient, and below what is left of one that has lost its exponent.
const FASTEST_RATE: f64 = 0.01;
/// Hyperfine levels lie so close that files differ on their order. Within this, K, a rate may be listed upward.
const NEARLY_DEGENERATE: f64 = 1.0;

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct LamdaError {
    /// From 1.
    pub line: usize,
    /// In words.
    pub cause: String,
}

type Read<T> = Result<T, LamdaError>;

/// A line of the file that is neither blank nor a comment.
struct Row<'a> {
    line: usize,
    /// What is yet to be read of it.
    rest: &'a str,
}

impl<'a> Row<'a> {
    fn mistake<T>(&self, cause: String) -> Read<T> {
        Err(LamdaError { line: self.line, cause })
    }

    fn field(&mut self, what: &str) -> Read<&'a str> {
        let (field, rest) = self.rest.split_once(char::is_whitespace).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start();
        if field.is_empty() { self.mistake(format!("{what} is missing")) } else { Ok(field) }
    }

    fn refuse<T>(&self, what: &str, expected: &str, field: &str) -> Read<T> {
        let shown: String = field.chars().take(40).flat_map(char::escape_debug).collect();
        self.mistake(format!("{what} must be {expected}, not `{shown}`"))
    }

    fn integer(&mut self, what: &str, allowed: RangeInclusive<usize>) -> Read<usize> {
        let field = self.field(what)?;
        match field.parse() {
            Ok(value) if allowed.contains(&value) => Ok(value),
            _ if allowed.start() == allowed.end() => self.refuse(what, &allowed.start().to_string(), field),
            _ => self.refuse(what, &format!("a whole number from {} to {}", allowed.start(), allowed.end()), field),
        }
    }

    fn number(&mut self, what: &str, allowed: RangeInclusive<f64>) -> Read<f64> {
        let field = self.field(what)?;
        // Fortran may write the exponent with a D.
        match field.parse().or_else(|_| field.replace(['D', 'd'], "e").parse()) {
            Ok(value) if allowed.contains(&value) => Ok(value),
            _ => self.refuse(what, &format!("a number from {:e} to {:e}", allowed.start(), allowed.end()), field),
        }
    }

    fn continues_with_number(&self) -> bool {
        self.rest.split_whitespace().next().is_some_and(|field| field.parse::<f64>().is_ok())
    }

    /// Refuses a number too many, which shows that a count is wrong or that the rows have slipped.
    fn end(&self, expected: &str) -> Read<()> {
        if self.continues_with_number() {
            self.mistake(format!("expected {expected}, but there are more numbers"))
        } else {
            Ok(())
        }
    }
}

struct Reader<'a> {
    lines: std::iter::Zip<std::str::Lines<'a>, std::ops::RangeFrom<usize>>,
    last_line: usize,
    /// In order of energy.
    levels: Vec<Level>,
    /// Each level's place among them, by its number less one.
    places: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn row(&mut self, what: &str) -> Read<Row<'a>> {
        for (text, line) in self.lines.by_ref() {
            self.last_line = line;
            let rest = text.split('!').next().unwrap_or_default().trim();
            if !rest.is_empty() {
                return Ok(Row { line, rest });
            }
        }
        Err(LamdaError { line: self.last_line, cause: format!("the file ends before {what}") })
    }

    fn count(&mut self, what: &str, allowed: RangeInclusive<usize>) -> Read<usize> {
        let mut row = self.row(what)?;
        let count = row.integer(what, allowed)?;
        row.end(&format!("{what} alone")).map(|()| count)
    }

    fn read_levels(&mut self) -> Read<()> {
        let count = self.count("the number of levels", 2..=MOST_LEVELS)?;
        for number in 1..=count {
            let mut row = self.row(&format!("level {number} of {count}"))?;
            row.integer(&format!("the number of level {number} of {count}"), number..=number)?;
            let energy = WAVENUMBER * row.number("the energy", -1e7..=1e7)?;
            self.levels.push(Level { number, energy, weight: row.number("the statistical weight", 1e-3..=1e6)? });
        }
        self.levels.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        self.places = vec![0; count];
        for (place, level) in self.levels.iter().enumerate() {
            self.places[level.number - 1] = place;
        }
        Ok(())
    }

    /// The next row, past its number and its levels, and the places of those.
    fn transition(&mut self, what: &str) -> Read<(Row<'a>, usize, usize)> {
        let mut row = self.row(what)?;
        row.integer(&format!("the number of {what}"), 0..=999_999_999)?;
        let mut level = |which: &str| row.integer(&format!("the {which} level of {what}"), 1..=self.levels.len());
        let (upper, lower) = (level("upper")?, level("lower")?);
        if upper == lower {
            return row.mistake(format!("level {upper} is both the upper and the lower level"));
        }
        Ok((row, self.places[upper - 1], self.places[lower - 1]))
    }

    fn not_above<T>(&self, row: &Row, upper: usize, lower: usize) -> Read<T> {
        let [upper, lower] = [upper, lower].map(|place| self.levels[place].number);
        row.mistake(format!("the upper level, {upper}, does not lie above the lower level, {lower}"))
    }

    fn read_lines(&mut self) -> Read<Vec<Line>> {
        let count = self.count("the number of radiative transitions", 1..=self.most_pairs())?;
        let (mut lines, mut seen) = (Vec::new(), BTreeMap::new());
        for number in 1..=count {
            let (mut row, upper, lower) = self.transition(&format!("radiative transition {number} of {count}"))?;
            if self.levels[upper].energy - self.levels[lower].energy < 1e-12 {
                return self.not_above(&row, upper, lower);
            }
            if let Some(earlier) = seen.insert([upper, lower], row.line) {
                return row.mistake(format!("line {earlier} has a transition between these levels already"));
            }
            let einstein_a = row.number("Einstein's A", 0.0..=1e15)?;
            let listed = if row.rest.is_empty() { None } else { Some(row.number("the frequency", 0.0..=1e9)?) };
            lines.push(Line::new(&self.levels, upper, lower, einstein_a, listed.map(|ghz| 1e9 * ghz)));
        }
        Ok(lines)
    }

    fn most_pairs(&self) -> usize {
        self.levels.len() * (self.levels.len() - 1) / 2
    }

    fn read_temperatures(&mut self) -> Read<Vec<f64>> {
        let count = self.count("the number of temperatures", 1..=10_000)?;
        let (mut row, mut temperatures) = (self.row("the temperatures")?, Vec::new());
        for number in 1..=count {
            let temperature = row.number(&format!("temperature {number} of {count}"), 0.01..=1e9)?;
            if let Some(before) = temperatures.last().filter(|&&before| before >= temperature) {
                return row.mistake(format!("the temperatures must rise, but {temperature} follows {before}"));
            }
            temperatures.push(temperature);
        }
        row.end(&format!("{count} temperatures")).map(|()| temperatures)
    }

    fn read_rates(&mut self, partners: Vec<Partner>) -> Read<Collisions> {
        let count = self.count("the number of collisional transitions", 0..=self.most_pairs())?;
        let temperatures = self.read_temperatures()?;
        let mut rows = BTreeMap::new();
        for number in 1..=count {
            let (mut row, from, to) = self.transition(&format!("collisional transition {number} of {count}"))?;
            let rates = temperatures.iter().map(|t| row.number(&format!("the rate at {t} K"), 0.0..=FASTEST_RATE));
            let mut rates = rates.collect::<Read<Vec<_>>>()?;
            if from < to {
                let [from_level, to_level] = [self.levels[from], self.levels[to]];
                let gap = to_level.energy - from_level.energy;
                if gap > NEARLY_DEGENERATE {
                    return self.not_above(&row, from, to);
                }
                for (rate, temperature) in rates.iter_mut().zip(&temperatures) {
                    *rate *= from_level.weight / to_level.weight * exp(gap / temperature);
                }
            }
            if let Some((earlier, _)) = rows.insert([from.max(to) as u16, from.min(to) as u16], (row.line, rates)) {
                return row.mistake(format!("line {earlier} has rates between these levels already"));
            }
        }
        let at_temperature = |index: usize| rows.values().map(move |(_, rates)| rates[index]);
        let coefficients = (0..temperatures.len()).flat_map(at_temperature).collect();
        Ok(Collisions { partners, temperatures, pairs: rows.into_keys().collect(), coefficients })
    }

    fn read_collisions(&mut self) -> Read<Vec<Collisions>> {
        const BOTH_KINDS_OF_H2: usize = 1;
        let count = self.count("the number of collision partners", 1..=7)?;
        let mut tables = BTreeMap::new();
        for number in 1..=count {
            let what = format!("the code of collision partner {number} of {count}");
            let mut row = self.row(&what)?;
            let code = row.integer(&what, 1..=7)?;
            if tables.contains_key(&code) {
                return row.mistake(format!("there are rates for partner {code} already"));
            }
            let partners =
                if code == BOTH_KINDS_OF_H2 { &Partner::ALL[..2] } else { &Partner::ALL[code - 2..code - 1] };
            tables.insert(code, self.read_rates(partners.into())?);
        }
        // Rates for one kind of H2 replace those for both.
        let specific: Vec<_> = tables.range(2..).map(|(_, table)| table.partners[0]).collect();
        if let Some(table) = tables.get_mut(&BOTH_KINDS_OF_H2) {
            table.partners.retain(|partner| !specific.contains(partner));
        }
        Ok(tables.into_values().collect())
    }

    /// Notes may follow the data, even without a `!`. But more data shows that a count is too small.
    fn end(&mut self) -> Read<()> {
        let Ok(row) = self.row("") else { return Ok(()) };
        let all_numbers = |row: &Row| row.rest.split_whitespace().all(|field| field.parse::<f64>().is_ok());
        if all_numbers(&row) || (row.continues_with_number() && self.row("").is_ok_and(|next| all_numbers(&next))) {
            return row.mistake("more data follows than the counts of partners and transitions announce".into());
        }
        Ok(())
    }
}

impl Species {
    /// Reads the text of a LAMDA file.
    pub fn from_lamda(text: &str) -> Result<Self, LamdaError> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut reader = Reader { lines: text.lines().zip(1..), last_line: 1, levels: Vec::new(), places: Vec::new() };
        let name = reader.row("the species' name")?.field("the name")?.trim_end_matches(',').into();
        let mass_amu = reader.row("the molecular weight")?.number("the molecular weight", 0.1..=1e6)?;
        reader.read_levels()?;
        let (lines, collisions) = (reader.read_lines()?, reader.read_collisions()?);
        reader.end()?;
        Ok(Self { name, mass_amu, levels: reader.levels, lines, collisions })
    }
}
