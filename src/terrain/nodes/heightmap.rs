//! `heightmap`: a terrain from a file.

use super::ports::{height_port, size_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{Editor, FileKind, Port, Type};
use crate::terrain::Heightfield;
use crate::terrain::files::{self, Floats, RawLayout, ReadOptions, Scaling, TileEncoding};

pub const NODE: TerrainNode = TerrainNode {
    name: "heightmap",
    doc: "A terrain from a picture, an elevation model or a raw file. The picture's right is +X and its bottom is +Z.\n\
        @section File format: floats, byte_order, raw_format, raw_columns, encoding\n\
        @unit m: size, height",
    role: Role::Shape,
    inputs,
    run,
};

fn inputs() -> Vec<Port> {
    let path = "A picture, a GeoTIFF, or a .hgt, .asc, .raw, .r16 or .r32 file.";
    let size = "Metres along the longer edge. Left out, an elevation model has its true size.";
    let floats = "Floating-point, signed and georeferenced values are fractions of the height (`shares`), or metres. \
        `auto` reads them as metres if any is well outside 0..1.";
    let byte_order = "For raw files. Unity's \"Windows\" is little, and its \"Mac\" big.";
    let raw_format = "For raw files. `auto` decides from the file's extension and length.";
    let encoding = "The elevation tiles of web maps pack metres into red, green and blue, in one of two ways.";
    vec![
        Port::edited_with("path", Editor::File(FileKind::Heights), path),
        Port { help: size.to_owned(), ..size_port(400) },
        height_port(30, "Metres from the least value that the format can hold to the greatest."),
        Port::setting("normalize", Type::Bool, false, "Stretches the range of values in the file to fill the height."),
        Port::choice("floats", &["auto", "shares", "metres"], floats),
        Port::choice("byte_order", &["little", "big"], byte_order),
        Port::choice("raw_format", &["auto", "u8", "u16", "f32"], raw_format),
        Port::count("raw_columns", 0, "For a raw file that is not square: its width.")
            .slider_within([0.0, 4096.0], [0.0, Heightfield::MAX_SIDE as f64]),
        Port::choice("encoding", &["grey", "terrain_rgb", "terrarium"], encoding),
    ]
}

fn run(inputs: &TerrainInputs) -> TerrainResult {
    inputs.check_cancelled()?;
    let settings = &inputs.settings;
    let size = settings.number("size");

    let Some(file) = inputs.file else { return Ok(Heightfield::new([2; 2], size, vec![0.0; 4])) };
    let raw_layout = RawLayout {
        is_big_endian: settings.count("byte_order") == 1,
        bytes: [None, Some(1), Some(2), Some(4)][settings.count("raw_format")],
        columns: Some(settings.count("raw_columns")).filter(|&columns| columns > 0),
    };
    let scaling = Scaling {
        size,
        height: settings.number("height"),
        is_size_set: (inputs.is_set)("size"),
        is_height_set: (inputs.is_set)("height"),
        normalize: settings.count("normalize") == 1,
        floats: [Floats::Auto, Floats::Shares, Floats::Metres][settings.count("floats")],
    };
    let encoding = [None, Some(TileEncoding::TerrainRgb), Some(TileEncoding::Terrarium)][settings.count("encoding")];
    let path = file.path.display();
    let (field, warnings) = files::read(file, ReadOptions { raw_layout, encoding, scaling })
        .map_err(|cause| TerrainError::Failed(format!("cannot read {path}: {cause}")))?;
    for warning in warnings {
        (inputs.warn)(format!("{path} {warning}"));
    }
    Ok(field)
}
