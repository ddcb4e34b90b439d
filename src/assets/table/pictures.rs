//! Tables that are stored as pictures: Hald tables, and slices of blue in a strip or a grid.

use glam::Vec3;

use super::grid::{Grid, cube_side};
use crate::assets::raster::Raster;

pub fn read(raster: &Raster) -> Result<Grid, String> {
    let [width, height] = raster.size;
    let side = cube_side(width * height).filter(|side| width % side == 0).ok_or_else(|| {
        format!(
            "it is {width}x{height} pixels, which fits no colour table: a strip is such as 256x16 or 1024x32, \
            and a Hald table such as 512x512"
        )
    })?;
    let pixels: Vec<Vec3> = (0..height).flat_map(|y| raster.rgba_row(y)).map(|pixel| pixel.truncate()).collect();
    let hald = Grid { side, domain: Grid::UNIT_DOMAIN, entries: pixels };
    if height % side != 0 {
        return Ok(hald);
    }
    let across = width / side;
    let slices = Grid::cube_from_indices(side, |[red, green, blue]| {
        hald.entries[(blue / across * side + green) * width + blue % across * side + red]
    });
    // A square picture may be a Hald table or a grid of slices. The right layout gives the smoother table.
    Ok(if width == height && roughness(&hald) <= roughness(&slices) { hald } else { with_green_rising(slices) })
}

/// The sum of the squared differences between neighbours along green and blue.
fn roughness(cube: &Grid) -> f64 {
    let side = cube.side;
    let along = |step: usize| {
        let firsts = (0..cube.entries.len()).filter(move |index| index / step % side < side - 1);
        firsts.map(move |index| f64::from(cube.entries[index].distance_squared(cube.entries[index + step])))
    };
    along(side).chain(along(side * side)).sum()
}

/// Flips a table that darkens along green alone: Unity's slices have green rising upward, and Unreal's downward.
fn with_green_rising(cube: Grid) -> Grid {
    let [red, green, blue] = Vec3::AXES.map(|axis| {
        let [low, high] = [-0.5, 0.5].map(|offset| cube.sample_cube(0.5 + offset * axis).element_sum());
        high - low
    });
    if green >= 0.0 || red + blue <= 0.0 {
        return cube;
    }
    let side = cube.side;
    Grid::cube_from_indices(side, |[red, green, blue]| cube.entries[red + side * (side - 1 - green + side * blue)])
}
