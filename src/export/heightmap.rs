//! Terrains as the height files that engines import.

use std::io::Cursor;
use std::path::Path;

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use image::{ImageBuffer, ImageFormat, Luma};

use crate::diagnostic::Diagnostic;
use crate::source::extension_of;
use crate::terrain::Heightfield;

/// The 16-bit ones span the terrain's own range of heights. The others hold metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeightFormat {
    Png,
    R16,
    Exr,
    R32,
}

impl HeightFormat {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match extension_of(path).as_str() {
            "png" => Ok(Self::Png),
            "r16" | "raw" => Ok(Self::R16),
            "exr" => Ok(Self::Exr),
            "r32" => Ok(Self::R32),
            _ => Err(Diagnostic::file(
                "write",
                path,
                "a heightmap's name must end in .png, .exr, .r16 or .r32 (.raw counts as .r16)",
            )),
        }
    }

    fn encode(self, field: &Heightfield) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let [columns, rows] = field.grid();
        let heights = field.heights();
        let mut bytes = Cursor::new(Vec::new());
        let low = f64::from(field.range()[0]);
        let relief = f64::from(field.relief());
        let levels = heights.iter().map(|&height| ((f64::from(height) - low) / relief * 65535.0).round() as u16);
        match self {
            Self::R16 => return Ok(levels.flat_map(u16::to_le_bytes).collect()),
            Self::R32 => return Ok(heights.iter().flat_map(|height| height.to_le_bytes()).collect()),
            Self::Png => {
                let picture =
                    ImageBuffer::<Luma<u16>, Vec<u16>>::from_raw(columns as u32, rows as u32, levels.collect());
                picture.ok_or("too few heights")?.write_to(&mut bytes, ImageFormat::Png)?;
            }
            Self::Exr => {
                // In all three colours, since many readers refuse a lone channel.
                let channels =
                    SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from([heights[y * columns + x]; 3]));
                Image::from_channels((columns, rows), channels).write().non_parallel().to_buffered(&mut bytes)?;
            }
        }
        Ok(bytes.into_inner())
    }
}

/// Writes `field`, and returns what an engine must be told to give it the same shape.
pub fn write_heightmap(path: &Path, field: &Heightfield) -> Result<String, Diagnostic> {
    let format = HeightFormat::of(path)?;
    super::write(path, format.encode(field).map_err(|error| Diagnostic::file("write", path, error))?)?;
    let [columns, rows] = field.grid();
    let [low, high] = field.range();
    let extent = field.extent();
    let encoding = match format {
        HeightFormat::Png | HeightFormat::R16 => format!("0 to 65535 spans that range of {} m", field.relief()),
        HeightFormat::Exr | HeightFormat::R32 if low >= -0.25 && high <= 1.25 => {
            "the values are metres (to read them back, set `floats` to metres)".to_owned()
        }
        HeightFormat::Exr | HeightFormat::R32 => "the values are metres".to_owned(),
    };
    Ok(format!(
        "height range {low} to {high} m; {encoding}. {columns}x{rows} points over {} x {} m",
        extent.x, extent.y
    ))
}
