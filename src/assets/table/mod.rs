//! Colour look-up tables, and the texture in which `look_up` of `shaders/lib/textures.wgsl` finds one.

mod cube;
mod grid;
mod pictures;
#[cfg(test)]
mod tests;
mod text;
mod three_dl;

use glam::Vec3;

use self::grid::Grid;
use super::raster::{Purpose, is_raster, read_raster};
use super::{Asset, Texels, to_finite_f16};
use crate::diagnostic::Diagnostic;
use crate::source::{FileStamp, Source, extension_of};

/// Curves are also baked into a cube of this side, for shaders that sample the texture themselves.
const BAKED_SIDE: usize = 65;
/// Formats that OpenColorIO converts.
const FOREIGN_EXTENSIONS: [&str; 12] =
    ["cc", "ccc", "cdl", "clf", "csp", "ctf", "icc", "itx", "look", "lut", "spi1d", "spi3d"];

#[derive(Debug)]
pub enum ColorTable {
    /// A 3D table.
    Cube(Grid),
    /// A 1D table for each of red, green and blue.
    Curves(Grid),
    /// The curves apply first.
    Shaped { curves: Grid, cube: Grid },
}

impl ColorTable {
    /// Reads a `.cube` or `.3dl` file, or a picture of a table. An error has a span only if the file is text.
    pub fn read(file: &FileStamp) -> Result<Self, Diagnostic> {
        let error = |cause: String| Diagnostic::file("read", &file.path, cause);
        let extension = extension_of(&file.path);
        let source = || {
            let text = file.read_text().map_err(|cause| error(cause.to_string()))?;
            Ok(Source::new(file.path.to_string_lossy(), text))
        };
        if FOREIGN_EXTENSIONS.contains(&extension.as_str()) {
            let remedy = "convert it with `ociobakelut --lut IN --format resolve_cube out.cube`";
            return Err(error(format!("dunelab cannot read .{extension} tables; {remedy}")));
        }
        if extension == "3dl" {
            three_dl::parse(&source()?).map(Self::Cube)
        } else if is_raster(file) || image::ImageFormat::from_extension(&extension).is_some() {
            let raster = read_raster(file, Purpose::Picture).map_err(error)?;
            pictures::read(&raster).map(Self::Cube).map_err(error)
        } else {
            cube::parse(&source()?)
        }
    }

    /// The default when no file is named.
    pub fn identity() -> Self {
        Self::Cube(Grid::cube_from_fn(2, Grid::UNIT_DOMAIN, |color| color))
    }

    /// One cube, for a shader that does not know of curves. Steep curves lose detail.
    pub fn baked(&self) -> Self {
        Self::Cube(match self {
            Self::Cube(cube) => cube.clone(),
            Self::Curves(curves) => bake_curves(curves),
            Self::Shaped { curves, cube } => Grid::cube_from_fn(cube.side.max(BAKED_SIDE), curves.domain, |color| {
                cube.sample_cube(curves.sample_curves(color))
            }),
        })
    }

    /// The texels' colours are a cube. Their alphas hold all else, as `look_up` describes.
    pub fn into_asset(self) -> Asset {
        let (cube, mut numbers) = match self {
            Self::Cube(cube) => (cube, Vec::new()),
            Self::Curves(curves) => (bake_curves(&curves), curve_numbers(2.0, &curves)),
            Self::Shaped { curves, cube } => {
                let numbers = curve_numbers(3.0, &curves);
                // Dividing every cell evenly makes room, and changes no colour.
                let mut side = cube.side;
                while side.pow(3) < 6 + numbers.len() {
                    side += cube.side - 1;
                }
                (Grid::cube_from_fn(side, cube.domain, |color| cube.sample_cube(color)), numbers)
            }
        };
        numbers.splice(0..0, cube.domain.iter().flat_map(Vec3::to_array));
        let alphas = numbers.into_iter().chain(std::iter::repeat(1.0));
        let texels = cube.entries.iter().zip(alphas).map(|(color, alpha)| to_finite_f16(color.extend(alpha))).collect();
        Asset { size: [cube.side as u32; 3], texels: Texels::Colors(vec![texels]) }
    }
}

fn bake_curves(curves: &Grid) -> Grid {
    Grid::cube_from_fn(BAKED_SIDE, curves.domain, |color| curves.sample_curves(color))
}

/// The alphas that hold `curves`. Their length is in two parts, since a half float holds integers only up to 2,048.
fn curve_numbers(kind: f32, curves: &Grid) -> Vec<f32> {
    let header = [kind, (curves.side / 256) as f32, (curves.side % 256) as f32];
    header.into_iter().chain(curves.domain.iter().chain(&curves.entries).flat_map(Vec3::to_array)).collect()
}
