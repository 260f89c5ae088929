//! A plane through the grid, as a panel.

use photism_core::constants::PC;
use photism_mesh::{AXES, Block, Grid};

use crate::axis::Axis;
use crate::chart::{Chart, Curve};
use crate::figure::Panel;
use crate::map::{Colours, Map};
use crate::stars::{Mark, Star};

/// How a quantity is drawn.
#[derive(Clone)]
pub struct Look {
    pub(crate) label: String,
    pub(crate) colours: Colours,
    /// The most that a logarithmic scale shows.
    pub(crate) decades: f64,
}

impl Look {
    pub(crate) fn new(label: &str, colours: Colours, decades: f64) -> Self {
        Self { label: label.into(), colours, decades }
    }

    /// Density, temperature, and the ionized and the molecular share.
    pub fn of_gas() -> [Self; 4] {
        [
            Self::new("H nuclei [cm⁻³]", Colours::Viridis, 8.0),
            Self::new("temperature [K]", Colours::Heat, 8.0),
            Self::new("ionized share of hydrogen", Colours::Viridis, 5.0),
            Self::new("molecular share of hydrogen", Colours::Viridis, 5.0),
        ]
    }

    /// Of a snapshot's field, whose `unit` is as yt spells it, or of one that is derived from those.
    pub fn of_field(name: &str, unit: &str) -> Self {
        let [density, temperature, ionized, molecular] = Self::of_gas();
        match name {
            "n_H" => density,
            "temperature" => temperature,
            "x_HII" => ionized,
            "molecular" => molecular,
            "speed" => Self::new("speed [km/s]", Colours::Heat, 4.0),
            "field_strength" => Self::new("magnetic field [µG]", Colours::Viridis, 3.0),
            "chi_PE" => Self::new("far-ultraviolet field [Draine]", Colours::Heat, 6.0),
            _ if unit == "dimensionless" => Self::new(name, Colours::Viridis, 6.0),
            _ => Self::new(&format!("{name} [{}]", unit.replace("**3", "³")), Colours::Viridis, 6.0),
        }
    }

    /// Logarithmic, unless some of `values` are negative or all are zero.
    pub(crate) fn scale(&self, values: impl Iterator<Item = f64> + Clone) -> Axis {
        let largest =
            values.clone().filter(|value| value.is_finite()).fold(0.0, |largest: f64, value| largest.max(value.abs()));
        if largest == 0.0 {
            Axis::linear(&self.label, 0.0, 1.0)
        } else if values.clone().any(|value| value < 0.0) {
            Axis::linear(&self.label, -largest, largest)
        } else {
            Axis::logarithmic(&self.label, values, self.decades)
        }
    }
}

/// A layer of cells.
pub struct Cut<'a> {
    pub(crate) grid: &'a Grid,
    /// The axis across it.
    pub normal: usize,
    /// Its values run as this box's cells do.
    pub cells: Block,
}

impl<'a> Cut<'a> {
    /// Through `point`. By default it lies across z, or across a trivial axis.
    pub fn new(grid: &'a Grid, normal: Option<usize>, point: [f64; 3]) -> Self {
        let normal = normal.or((0..3).rev().find(|&axis| !grid.active()[axis])).unwrap_or(2);
        let mut cells = Block { index: 0, origin: [0; 3], cells: grid.cells() };
        let layer = ((point[normal] - grid.min()[normal]) / grid.spacing()[normal]) as usize;
        (cells.origin[normal], cells.cells[normal]) = (layer.min(grid.cells()[normal] - 1), 1);
        Self { grid, normal, cells }
    }

    /// Where the plane has a cell, or the cell's projection.
    pub fn offset_of(&self, mut cell: [usize; 3]) -> usize {
        cell[self.normal] = self.cells.origin[self.normal];
        self.cells.offset_of(cell)
    }

    /// The end of a title.
    pub fn place(&self) -> String {
        let (name, centre) = (AXES[self.normal], self.grid.centre(self.cells.origin)[self.normal]);
        if self.grid.active()[self.normal] {
            format!("; the plane {name} = {:.3} pc", centre / PC)
        } else {
            String::new()
        }
    }

    /// A map with all `stars` projected onto it, or in one dimension a profile.
    pub(crate) fn panel(&self, values: Vec<f64>, colours: Colours, scale: Axis, stars: &[Star]) -> Panel {
        let (grid, cells, [across, up]) = (self.grid, self.grid.cells(), [[1, 2], [0, 2], [0, 1]][self.normal]);
        let axis =
            |axis: usize| Axis::linear(&format!("{} [pc]", AXES[axis]), grid.min()[axis] / PC, grid.max()[axis] / PC);
        if cells[across] > 1 && cells[up] > 1 {
            let mark = |&star: &Star| Mark { star, place: [across, up].map(|a| axis(a).share(star.position[a] / PC)) };
            let marks = stars.iter().map(mark).collect();
            let columns = cells[across];
            return Panel::Map(Map {
                x: axis(across),
                y: axis(up),
                scale,
                colours,
                values,
                columns,
                is_smooth: false,
                marks,
                outlines: Vec::new(),
            });
        }
        let along = if cells[up] > 1 { up } else { across };
        // Both faces of each cell, so that one cell shows too.
        let faces = |(i, value): (usize, f64)| {
            [i, i + 1].map(|face| (axis(along).at(face as f64 / cells[along] as f64), value))
        };
        let curve = Curve::through("", values.into_iter().enumerate().flat_map(faces));
        Panel::Chart(Chart::new(axis(along), scale.padded(), vec![curve]))
    }

    /// A map, or in one dimension a profile, on the scale of its own values.
    pub fn own_panel(&self, (values, look): (Vec<f64>, &Look), stars: &[Star]) -> Panel {
        let scale = look.scale(values.iter().copied());
        self.panel(values, look.colours, scale, stars)
    }
}
