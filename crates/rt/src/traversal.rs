//! Rays crossing the cells of one block (Amanatides & Woo 1987), neighbours side by side in vector lanes.
//!
//! Lengths and luminosities here are in the trace's [`Units`].

use photism_mesh::Block;
use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar};

use crate::attenuation::{absorb, absorb_far_ultraviolet};
use crate::medium::{Arrays, Extras, FORCE, Medium};
use crate::ray::{ColumnDensities, LW, LYC, OPTICAL, PE, Ray};
use crate::ray_tree::RayTree;
use crate::units::{Number, Units};

/// Moves each ray on until it leaves the block, reaches its splitting distance, or is too faint.
pub(crate) struct Traversal<'a> {
    pub tree: &'a RayTree<'a>,
    pub block: &'a Block,
    pub medium: &'a mut Medium,
    pub rays: &'a mut [Ray],
    /// False leaves the radiation force as an earlier trace found it.
    pub adds_force: bool,
}

impl<S: Number> Kernel<S> for Traversal<'_> {
    type Output = ();
    const PAIRED: bool = true;

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(self) {
        let Self { tree, block, medium, rays, adds_force } = self;
        let strides = medium.strides;
        // With `chunks_mut`, the loops over lanes in `load` are not unrolled.
        for first in (0..rays.len()).step_by(R::LANES) {
            let last = rays.len().min(first + R::LANES);
            let rays = &mut rays[first..last];
            medium.is_ionized |= rays.iter().any(|ray| ray.luminosity[LYC] > tree.faintest(ray, LYC));
            let arrays = medium.arrays_mut();
            let has_extras = adds_force && !arrays.extras.is_empty();
            let mut bundle = Bundle::<R>::load(rays, tree, block, strides, has_extras);
            bundle.cross_cells(&tree.units, arrays, adds_force, has_extras);
            bundle.store(rays, &tree.units);
        }
    }
}

/// A ray in each lane.
struct Bundle<R: Real> {
    axes: [Axis<R>; 3],
    /// The lanes whose rays have not stopped.
    moving: R::Mask,
    /// Where the medium's arrays hold the cell that it is about to cross.
    index: R,
    /// From the source: to where it is, and to where it leaves the block or splits.
    distance: R,
    end: R,
    /// By band: what it carries, and where that ends.
    luminosity: [R; 4],
    faintest: [R; 4],
    columns: ColumnDensities<R>,
    /// The weight of its deposits: 1, or 0 if it is [outside](Ray::outside) the grid.
    inside: R,
    /// Its photoelectric band without dust, times that weight.
    unattenuated: R,
}

impl<R: Real> Bundle<R> {
    #[inline(always)]
    fn load(rays: &[Ray], tree: &RayTree, block: &Block, strides: [usize; 3], has_extras: bool) -> Self {
        let zero = R::splat(0.0);
        let per_length = tree.units.length.recip();
        let per_power = tree.units.power.recip();
        let axes: [Axis<R>; 3] = [
            Axis::new(rays, 0, tree.spacing[0] * per_length, strides[0], tree.endless[0]),
            Axis::new(rays, 1, tree.spacing[1] * per_length, strides[1], tree.endless[1]),
            Axis::new(rays, 2, tree.spacing[2] * per_length, strides[2], tree.endless[2]),
        ];
        let mut end: R = lanes(rays, |ray| {
            tree.split_or_end_distance(ray).min(tree.handover_distance(ray)).min(tree.merging_distance(ray))
                * per_length
        });
        let mut index = zero;
        for i in 0..3 {
            let origin = block.origin[i] as f64;
            let last_face = axes[i].step.at_least(0.0) * block.cells[i] as f64 + origin;
            end = end.min(axes[i].distance_to(last_face));
            index = index + (axes[i].cell() - origin) * strides[i] as f64;
        }
        let mut luminosity = [zero; 4];
        let mut faintest = [zero; 4];
        for band in 0..if has_extras { 4 } else { 3 } {
            luminosity[band] = lanes(rays, |ray| ray.luminosity[band] * per_power);
            faintest[band] = lanes(rays, |ray| tree.faintest(ray, band) * per_power);
        }
        let distance = lanes(rays, |ray| ray.distance * per_length);
        let columns = ColumnDensities {
            h2: lanes(rays, |ray| ray.columns.h2.into()),
            carbon: lanes(rays, |ray| ray.columns.carbon.into()),
        };
        let inside = lanes::<R>(rays, |ray| if ray.is_outside() { 0.0 } else { 1.0 });
        // A ray that has handed that band over has none.
        let without_dust =
            |ray: &Ray| if ray.luminosity[PE] > 0.0 { tree.unattenuated(ray, PE) * per_power } else { 0.0 };
        let unattenuated = if has_extras { inside * lanes::<R>(rays, without_dust) } else { zero };
        let moving = R::Mask::first(rays.len());
        Self { axes, moving, index, distance, end, luminosity, faintest, columns, inside, unattenuated }
    }

    /// Takes every ray through one cell after another, and adds its terms to the sums of Kim et al. (2023, equations 49
    /// to 51). A lane that has stopped stays in its cell, with a path of zero.
    #[inline(always)]
    fn cross_cells(&mut self, units: &Units, arrays: Arrays<R::Scalar>, adds_force: bool, has_extras: bool) {
        let Arrays { absorbers, absorbed, extras } = arrays;
        // Each turn:  1. drops the bands and rays that are too faint;
        //             2. finds the path through `cell`, and asks the cache for the next cell;
        //             3. absorbs along the path, into `deposit`;
        //             4. adds that to `absorbed`, and reads the next cell from `absorbers`.
        let mut cell = R::lookup(absorbers, self.index);
        loop {
            let has_lyc = self.is_alive(LYC) & self.moving;
            let has_fuv = (self.is_alive(PE) | self.is_alive(LW)) & self.moving;
            let has_optical = self.is_alive(OPTICAL) & self.moving;
            self.moving = has_lyc | has_fuv | has_optical;
            if !self.moving.any() {
                break;
            }

            let index = self.index;
            let path = self.advance();
            R::prefetch(absorbers, absorbed, self.index);

            let Self { luminosity, columns, inside, .. } = self;
            let opacities = units.opacities(cell);
            let mut deposit = [R::splat(0.0); 8];
            if has_lyc.any() {
                deposit[LYC] = absorb(&mut luminosity[LYC], opacities[LYC] * path.only_if(has_lyc)) * *inside;
            }
            if has_fuv.any() {
                absorb_far_ultraviolet(units, cell, path.only_if(has_fuv), *inside, luminosity, columns, &mut deposit);
            }
            let mut power = deposit[LYC] + deposit[PE] + deposit[LW];
            if has_extras {
                let tau = opacities[OPTICAL] * path.only_if(has_optical);
                let optical = absorb(&mut luminosity[OPTICAL], tau) * *inside;
                add_extras(extras, index, self.unattenuated * path, optical);
                power = power + optical;
            }
            if adds_force {
                for i in 0..3 {
                    deposit[FORCE + i] = power * self.axes[i].direction;
                }
            }

            R::accumulate(absorbed, index, deposit);
            cell = R::lookup(absorbers, self.index);
        }
    }

    #[inline(always)]
    fn is_alive(&self, band: usize) -> R::Mask {
        self.luminosity[band].gt(self.faintest[band])
    }

    /// Moves the rays to their next face, or to their end. Returns the path `Δs`.
    #[inline(always)]
    fn advance(&mut self) -> R {
        let Self { moving, distance, end, .. } = *self;
        let [x, y, z] = &self.axes;
        let to_faces = [x.distance_to(x.face), y.distance_to(y.face), z.distance_to(z.face)];
        let next = to_faces[0].min(to_faces[1]).min(to_faces[2].min(end));
        // Rounding may put a new ray's first face a little behind it.
        let path = (next - distance).at_least(0.0).only_if(moving);
        self.distance = R::select(moving, distance.max(next), distance);
        let mut shift = R::splat(0.0);
        for i in 0..3 {
            let axis = &mut self.axes[i];
            let crossed = to_faces[i].le(next) & moving;
            axis.face = axis.face + axis.step.only_if(crossed);
            shift = shift + axis.stride.only_if(crossed);
        }
        self.moving = moving & next.lt(end);
        self.index = self.index + shift.only_if(self.moving);
        path
    }

    #[inline(always)]
    fn store(self, rays: &mut [Ray], units: &Units) {
        let Self { axes, distance, luminosity, columns, .. } = self;
        let cell = [axes[0].cell(), axes[1].cell(), axes[2].cell()];
        for (lane, ray) in rays.iter_mut().enumerate() {
            ray.distance = in_lane(&distance, lane) * units.length;
            ray.columns.h2 = in_lane(&columns.h2, lane) as f32;
            ray.columns.carbon = in_lane(&columns.carbon, lane) as f32;
            for band in 0..4 {
                ray.luminosity[band] = in_lane(&luminosity[band], lane) * units.power;
            }
            for i in 0..3 {
                ray.cell[i] = in_lane(&cell[i], lane) as i32;
            }
        }
    }
}

/// The rays' way through the faces of one axis. Coordinates are in cells.
#[derive(Clone, Copy)]
struct Axis<R> {
    origin: R,
    direction: R,
    /// The next face, and the step to the one after.
    face: R,
    step: R,
    /// The path per cell, signed.
    path_per_cell: R,
    /// The step in the block's arrays.
    stride: R,
}

impl<R: Real> Axis<R> {
    #[inline(always)]
    fn new(rays: &[Ray], axis: usize, spacing: f64, stride: usize, is_endless: bool) -> Self {
        let direction: R = lanes(rays, |ray| ray.direction[axis]);
        let forwards = direction.above(0.0);
        let step = R::select(forwards, R::splat(1.0), R::splat(-1.0));
        let face = lanes::<R>(rays, |ray| ray.cell[axis].into()) + R::splat(1.0).only_if(forwards);
        // A ray that slides along the grid's face, or stays in its cell, gets an origin so far back that it never meets the next one.
        let origin = lanes(rays, |ray| {
            if ray.outside[axis] | is_endless { -1e100 * ray.direction[axis].signum() } else { ray.origin[axis] }
        });
        Self {
            origin,
            direction,
            face,
            step,
            path_per_cell: R::splat(spacing) / direction,
            stride: step * stride as f64,
        }
    }

    /// The distance from the source to `face`. All faces use this one formula, so their order is exact.
    #[inline(always)]
    fn distance_to(&self, face: R) -> R {
        (face - self.origin) * self.path_per_cell
    }

    #[inline(always)]
    fn cell(&self) -> R {
        self.face - self.step.at_least(0.0)
    }
}

/// Adds each lane's values to the cell at its `index`. Lanes go in order and may share a cell.
#[inline(always)]
fn add_extras<R: Real>(extras: &mut [Extras], index: R, unattenuated: R, optical: R) {
    for lane in 0..R::LANES {
        let sums = &mut extras[in_lane(&index, lane) as usize];
        sums.unattenuated += in_lane(&unattenuated, lane);
        sums.optical += in_lane(&optical, lane);
    }
}

/// One value of each ray. Spare lanes repeat the last ray's.
#[inline(always)]
fn lanes<R: Real>(rays: &[Ray], value: impl Fn(&Ray) -> f64) -> R {
    let mut values = [R::Scalar::default(); MAX_LANES];
    for lane in 0..R::LANES {
        values[lane] = R::Scalar::from_f64(value(&rays[lane.min(rays.len() - 1)]));
    }
    R::load(&values)
}

#[inline(always)]
fn in_lane<R: Real>(values: &R, lane: usize) -> f64 {
    values.lanes()[lane].as_f64()
}
