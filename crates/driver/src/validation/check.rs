//! One value beside what it should be, and the verdict on it.

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Holds,
    /// It is out of tolerance for a cause that is understood, and by no more than that cause explains.
    KnownDifference,
    Misses,
}

impl Verdict {
    pub fn words(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::KnownDifference => "known difference",
            Self::Misses => "misses",
        }
    }
}

/// Why a check is out of tolerance.
#[derive(Clone, Copy)]
pub(super) struct KnownDifference {
    /// The largest deviation that the cause explains, with its sign.
    pub bound: f64,
    pub cause: &'static str,
}

pub(super) struct Check {
    pub name: String,
    pub ours: f64,
    pub expected: f64,
    /// Where that comes from.
    pub source: &'static str,
    /// Relative.
    pub tolerance: f64,
    pub known: Option<KnownDifference>,
}

impl Check {
    pub fn new(name: impl Into<String>, ours: f64, (expected, source): (f64, &'static str), tolerance: f64) -> Self {
        Self { name: name.into(), ours, expected, source, tolerance, known: None }
    }

    pub fn differing(self, known: impl Into<Option<KnownDifference>>) -> Self {
        Self { known: known.into(), ..self }
    }

    pub fn deviation(&self) -> f64 {
        self.ours / self.expected - 1.0
    }

    pub fn verdict(&self) -> Verdict {
        if self.deviation().abs() <= self.tolerance {
            Verdict::Holds
        } else if self.known.is_some_and(|known| (0.0..=1.0).contains(&(self.deviation() / known.bound))) {
            Verdict::KnownDifference
        } else {
            Verdict::Misses
        }
    }

    /// The one with the worst verdict, and among those, the one that deviates most. A value that is missing does.
    pub fn worst(checks: impl IntoIterator<Item = Self>) -> Option<Self> {
        let by_deviation = |a: &Self, b: &Self| a.deviation().abs().total_cmp(&b.deviation().abs());
        checks.into_iter().max_by(|a, b| a.verdict().cmp(&b.verdict()).then(by_deviation(a, b)))
    }
}

/// How many checks have each verdict, in words.
pub(super) fn tally<'a>(checks: impl Iterator<Item = &'a Check> + Clone) -> String {
    let count = |verdict: Verdict| checks.clone().filter(|check| check.verdict() == verdict).count();
    let mut words = format!("{} of {} checks hold", count(Verdict::Holds), checks.clone().count());
    for (verdict, one, several) in [
        (Verdict::KnownDifference, "is a known difference", "are known differences"),
        (Verdict::Misses, "misses", "miss"),
    ] {
        match count(verdict) {
            0 => {}
            1 => words += &format!(", 1 {one}"),
            many => words += &format!(", {many} {several}"),
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Holds, Misses};
    use super::*;

    fn early(ours: f64) -> Check {
        Check::new("age", ours, (100.0, "a fit"), 0.2).differing(KnownDifference { bound: -0.25, cause: "a cause" })
    }

    #[test]
    fn a_known_difference_has_a_sign_and_a_bound() {
        let verdicts = [81.0, 79.0, 74.0, 121.0, f64::NAN].map(|ours| early(ours).verdict());
        assert_eq!(verdicts, [Holds, Verdict::KnownDifference, Misses, Misses, Misses]);
        assert_eq!(early(79.0).differing(None).verdict(), Misses);
    }

    #[test]
    fn a_known_difference_hides_no_smaller_miss() {
        assert_eq!(Check::worst([early(76.0), early(121.0), early(100.0)]).unwrap().ours, 121.0);
    }
}
