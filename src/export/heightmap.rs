//! Terrains as the height files that engines import.

use std::io::Cursor;
use std::path::Path;

use exr::prelude::{AttributeValue, Image, SpecificChannels, Vec2, WritableImage};

use crate::assets::raster::ElevationTags;
use crate::diagnostic::Diagnostic;
use crate::source::extension_of;
use crate::terrain::Heightfield;

/// The 16-bit formats span the terrain's own range of heights. The others hold metres.
///
/// A PNG or OpenEXR file also says how to scale it, so that `heightmap` reads it back as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeightFormat {
    Png,
    R16,
    Exr,
    R32,
}

impl HeightFormat {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let cause = "a heightmap's name must end in .png, .exr, .r16 or .r32 (.raw counts as .r16)";
        match extension_of(path).as_str() {
            "png" => Ok(Self::Png),
            "r16" | "raw" => Ok(Self::R16),
            "exr" => Ok(Self::Exr),
            "r32" => Ok(Self::R32),
            _ => Err(Diagnostic::file("write", path, cause)),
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
                let mut encoder = png::Encoder::new(&mut bytes, columns as u32, rows as u32);
                encoder.set_depth(png::BitDepth::Sixteen);
                let tags = ElevationTags::to_text(field.cell(), relief / 65535.0, low);
                encoder.add_text_chunk(ElevationTags::KEYWORD.to_owned(), tags)?;
                let mut writer = encoder.write_header()?;
                writer.write_image_data(&levels.flat_map(u16::to_be_bytes).collect::<Vec<u8>>())?;
                writer.finish()?;
            }
            Self::Exr => {
                // In all three colours, since many readers refuse a lone channel.
                let channels =
                    SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from([heights[y * columns + x]; 3]));
                let mut image = Image::from_channels((columns, rows), channels);
                let tags = AttributeValue::Text(ElevationTags::to_text(field.cell(), 1.0, 0.0).as_str().into());
                image.layer_data.attributes.other.insert(ElevationTags::KEYWORD.into(), tags);
                image.write().non_parallel().to_buffered(&mut bytes)?;
            }
        }
        Ok(bytes.into_inner())
    }
}

/// Writes `field`, and returns what an engine must be told to give it the same shape.
pub fn write_heightmap(path: &Path, field: &Heightfield) -> Result<String, Diagnostic> {
    let format = HeightFormat::of(path)?;
    super::write_if_changed(path, format.encode(field).map_err(|error| Diagnostic::file("write", path, error))?)?;
    let [columns, rows] = field.grid();
    let [low, high] = field.range();
    let [width, depth] = field.extent().to_array();
    let encoding = match format {
        HeightFormat::Png | HeightFormat::R16 => format!("0 to 65535 spans that range of {} m", field.relief()),
        HeightFormat::R32 if low >= -0.25 && high <= 1.25 => {
            "the values are metres (to read them back, set `floats` to metres)".to_owned()
        }
        HeightFormat::Exr | HeightFormat::R32 => "the values are metres".to_owned(),
    };
    Ok(format!("height range {low} to {high} m; {encoding}. {columns}x{rows} points over {width} x {depth} m"))
}
