//! The radiation field on a grid, and the traces that make it.

use photism_mesh::{Block, Grid, Work};
use photism_simd::Isa;
use rayon::prelude::*;

use crate::absorbers::{Absorbers, CrossSections};
use crate::background::Background;
use crate::block_trace::BlockTrace;
use crate::excess_absorption::{self, Audit};
use crate::light::Lit;
use crate::medium::Medium;
use crate::mirrors::{in_cells, share_of_grid};
use crate::photon_budget::Photons;
use crate::ray_tree::RayTree;
use crate::settings::Settings;
use crate::source::{MAX_SOURCES, Source};
use crate::source_cell::{self, Vent};
use crate::staleness::{Staleness, Sums};
use crate::units::{Units, in_precision};
use crate::{all_blocks, six_ray};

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

impl Tracer {
    /// A dark grid.
    pub fn new(isa: Isa, grid: &Grid, settings: Settings, dust: CrossSections) -> Self {
        let units = Units::new(grid, &settings, dust, &[]);
        let media = grid.own_blocks().map(|block| Medium::new(block.cells, units)).collect();
        Self { isa, grid: grid.clone(), settings, units, media }
    }

    /// Sets what changes with time, for the next traces: the offset of shearing faces, and the light from outside.
    pub fn set_surroundings(&mut self, shear_offset: f64, background: Option<Background>) {
        self.grid.slide_to(shear_offset);
        self.settings.background = background;
    }

    /// Replaces the field with that of `sources` at this `step`. `absorbers` gives a block's cells in order.
    pub fn trace<I>(&mut self, sources: &[Source], step: u64, absorbers: impl Fn(&Block) -> I + Sync) -> Photons
    where
        I: Iterator<Item = Absorbers>,
    {
        let grid = &self.grid;
        let settings = &self.settings;
        self.units = Units::new(grid, settings, self.units.dust, sources);
        let has_extras = sources.iter().any(|source| source.optical > 0.0 || settings.unattenuated);
        let media = self.media.par_iter_mut().enumerate();
        media.for_each(|(slot, medium)| {
            let block = grid.own(slot);
            grid.timed(Work::Light, &block, || medium.reset(absorbers(&block), self.units, has_extras));
        });
        if let Some(background) = &settings.background {
            six_ray::trace(background, self.isa, grid, &mut self.media);
            if sources.iter().any(|source| source.pe > 0.0) {
                self.media.par_iter_mut().for_each(Medium::remember_background);
            }
        }
        self.trace_sources(sources, step, true)
    }

    /// How wrong the field of the last trace of `sources` is for these `absorbers`. `bleaching` is the cross section of the
    /// atoms that 1 erg/s could have ionized since, cm² s/erg.
    pub fn staleness<I>(&self, sources: &[Source], bleaching: f64, absorbers: impl Fn(&Block) -> I + Sync) -> Staleness
    where
        I: Iterator<Item = Absorbers>,
    {
        let grid = &self.grid;
        let of_block = |(slot, medium)| {
            let block = grid.own(slot);
            let cells = absorbers(&block);
            grid.timed(
                Work::Light,
                &block,
                || in_precision!(self.units, S => Sums::of_block::<S>(grid, &block, medium, sources, bleaching, cells)),
            )
        };
        let all = grid.reduce(self.media.par_iter().enumerate().map(of_block).collect(), Sums::plus);
        let emitted =
            |source: &Source| source.lyc / self.units.power * share_of_grid(grid, in_cells(grid, source.position));
        Staleness::new(&all, &sources.iter().map(emitted).collect::<Vec<_>>())
    }

    /// What the last trace met in the cells of one of this rank's blocks, with every bit that it used.
    pub fn absorbers(&self, block: &Block) -> impl Iterator<Item = Absorbers> {
        let medium = self.light(block.index).medium;
        (0..block.count())
            .map(|offset| Absorbers::from_array(medium.absorbers_at(offset).map(|value| value / self.units.length)))
    }

    /// Replaces the ionizing light of the last trace, but not its force, with that through other gas: `opacities`
    /// has, for each slot, the offsets of some cells with their new [`Absorbers::gas_opacity`].
    pub fn revise(&mut self, sources: &[Source], step: u64, opacities: &[Vec<(usize, f64)>]) -> Photons {
        let media = self.media.par_iter_mut().zip(opacities);
        media.for_each(|(medium, opacities)| in_precision!(self.units, S => medium.revise::<S>(opacities)));
        self.trace_sources(&sources.iter().map(Source::ionizing).collect::<Vec<_>>(), step, false)
    }

    /// For each of `sources`, what the gas of the last trace absorbs in vain if it truly has other opacities: for each
    /// slot, the offsets of some cells in rising order, with their [`Absorbers::gas_opacity`].
    pub fn audit(&self, sources: &[Source], step: u64, true_opacities: &[Vec<(usize, f64)>]) -> Vec<Audit> {
        let ionizing: Vec<Source> = sources.iter().map(Source::ionizing).collect();
        let tree = RayTree::new(&self.grid, &self.settings, self.units, &ionizing, step);
        excess_absorption::by_source(&tree, &self.media, true_opacities)
    }

    /// Takes the force on their own cells out of the last trace of `sources`, and returns that in this rank's cells by
    /// face.
    pub fn open_vents(&mut self, sources: &[Source], step: u64) -> Vec<Vent> {
        let tree = RayTree::new(&self.grid, &self.settings, self.units, sources, step);
        tree.shining().flat_map(|source| source_cell::take_force(&tree, source, &mut self.media)).collect()
    }

    fn trace_sources(&mut self, sources: &[Source], step: u64, adds_force: bool) -> Photons {
        assert!(sources.len() <= MAX_SOURCES);
        let tree = RayTree::new(&self.grid, &self.settings, self.units, sources, step);
        all_blocks::trace(&BlockTrace { isa: self.isa, tree: &tree, adds_force }, &mut self.media)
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
