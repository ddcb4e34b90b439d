//! A mesh of heights over a rectangular grid.

use glam::{Vec2, Vec3};
use indexmap::IndexSet;

use crate::assets::{Asset, Texels};
use crate::terrain::Ground;

pub struct GridMesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Counter-clockwise, seen from above.
    pub indices: Vec<u32>,
}

impl GridMesh {
    /// `elevation` is given a point's column and row, and returns its height and gradient.
    pub fn new(xs: &[f32], zs: &[f32], elevation: impl Fn([usize; 2]) -> (f32, Vec2)) -> Self {
        let points = (0..zs.len()).flat_map(|row| (0..xs.len()).map(move |column| [column, row]));
        let vertex = |[column, row]: [usize; 2]| {
            let (height, gradient) = elevation([column, row]);
            (Vec3::new(xs[column], height, zs[row]), Vec3::new(-gradient.x, 1.0, -gradient.y).normalize_or(Vec3::Y))
        };
        let (positions, normals) = points.map(vertex).unzip();
        let row = xs.len() as u32;
        let corners = (0..zs.len() as u32 - 1).flat_map(|z| (0..row - 1).map(move |x| z * row + x));
        let indices = corners.flat_map(|corner| [0, row, row + 1, 0, row + 1, 1].map(|step| corner + step)).collect();
        Self { positions, normals, indices }
    }

    /// The quads whose column and row `is_kept` accepts, and only their vertices. The whole grid has `columns` of points.
    pub fn with_quads(&self, columns: usize, is_kept: impl Fn([usize; 2]) -> bool) -> Self {
        let quads =
            self.indices.chunks(6).filter(|quad| is_kept([quad[0] as usize % columns, quad[0] as usize / columns]));
        let mut used = IndexSet::new();
        let indices = quads.flatten().map(|&index| used.insert_full(index as usize).0 as u32).collect();
        let pick = |all: &[Vec3]| used.iter().map(|&index| all[index]).collect();
        Self { positions: pick(&self.positions), normals: pick(&self.normals), indices }
    }
}

/// `count` places from `-length / 2` to `length / 2`.
pub fn evenly_spaced(count: usize, length: f32) -> Vec<f32> {
    (0..count).map(|index| (index as f32 / (count - 1) as f32 - 0.5) * length).collect()
}

/// The columns and rows of the terrain's mesh in an engine, and the metres between them.
pub fn mesh_grid(ground: &Ground, max_points: usize) -> ([usize; 2], f32) {
    let grid = ground.terrain.grid_with_longest(max_points.min(ground.terrain.longest_side()));
    (grid, ground.terrain.size() / (grid[0].max(grid[1]) - 1) as f32)
}

/// The height and the normal of each vertex of [`mesh_grid`], and the metres between them.
pub fn ground_texture(ground: &Ground, max_points: usize) -> (Asset, f32) {
    let (grid, cell) = mesh_grid(ground, max_points);
    let [xs, zs] = grid.map(|points| evenly_spaced(points, cell * (points - 1) as f32));
    let mesh = GridMesh::new(&xs, &zs, |[column, row]| ground.sample(Vec2::new(xs[column], zs[row])));
    let texels = mesh.positions.iter().zip(mesh.normals).map(|(at, normal)| [at.y, normal.x, normal.y, normal.z]);
    (Asset { size: [grid[0] as u32, grid[1] as u32, 1], texels: Texels::Vectors(texels.collect()) }, cell)
}
