//! The terrain's mesh and collision shape, and a mesh around it that grows coarser out to the horizon.

use glam::Vec2;

use super::resources::{MeshSurface, ResourceWriter, texture};
use crate::export::grid_mesh::{GridMesh, evenly_spaced, ground_texture, mesh_grid};
use crate::export::text::floats;
use crate::library::Type;
use crate::terrain::{Ground, Heightfield};

/// Lines of the grid on each side of the terrain.
const OUTER_LINES: usize = 72;
/// The least metres from the terrain's edge to the mesh's.
const MIN_MARGIN: f32 = 2000.0;

pub struct GodotGround {
    pub terrain_mesh: String,
    pub surroundings_mesh: String,
    pub shape: String,
    /// A texture with the height and the normal of each vertex of the terrain's mesh.
    pub heights: String,
    /// Metres between the shape's points. Godot puts them one unit apart, so its node must be scaled by this.
    pub cell: f32,
}

impl GodotGround {
    /// The terrain gets at most `max_points` along an edge.
    pub fn new(ground: &Ground, max_points: usize) -> Self {
        let terrain = &ground.terrain;
        let (grid, cell) = mesh_grid(ground, max_points);
        let inner = grid.map(|points| evenly_spaced(points, cell * (points - 1) as f32));
        let backdrop_size = ground.backdrop.as_ref().map_or(0.0, |backdrop| backdrop.size());
        let reach = (backdrop_size / 2.0).max(terrain.size() / 2.0 + MIN_MARGIN);
        let [xs, zs] = inner.each_ref().map(|lines| extended(lines, cell, reach));

        let mean_height =
            terrain.heights().iter().copied().map(f64::from).sum::<f64>() as f32 / terrain.heights().len() as f32;
        let without_terrain = Ground { terrain: Heightfield::plain().into(), ..ground.clone() };
        let mesh = GridMesh::new(&xs, &zs, |[column, row]| {
            let at = Vec2::new(xs[column], zs[row]);
            // Where the grid is too coarse for the terrain's copies, they fade to their mean height.
            let lines_out = [(column, xs.len()), (row, zs.len())]
                .map(|(line, count)| OUTER_LINES.saturating_sub(line.min(count - 1 - line)));
            let faded = (lines_out[0].max(lines_out[1]) as f32 / (0.5 * OUTER_LINES as f32)).min(1.0);
            let [(height, gradient), (far_height, far_gradient)] =
                [ground, &without_terrain].map(|ground| ground.sample(at));
            (height + faded * (far_height + mean_height - height), gradient.lerp(far_gradient, faded))
        });
        let is_terrain = |quad: [usize; 2]| {
            [0, 1].iter().all(|&axis| (OUTER_LINES..OUTER_LINES + grid[axis] - 1).contains(&quad[axis]))
        };

        let [width, depth] = grid;
        let rows = mesh.positions.chunks(xs.len()).skip(OUTER_LINES).take(depth);
        let points = rows.flat_map(|row| &row[OUTER_LINES..][..width]);
        let heights = floats(points.map(|position| (1e3 * position.y / cell).round() / 1e3));
        let shape = format!("map_width = {width}\nmap_depth = {depth}\nmap_data = PackedFloat32Array({heights})\n");
        Self {
            terrain_mesh: mesh_resource(&mesh.with_quads(xs.len(), is_terrain)),
            surroundings_mesh: mesh_resource(&mesh.with_quads(xs.len(), |quad| !is_terrain(quad))),
            shape: ResourceWriter::default().finish("HeightMapShape3D", &shape),
            heights: texture(&ground_texture(ground, max_points).0, Type::Terrain),
            cell,
        }
    }
}

fn mesh_resource(GridMesh { positions, normals, indices }: &GridMesh) -> String {
    let mut resource = ResourceWriter::default();
    let material = resource.external("Material", "ground.tres");
    let surface = MeshSurface { positions, normals, indices, attributes: &[], material };
    resource.finish("ArrayMesh", &format!("_surfaces = [{}]\n", surface.to_text()))
}

/// Adds lines on both sides out to `reach`. Their spacing starts at `cell`, and grows evenly.
fn extended(inner: &[f32], cell: f32, reach: f32) -> Vec<f32> {
    let edge = -inner[0];
    let count = OUTER_LINES as f32;
    let growth = ((reach - edge - count * cell) / (count * count)).max(0.0);
    let outer = (1..=OUTER_LINES).map(|line| edge + line as f32 * (cell + growth * line as f32));
    outer.clone().rev().map(|place| -place).chain(inner.iter().copied()).chain(outer).collect()
}
