//! The rounds of a trace, over all blocks.

use photism_mesh::{Block, Boundary, Grid, Letter};
use photism_simd::{Isa, Scalar};
use rayon::prelude::*;

use crate::medium::Medium;
use crate::ray::{LW, LYC, PE, Ray};
use crate::route::Router;
use crate::units::{Units, in_precision};
use crate::walk::Walk;
use crate::{Absorbers, Audit, Background, CrossSections, Lit, Vent, audit, vent};

/// Sources whose rays are under way together, which bounds the memory that rays take.
const SOURCES_AT_ONCE: usize = 8;
/// Rays walked before their children are, which keeps a block's work on neighbouring cells.
const RAYS_AT_ONCE: usize = 64;

/// Cells along an axis on which `f32` still places a face to a thousandth of a cell.
const LONGEST_IN_SINGLES: usize = 8192;

/// The most sources that a trace takes.
pub const MAX_SOURCES: usize = 1 << u16::BITS;

/// A point source inside the grid or on its faces.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Source {
    /// cm.
    pub position: [f64; 3],
    /// Luminosity in the Lyman continuum, erg/s.
    pub lyc: f64,
    /// In the photoelectric band.
    pub pe: f64,
    /// In the Lyman-Werner band.
    pub lw: f64,
    /// In optical light, which only pushes dust.
    pub optical: f64,
}

impl Source {
    fn ionizing(&self) -> Self {
        Self { position: self.position, lyc: self.lyc, ..Self::default() }
    }

    pub(crate) fn by_band(&self) -> [f64; 4] {
        [self.lyc, self.pe, self.lw, self.optical]
    }
}

/// How finely and how far rays are traced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// A ray splits where fewer than this many would cross a cell's smallest face.
    pub per_cell: f64,
    /// Each source starts with `12 × 4^first_level` rays.
    pub first_level: u8,
    /// A band ends at this optical depth.
    pub max_tau: f64,
    /// What counts as nothing in `4π J`, erg/s/cm²: in the photoelectric band, in the Lyman-Werner band, and in that
    /// after the self-shielding of H2. A band with under 1e-3 of its light left ends where all sources together would add
    /// less, and a ray splits no more where its whole light would add less to one cell.
    pub negligible: [f64; 3],
    /// A ray ends at this distance, cm.
    pub max_distance: f64,
    /// Fixes the rotations of the rays, which differ by step and by source.
    pub seed: u64,
    /// Whether to trace the sources' photoelectric band without dust too. That band then has no `max_tau`.
    pub unattenuated: bool,
    /// Light from outside.
    pub background: Option<Background>,
    /// Whether to trace in `f32` [where that will do](Settings::is_single).
    pub prefers_single: bool,
}

impl Settings {
    /// The paper's settings. Where faces can keep a ray in the grid for ever, it ends after the longest side.
    pub fn for_grid(grid: &Grid) -> Self {
        let closed = (0..3).any(|axis| !grid.boundaries(axis).contains(&Boundary::Outflow));
        let longest = (0..3).map(|axis| grid.max()[axis] - grid.min()[axis]).fold(0.0, f64::max);
        Self {
            per_cell: 4.0,
            first_level: 4,
            max_tau: 30.0,
            negligible: [0.0; 3],
            max_distance: if closed { longest } else { f64::INFINITY },
            seed: 0,
            unattenuated: false,
            background: None,
            prefers_single: false,
        }
    }

    /// Whether rays and their field are in `f32`. It has too little range for the optical depths of `unattenuated`.
    pub fn is_single(&self, grid: &Grid) -> bool {
        self.prefers_single && !self.unattenuated && grid.cells().iter().all(|&count| count <= LONGEST_IN_SINGLES)
    }
}

/// Where the ionizing light went, erg/s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Photons {
    /// Sent into the grid; from a source on a mirror, by the rays on the grid's side of it.
    pub emitted: f64,
    /// Absorbed by H and H2.
    pub gas: f64,
    /// Absorbed by dust.
    pub dust: f64,
    /// Carried out of the grid, or left in rays that ended.
    pub escaped: f64,
    /// The shares of the ionizing and of the far-ultraviolet light that ended in the grid at [`Settings::max_distance`].
    pub cut_off: [f64; 2],
}

/// The radiation field on a grid. Tracing is collective.
pub struct Tracer {
    isa: Isa,
    grid: Grid,
    settings: Settings,
    /// Of the last trace.
    units: Units,
    /// By slot.
    media: Vec<Medium>,
}

/// The light of rays that no cell has absorbed, erg/s.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
struct Losses {
    /// Ionizing light that has left the grid, or was in rays that ended.
    escaped: f64,
    /// Ionizing light of [images](Router::is_image).
    mirrored: f64,
    /// Ionizing and far-ultraviolet light of rays that were [cut off](Router::is_cut_off).
    cut_off: [f64; 2],
}

impl Losses {
    fn add(&mut self, other: Self) {
        self.escaped += other.escaped;
        self.mirrored += other.mirrored;
        self.cut_off = [0, 1].map(|band| self.cut_off[band] + other.cut_off[band]);
    }
}

/// Ionizing and far-ultraviolet light, from that by band.
fn ultraviolet(luminosity: [f64; 4]) -> [f64; 2] {
    [luminosity[LYC], luminosity[PE] + luminosity[LW]]
}

/// What leaves a block in one round.
#[derive(Default)]
struct Outbox {
    /// By the block that they go to.
    rays: Vec<(usize, Vec<Ray>)>,
    lost: Losses,
}

impl Outbox {
    fn lose(&mut self, router: &Router, ray: &Ray, sign: f64) {
        let sum = if router.is_image(ray) { &mut self.lost.mirrored } else { &mut self.lost.escaped };
        *sum += sign * ray.luminosity[LYC];
    }

    /// The rays as letters. What was lost is added to `lost`.
    fn close(self, from: usize, lost: &mut Losses) -> impl Iterator<Item = Letter<Vec<Ray>>> + use<> {
        lost.add(self.lost);
        self.rays.into_iter().map(move |(to, content)| Letter { to, from, content })
    }

    fn post(&mut self, grid: &Grid, ray: Ray) {
        let to = grid.block_holding(ray.cell.map(|index| index as usize)).index;
        match self.rays.iter_mut().rev().find(|(block, _)| *block == to) {
            Some((_, rays)) => rays.push(ray),
            None => self.rays.push((to, vec![ray])),
        }
    }
}

impl Tracer {
    /// A dark grid.
    pub fn new(isa: Isa, grid: &Grid, settings: Settings, dust: CrossSections) -> Self {
        let units = Units::new(grid, &settings, dust, &[]);
        let media = grid.own_blocks().map(|block| Medium::new(block.cells, units)).collect();
        Self { isa, grid: grid.clone(), settings, units, media }
    }

    /// Replaces the field with that of `sources` at this `step`. `absorbers` gives a block's cells in order.
    pub fn trace<I>(&mut self, sources: &[Source], step: u64, absorbers: impl Fn(&Block) -> I + Sync) -> Photons
    where
        I: Iterator<Item = Absorbers>,
    {
        let (grid, settings) = (&self.grid, &self.settings);
        self.units = Units::new(grid, settings, self.units.dust, sources);
        let has_extras = sources.iter().any(|source| source.optical > 0.0 || settings.unattenuated);
        let media = self.media.par_iter_mut().enumerate();
        media.for_each(|(slot, medium)| medium.reset(absorbers(&grid.own(slot)), self.units, has_extras));
        if let Some(background) = &settings.background {
            background.shine(self.isa, grid, &mut self.media);
            if sources.iter().any(|source| source.pe > 0.0) {
                self.media.par_iter_mut().for_each(Medium::remember_background);
            }
        }
        self.trace_rounds(sources, step, true)
    }

    /// Replaces the ionizing light of the last trace, but not its force, with that through other gas: `opacities`
    /// has, for each slot, the offsets of some cells with their new [`Absorbers::gas_opacity`].
    pub fn revise(&mut self, sources: &[Source], step: u64, opacities: &[Vec<(usize, f64)>]) -> Photons {
        let media = self.media.par_iter_mut().zip(opacities);
        media.for_each(|(medium, opacities)| in_precision!(self.units, S => medium.revise::<S>(opacities)));
        self.trace_rounds(&sources.iter().map(Source::ionizing).collect::<Vec<_>>(), step, false)
    }

    /// For each of `sources`, what the gas of the last trace absorbs in vain if it truly has other opacities: for each slot,
    /// the offsets of some cells in rising order, with their [`Absorbers::gas_opacity`].
    pub fn audit(&self, sources: &[Source], step: u64, true_opacities: &[Vec<(usize, f64)>]) -> Vec<Audit> {
        let ionizing: Vec<Source> = sources.iter().map(Source::ionizing).collect();
        let router = Router::new(&self.grid, &self.settings, self.units, &ionizing, step);
        audit::by_source(&self.grid, &router, &self.media, true_opacities)
    }

    /// Takes the force on their own cells out of the last trace of `sources`, and returns that in this rank's cells by face.
    pub fn open_vents(&mut self, sources: &[Source], step: u64) -> Vec<Vent> {
        let router = Router::new(&self.grid, &self.settings, self.units, sources, step);
        router.shining().flat_map(|source| vent::open(&self.grid, &router, source, &mut self.media)).collect()
    }

    fn trace_rounds(&mut self, sources: &[Source], step: u64, pushes: bool) -> Photons {
        assert!(sources.len() <= MAX_SOURCES);
        let router = Router::new(&self.grid, &self.settings, self.units, sources, step);
        let crossing = Crossing { isa: self.isa, grid: &self.grid, router: &router, pushes };
        let (grid, mut photons, mut lost) = (&self.grid, Photons::default(), vec![Losses::default(); self.media.len()]);
        for batch in router.shining().collect::<Vec<_>>().chunks(SOURCES_AT_ONCE) {
            photons.emitted += batch.iter().map(|&source| router.luminosity(source)[LYC]).sum::<f64>();
            let emit = |&source: &usize| {
                grid.slot(grid.block_holding(router.home(source)).index)
                    .map(|slot| (source, slot, crossing.emit(source)))
            };
            let mut outboxes: Vec<(usize, usize, Outbox)> = batch.par_iter().filter_map(emit).collect();
            while let Some(inboxes) =
                grid.deliver(outboxes.into_iter().flat_map(|(from, slot, outbox)| outbox.close(from, &mut lost[slot])))
            {
                let slots = self.media.iter_mut().zip(inboxes).enumerate();
                let lit: Vec<_> = slots.filter(|(_, (_, inbox))| !inbox.is_empty()).collect();
                let empty = |(slot, (medium, inbox))| {
                    let block = grid.own(slot);
                    (block.index, slot, grid.timed(&block, || crossing.empty(&block, medium, inbox)))
                };
                outboxes = lit.into_par_iter().with_max_len(1).map(empty).collect();
            }
        }
        let absorbed = |medium: &Medium| in_precision!(self.units, S => medium.ionizing_power::<S>());
        let fates = self.media.par_iter().map(absorbed).zip(lost);
        let mut all = Losses::default();
        for ([gas, dust], losses) in grid.in_order(fates.collect()) {
            photons.gas += gas;
            photons.dust += dust;
            all.add(losses);
        }
        photons.escaped = all.escaped;
        photons.emitted -= all.mirrored;
        photons.cut_off = [0, 1].map(|band| {
            let sent = |source: usize| ultraviolet(router.luminosity(source))[band] * router.share_of_grid(source);
            all.cut_off[band] / router.shining().map(sent).sum::<f64>().max(f64::MIN_POSITIVE)
        });
        photons
    }

    /// The field in the block with this index.
    pub fn light(&self, block: usize) -> Lit<'_> {
        let slot = self.grid.slot(block).expect("the block is this rank's");
        Lit {
            medium: &self.media[slot],
            cell_volume: self.grid.cell_volume(),
            background: self.settings.background.map(|background| background.unattenuated(&self.grid)),
            has_unattenuated: self.settings.unattenuated,
        }
    }
}

/// What every block needs in a round.
struct Crossing<'a> {
    isa: Isa,
    grid: &'a Grid,
    router: &'a Router<'a>,
    pushes: bool,
}

impl Crossing<'_> {
    fn emit(&self, source: usize) -> Outbox {
        let mut outbox = Outbox::default();
        for mut ray in self.router.emit(source) {
            if self.router.place(&mut ray) {
                outbox.post(self.grid, ray);
            } else {
                outbox.lose(self.router, &ray, 1.0);
            }
        }
        outbox
    }

    /// Follows the rays of `inbox` and their children until none is left in `block`.
    fn empty(&self, block: &Block, medium: &mut Medium, inbox: Vec<Vec<Ray>>) -> Outbox {
        let (router, mut outbox, mut walking) = (self.router, Outbox::default(), Vec::<Ray>::new());
        for mut waiting in inbox {
            while let Some(last) = waiting.last() {
                // Rays of one level have about the same way to go.
                let count = waiting
                    .iter()
                    .rev()
                    .take(RAYS_AT_ONCE)
                    .take_while(|ray| (ray.pixel.level, ray.is_last) == (last.pixel.level, last.is_last))
                    .count();
                walking.clear();
                walking.extend(waiting.drain(waiting.len() - count..));
                // What a ray loses outside the grid has escaped.
                walking.iter().filter(|ray| ray.is_outside()).for_each(|ray| outbox.lose(router, ray, 1.0));
                let walk = Walk { router, block, medium, rays: &mut walking, pushes: self.pushes };
                in_precision!(router.units, S => S::dispatch(self.isa, walk));
                walking.iter().filter(|ray| ray.is_outside()).for_each(|ray| outbox.lose(router, ray, -1.0));

                for ray in &walking {
                    if router.is_spent(ray) {
                        outbox.lose(router, ray, 1.0);
                        if router.is_cut_off(ray) {
                            outbox.lost.add(Losses { cut_off: ultraviolet(ray.luminosity), ..Losses::default() });
                        }
                    } else if ray.distance < router.reach(ray) {
                        self.forward(*ray, block, &mut waiting, &mut outbox);
                    } else if router.is_worth_splitting(ray) {
                        for pixel in ray.pixel.children() {
                            self.forward(router.child(ray, pixel), block, &mut waiting, &mut outbox);
                        }
                    } else if ray.is_outside() {
                        outbox.lose(router, ray, 1.0);
                    } else {
                        self.forward(Ray { is_last: true, ..*ray }, block, &mut waiting, &mut outbox);
                    }
                }
            }
        }
        outbox
    }

    #[inline(always)]
    fn forward(&self, mut ray: Ray, block: &Block, waiting: &mut Vec<Ray>, outbox: &mut Outbox) {
        if !self.router.place(&mut ray) {
            outbox.lose(self.router, &ray, 1.0);
        } else if (0..3).all(|axis| (ray.cell[axis] as usize).wrapping_sub(block.origin[axis]) < block.cells[axis]) {
            waiting.push(ray);
        } else {
            outbox.post(self.grid, ray);
        }
    }
}
