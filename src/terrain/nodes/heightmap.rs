//! `heightmap`: a terrain from a file.

use super::ports::{height_port, size_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::{Port, Type};
use crate::terrain::Heightfield;
use crate::terrain::files::{self, RawLayout};

pub const NODE: TerrainNode = TerrainNode {
    name: "heightmap",
    doc: "A terrain from a PNG, TIFF, OpenEXR or raw file. The picture's right is +X and its bottom is +Z.",
    role: Role::Shape,
    inputs: || {
        let max_side = Heightfield::MAX_SIDE as f64;
        vec![
            Port::new("path", Type::Heights, "A picture, or a headerless .raw, .r16 or .r32 file."),
            size_port(400),
            height_port(30, "Metres from the least value that the format can hold to the greatest."),
            Port::setting(
                "normalize",
                Type::Bool,
                false,
                "Stretches the range of values in the file to fill the height.",
            ),
            Port::choice(
                "floats",
                &["auto", "shares", "metres"],
                "Floating-point and signed values are fractions of the height (`shares`), or metres. `auto` reads them as metres if any is well outside 0..1.",
            ),
            Port::choice(
                "byte_order",
                &["little", "big"],
                "For raw files. Unity's \"Windows\" is little, and its \"Mac\" big.",
            ),
            Port::choice(
                "raw_format",
                &["auto", "u8", "u16", "f32"],
                "For raw files. `auto` decides from the file's extension and length.",
            ),
            Port::setting("raw_columns", Type::Count, 0, "For a raw file that is not square: its width.")
                .slider(0.0, 4096.0)
                .with_limits(0.0, max_side),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    inputs.check_cancelled()?;
    let settings = &inputs.settings;
    let size = settings.number("size");
    let height = settings.number("height");
    let Some(file) = inputs.file else { return Ok(Heightfield::new([2; 2], size, vec![0.0; 4])) };
    let layout = RawLayout {
        is_big_endian: settings.count("byte_order") == 1,
        bytes: [None, Some(1), Some(2), Some(4)][settings.count("raw_format")],
        columns: Some(settings.count("raw_columns")).filter(|&columns| columns > 0),
    };
    let samples = files::read(file, layout)
        .map_err(|cause| TerrainError::Failed(format!("cannot read {}: {cause}", file.path.display())))?;
    let field = Heightfield::new(samples.grid, size, samples.values);
    let is_in_metres = match settings.count("floats") {
        0 => field.range()[0] < -0.25 || field.range()[1] > 1.25,
        choice => choice == 2 && samples.is_unbounded,
    };
    if settings.count("normalize") == 1 {
        Ok(field.normalized(height))
    } else if is_in_metres {
        Ok(field)
    } else {
        inputs.map_heights(&field, |_, fraction| fraction * height)
    }
}
