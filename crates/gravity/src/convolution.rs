//! The way of the density from the blocks through the three transforms, and back.

use std::mem::take;

use photism_mesh::{Block, Grid, Keyed, Team};
use rayon::prelude::*;

use crate::beams::Beams;
use crate::pencils::Pencils;
use crate::planes::Planes;
use crate::shear;

pub(crate) struct Convolution {
    pencils: Pencils,
    own_beams: Vec<usize>,
    beams: Beams,
    planes: Option<Planes>,
    /// Those of this rank's beams, for each row of the table in turn. They are kept for their memory.
    tiles: Vec<Keyed>,
}

impl Convolution {
    pub fn new(grid: &Grid) -> Self {
        let team = grid.team();
        let pencils = Pencils::new(grid);
        let own_beams = pencils.beams(team.rank());
        let blank = |beam: usize, row: usize| {
            let [ys, zs] = pencils.lines_of(beam);
            let values = vec![0.0; 2 * pencils.modes_of_x(row).len() * ys.len() * zs.len()];
            Keyed { key: beam * pencils.rows + row, values }
        };
        let tiles = own_beams.iter().flat_map(|&beam| (0..pencils.rows).map(move |row| blank(beam, row)));
        Self {
            tiles: tiles.collect(),
            beams: Beams::new(&pencils),
            planes: pencils.place_of(team.rank()).map(|place| Planes::new(&pencils, place)),
            pencils,
            own_beams,
        }
    }

    /// Turns the density in the `bricks` of `grid`, by slot, into the potential. Its shearing faces have slid by the share `slid`
    /// of their period. Collective.
    pub fn apply(&mut self, grid: &Grid, bricks: &mut [Vec<f64>], slid: f64) {
        let (team, pencils) = (grid.team(), &self.pencils);
        let transposed = |block: Block, to: &Grid| grid.shear().map_or(block, |_| shear::transposed_block(&block, to));
        let blocks: Vec<Block> = grid.own_blocks().map(|block| transposed(block, &pencils.grid)).collect();
        if grid.shear().is_some() {
            let slots = bricks.par_iter_mut().enumerate();
            slots.for_each(|(slot, brick)| *brick = shear::transposed_brick(brick, &grid.own(slot), grid));
        }
        let (own_beams, along_x) = (&self.own_beams, pencils.grid.blocks_along()[0]);
        let key = |beam: usize, block: &Block| beam * along_x + block.index % along_x;
        let homes = own_beams.iter().flat_map(|&beam| pencils.blocks_on(beam));
        let homes: Vec<usize> = homes.map(|block| grid.owner(transposed(block, grid).index)).collect();
        let lines = |place: usize| pencils.lines_of(own_beams[place]).map(|indices| indices.len());

        let mut layers = Vec::new();
        for (block, brick) in blocks.iter().zip(&mut *bricks) {
            let beams: Vec<usize> = pencils.beams_through(block).collect();
            let per_plane = brick.len() / pencils.axes[2].reach(block.origin[2], block.cells[2]).len();
            for beam in beams.into_iter().rev() {
                let first = brick.len() - per_plane * pencils.lines_of(beam)[1].len();
                let values = if first == 0 { take(brick) } else { brick.split_off(first) };
                layers.push((pencils.owner(beam), Keyed { key: key(beam, block), values }));
            }
        }
        let mut layers = team.swap(layers, homes.iter().copied());
        let by_beam = layers.par_chunks(along_x).zip(self.tiles.par_chunks_mut(pencils.rows)).enumerate();
        by_beam.for_each(|(place, (layers, tiles))| self.beams.forward(lines(place), layers, tiles));

        self.tiles = along_y_and_z(pencils, self.planes.as_ref(), &team, take(&mut self.tiles), slid);

        let by_beam = layers.par_chunks_mut(along_x).zip(self.tiles.par_chunks_mut(pencils.rows)).enumerate();
        by_beam.for_each(|(place, (layers, tiles))| self.beams.inverse(lines(place), tiles, layers));
        let senders = blocks.iter().flat_map(|block| pencils.beams_through(block)).map(|beam| pencils.owner(beam));
        let mut layers = team.swap(homes.into_iter().zip(layers), senders);
        for (block, brick) in blocks.iter().zip(&mut *bricks) {
            for beam in pencils.beams_through(block) {
                let place = layers.partition_point(|layer| layer.key < key(beam, block));
                let values = take(&mut layers[place].values);
                if brick.is_empty() { *brick = values } else { brick.extend(values) }
            }
        }
        if grid.shear().is_some() {
            let slots = bricks.par_iter_mut().zip(&blocks);
            slots.for_each(|(brick, block)| *brick = shear::transposed_brick(brick, block, &pencils.grid));
        }
    }
}

/// Takes this rank's `tiles` through the planes, and returns them. Collective.
fn along_y_and_z(pencils: &Pencils, planes: Option<&Planes>, team: &Team, tiles: Vec<Keyed>, slid: f64) -> Vec<Keyed> {
    let rank_of = |tile: &Keyed| pencils.rank_at(tile.key % pencils.rows, pencils.column_of(tile.key / pencils.rows));
    let ranks: Vec<usize> = tiles.iter().map(rank_of).collect();
    let beams = pencils.place_of(team.rank()).map_or(0..0, |[_, column]| pencils.beams_in(pencils.layers_of(column)));
    let owners = beams.clone().map(|beam| pencils.owner(beam));
    let mut tiles = team.swap(ranks.iter().copied().zip(tiles), owners.clone());
    planes.inspect(|planes| planes.convolve(pencils, team, beams, &mut tiles, slid));
    team.swap(owners.zip(tiles), ranks)
}
