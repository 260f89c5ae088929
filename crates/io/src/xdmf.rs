//! The description of a snapshot that ParaView and VisIt read, in XDMF 2.

use photism_core::constants::{MYR, PC};
use photism_mesh::{Block, Grid};

use crate::hdf::format::group_of;
use photism_calculators::words::escaped;

/// For the snapshot called `file`, whose values have so many `bytes`. It has lengths in pc and the time in Myr,
/// since viewers compute in single precision.
pub(crate) fn describe(grid: &Grid, time: f64, file: &str, fields: &[&str], bytes: u8) -> String {
    let piece = |block: Block| {
        let ([nx, ny, nz], name) = (block.cells, group_of(&block));
        let mut text = format!(r#"<Grid Name="{name}" GridType="Uniform">"#);
        text += &format!(r#"<Topology TopologyType="3DRectMesh" Dimensions="{} {} {}"/>"#, nz + 1, ny + 1, nx + 1);
        text += r#"<Geometry GeometryType="VXVYVZ">"#;
        for axis in 0..3 {
            let face = |i: usize| {
                format!("{:.10e}", (grid.min()[axis] + (block.origin[axis] + i) as f64 * grid.spacing()[axis]) / PC)
            };
            let faces: Vec<String> = (0..=block.cells[axis]).map(face).collect();
            text += &format!(
                "\n<DataItem Dimensions=\"{}\" Precision=\"8\" Format=\"XML\">{}</DataItem>",
                faces.len(),
                faces.join(" ")
            );
        }
        text += "</Geometry>\n";
        for field in fields {
            text += &format!(
                r#"<Attribute Name="{field}" Center="Cell"><DataItem Dimensions="{nz} {ny} {nx}" Precision="{bytes}" Format="HDF">"#
            );
            text += &format!("{}:/{name}/{field}</DataItem></Attribute>\n", escaped(file));
        }
        text + "</Grid>\n"
    };
    let open = r#"<?xml version="1.0"?><Xdmf Version="2.0"><Domain><Grid Name="gas" GridType="Collection" CollectionType="Spatial">"#;
    format!(
        "{open}\n<Time Value=\"{:e}\"/>\n{}</Grid></Domain></Xdmf>\n",
        time / MYR,
        grid.blocks().map(piece).collect::<String>()
    )
}
