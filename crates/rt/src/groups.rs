//! Which sources have their rays [merged](crate::merging), and where.
//!
//! From far away, a group of sources looks like one at its centre of light. Groups nest, so the cost of many sources grows
//! far more slowly than their number.

use crate::source::{MAX_SOURCES, Source};

/// A group's sphere is at least so many times its members' root mean square distance from its centre, weighted by their
/// light; and so many times the farthest one's, since that may be the only one whose light gets out.
const PER_SPREAD: f64 = 7.0;
const PER_FARTHEST: f64 = 3.5;
/// Most of the cells that a group lights lie at about this share of its rays' reach, or just beyond its sphere.
const AIM_PER_REACH: f64 = 0.4;
const AIM_PER_RADIUS: f64 = 1.2;
/// A sphere that leaves less than this share of the way to its members saves too little.
const LEAST_SAVED: f64 = 0.4;

/// Within its sphere, each member has its own rays.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    /// All its members' light, at their centre.
    pub source: Source,
    /// cm.
    pub radius: f64,
    /// The distance from the centre at which its rays cross the paths of its members', cm.
    pub aim: f64,
}

/// The sources' indices come first, and those of the groups follow, each after the group that holds it.
pub(crate) struct Groups {
    pub all: Vec<Group>,
    /// By index: the group that takes over its light.
    pub parents: Vec<Option<usize>>,
}

/// What bounds the spheres, cm.
pub(crate) struct Room<F> {
    pub least_radius: f64,
    /// How far rays would go from a point.
    pub reach: F,
}

pub(crate) fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

impl Group {
    fn of(sources: &[Source], members: &[usize], room: &Room<impl Fn([f64; 3]) -> f64>) -> Self {
        let members = || members.iter().map(|&member| &sources[member]);
        let sum = |term: &dyn Fn(&Source) -> f64| members().map(term).sum::<f64>();
        let light = |source: &Source| source.by_band().iter().sum::<f64>();
        let total = sum(&light);
        let mean = |term: &dyn Fn(&Source) -> f64| sum(&|source| light(source) / total * term(source));
        // Rounding must not put it outside the grid.
        let among_members = |axis: usize| {
            let [low, high] = extent(members().map(|source| source.position[axis]));
            mean(&|source| source.position[axis]).clamp(low, high)
        };
        let position = [0, 1, 2].map(among_members);
        let spread = mean(&|source| distance(source.position, position).powi(2)).sqrt();
        let farthest = members().map(|source| distance(source.position, position)).fold(0.0, f64::max);
        let [lyc, pe, lw, optical] = [0, 1, 2, 3].map(|band| sum(&|source| source.by_band()[band]));
        let radius = (PER_SPREAD * spread).max(PER_FARTHEST * farthest).max(room.least_radius);
        let aim = (AIM_PER_REACH * (room.reach)(position)).max(AIM_PER_RADIUS * radius);
        Self { source: Source { position, lyc, pe, lw, optical }, radius, aim }
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// Parts them across their longest side, at the widest gap that reaches into its middle half.
fn halves<'a>(sources: &[Source], members: &'a mut [usize]) -> (&'a mut [usize], &'a mut [usize]) {
    let extents = [0, 1, 2].map(|axis| extent(members.iter().map(|&member| sources[member].position[axis])));
    let side = |axis: &usize| extents[*axis][1] - extents[*axis][0];
    let axis = (0..3).max_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or(0);
    let place = |member: usize| sources[member].position[axis];
    members.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let [low, high] = [0.25, 0.75].map(|share| extents[axis][0] + share * side(&axis));
    let gap = |i: &usize| place(members[*i]) - place(members[i - 1]);
    let in_middle = (1..members.len()).filter(|&i| place(members[i]) >= low && place(members[i - 1]) <= high);
    let first_above = in_middle.max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    members.split_at_mut(first_above)
}

impl Groups {
    /// Of those `sources` that are `candidates`, which all shine.
    pub fn new(sources: &[Source], mut candidates: Vec<usize>, room: &Room<impl Fn([f64; 3]) -> f64>) -> Self {
        let mut groups = Self { all: Vec::new(), parents: vec![None; sources.len()] };
        let mut pending = vec![(&mut candidates[..], None::<usize>)];
        while let Some((members, mut parent)) = pending.pop() {
            let has_index = groups.parents.len() < MAX_SOURCES;
            let group = (members.len() > 1 && has_index).then(|| Group::of(sources, members, room));
            if let Some(group) = group {
                let centre = group.source.position;
                let around = parent.map(|index| groups.all[index - sources.len()]);
                let within =
                    around.map_or(f64::INFINITY, |outer| outer.radius - distance(outer.source.position, centre));
                if group.radius < (1.0 - LEAST_SAVED) * within.min((room.reach)(centre)) {
                    groups.all.push(group);
                    groups.parents.push(parent);
                    parent = Some(groups.parents.len() - 1);
                }
            }
            if group.is_some_and(|group| group.radius > room.least_radius) {
                let (lower, upper) = halves(sources, members);
                pending.extend([(lower, parent), (upper, parent)]);
            } else {
                members.iter().for_each(|&member| groups.parents[member] = parent);
            }
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn each_sphere_holds_those_of_its_members_and_has_their_light(
            drawn in prop::collection::vec((prop::array::uniform3(-3.0..3.0_f64), 0.0..9.0_f64), 2..60),
        ) {
            let source = |&(place, light): &([f64; 3], f64)| Source { position: place.map(f64::exp), lyc: light.exp(), ..Source::default() };
            let sources: Vec<Source> = drawn.iter().map(source).collect();
            let groups = Groups::new(&sources, (0..sources.len()).collect(), &Room { least_radius: 0.5, reach: |_| 1e3 });
            let spheres: Vec<Group> = sources.iter().map(|&source| Group { source, radius: 0.0, aim: 0.0 }).chain(groups.all).collect();
            prop_assert_eq!(groups.parents.iter().filter(|parent| parent.is_none()).count(), 1);
            for (index, group) in spheres.iter().enumerate().skip(sources.len()) {
                let members = || spheres.iter().zip(&groups.parents).filter(|pair| *pair.1 == Some(index)).map(|pair| pair.0);
                prop_assert!(members().all(|one| distance(one.source.position, group.source.position) + one.radius < group.radius));
                prop_assert!((members().map(|one| one.source.lyc).sum::<f64>() / group.source.lyc - 1.0).abs() < 1e-12);
            }
        }
    }
}
