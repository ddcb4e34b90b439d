//! The content of a page's textures and buffers, compressed. `web/uploads.js` restores it.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use serde_json::{Value as Json, json};

use crate::assets::Asset;
use crate::compile::passes::GROUND_HEIGHTS;
use crate::render_graph::{Content, Resource};

/// Bits kept of the range of heights. A float is far more precise near 0, and those extra bits would not compress.
const HEIGHT_BITS: f32 = 22.0;

/// The `data` of a resource. It is null for one that is no upload.
pub fn describe(resource: &Resource) -> Json {
    match &resource.content {
        Content::Texture { data, .. } if resource.label.name == GROUND_HEIGHTS => rounded_heights(&data()),
        Content::Buffer { data, .. } => json!({ "levels": [compressed(&data(), &[])] }),
        Content::Texture { data, .. } => {
            let asset = data();
            let texel = asset.format().block_copy_size(None).unwrap_or(4) as usize / 4;
            let row = |level: usize| texel * (asset.size[0] as usize >> level).max(1);
            let levels = asset.levels().into_par_iter().enumerate();
            let levels: Vec<Json> = levels.map(|(level, bytes)| compressed(bytes, &[texel, row(level)])).collect();
            json!({ "size": asset.size, "format": asset.format(), "levels": levels })
        }
        Content::Target { .. } | Content::Storage { .. } | Content::Sampler { .. } => Json::Null,
    }
}

/// The heights as whole multiples of a `unit`, which is 0.015 mm for dunes of 60 m.
fn rounded_heights(asset: &Asset) -> Json {
    let heights: &[f32] = bytemuck::cast_slice(asset.levels()[0]);
    let highest = heights.iter().fold(1.0, |highest: f32, height| highest.max(height.abs()));
    let unit = (highest.log2().ceil() - HEIGHT_BITS).exp2();
    let counts: Vec<i32> = heights.iter().map(|height| (height / unit).round() as i32).collect();
    let row = asset.size[0] as usize;
    let mut level = compressed(bytemuck::cast_slice(&counts), &[1, 1, row, row]);
    level["unit"] = unit.into();
    json!({ "size": asset.size, "format": asset.format(), "levels": [level] })
}

/// From each word of 32 bits, the word that lies each of the `strides` before it is subtracted in turn, which leaves
/// little of a smooth picture. Then the sign is moved to the lowest bit, and the bytes are grouped by their place in a word.
fn compressed(bytes: &[u8], strides: &[usize]) -> Json {
    let mut words: Vec<i32> = bytemuck::pod_collect_to_vec(bytes);
    for stride in strides.iter().copied() {
        for index in (stride..words.len()).rev() {
            words[index] = words[index].wrapping_sub(words[index - stride]);
        }
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let plane =
        |byte: u32| words.iter().map(|word| ((word << 1 ^ word >> 31) >> (8 * byte)) as u8).collect::<Vec<u8>>();
    let deflated = (0..4)
        .try_for_each(|byte| encoder.write_all(&plane(byte)).and_then(|()| encoder.flush()))
        .and_then(|()| encoder.finish());
    json!({ "strides": strides, "deflated": BASE64_STANDARD.encode(deflated.expect("memory takes any write")) })
}
