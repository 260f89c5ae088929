//! The boundary conditions of rays: periodic, shearing, reflecting and outflow.
//!
//! A source that sits on a mirror is the source of the whole mirrored problem. Its rays into the other half, which are
//! the *images* of the rest, leave like those through an outflow face.

use photism_mesh::Boundary;

use crate::healpix::Pixel;
use crate::mirrors::is_on_mirror;
use crate::ray::Ray;
use crate::ray_tree::RayTree;

impl RayTree<'_> {
    /// Brings a ray's cell into the grid. Returns false if the ray has escaped.
    #[inline(always)]
    pub fn apply_boundaries(&self, ray: &mut Ray) -> bool {
        for axis in 0..3 {
            let count = self.grid.cells()[axis] as i32;
            while !(0..count).contains(&ray.cell[axis]) {
                let upper = ray.cell[axis] >= count;
                let wall = if upper { count } else { 0 };
                match self.grid.boundaries(axis)[usize::from(upper)] {
                    Boundary::Periodic => {
                        let shift = ray.cell[axis].div_euclid(count) * count;
                        ray.cell[axis] -= shift;
                        ray.origin[axis] -= f64::from(shift);
                        if axis == 0 && self.grid.shear_offset() != 0.0 {
                            ray.origin[1] += f64::from(shift / count) * self.grid.shear_offset() / self.spacing[1];
                            ray.cell[1] = self.cell_entered(ray, 1);
                        }
                    }
                    Boundary::Reflect if !is_on_mirror(self.grid, ray.origin, axis, upper) => {
                        ray.cell[axis] = 2 * wall - 1 - ray.cell[axis];
                        ray.origin[axis] = 2.0 * f64::from(wall) - ray.origin[axis];
                        ray.direction[axis] = -ray.direction[axis];
                        ray.mirrored[axis] = !ray.mirrored[axis];
                    }
                    Boundary::Outflow | Boundary::Reflect => {
                        // It goes on `outside` if some of its children may be back in the grid.
                        let split = self.split_or_end_distance(ray);
                        let beyond = (self.position(ray, axis, split) - f64::from(wall)).abs() * self.spacing[axis];
                        if split >= self.end_distance(ray) || beyond > Pixel::radius(ray.pixel.level) * split {
                            return false;
                        }
                        ray.cell[axis] = wall.min(count - 1);
                        ray.outside[axis] = true;
                    }
                }
            }
        }
        true
    }

    /// Whether a ray was never part of the grid's half of a mirrored problem.
    pub fn is_image(&self, ray: &Ray) -> bool {
        (0..3).any(|axis| is_on_mirror(self.grid, ray.origin, axis, ray.direction[axis] > 0.0))
    }
}
