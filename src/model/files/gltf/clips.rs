//! The animations of a glTF.

use super::accessor::Accessor;
use super::container::GltfFile;
use super::json::{Animation, damaged, item};
use super::scene::{Hierarchy, PlacedMesh};
use crate::model::files::builder::MAX_KEY_NUMBERS;
use crate::model::rig::{Channel, Clip, Interpolation, Target};

/// Keeps only the channels that animate nodes. `number_count` counts the times and values of all clips so far.
pub fn read(
    gltf: &GltfFile,
    animation: &Animation,
    (hierarchy, placed): (&Hierarchy, &[PlacedMesh]),
    number_count: &mut usize,
) -> Result<Clip, String> {
    let mut channels = Vec::new();
    for channel in &animation.channels {
        let Some((node, &index)) = channel.target.node.and_then(|node| hierarchy.indices.get_key_value(&node)) else {
            continue;
        };
        let mesh = placed.binary_search_by_key(node, |mesh| mesh.node).map(|found| &placed[found]);
        let target = match (channel.target.path.as_str(), mesh) {
            ("translation", _) => Target::Translation(index),
            ("rotation", _) => Target::Rotation(index),
            ("scale", _) => Target::Scale(index),
            ("weights", Ok(mesh)) if !mesh.weights.is_empty() => Target::Weights(mesh.weights.clone()),
            _ => continue,
        };
        let sampler = item(&animation.samplers, "animation sampler", channel.sampler)?;
        let (times, values) = (Accessor::new(gltf, sampler.input)?, Accessor::new(gltf, sampler.output)?);
        let (interpolation, rows) = match sampler.interpolation.as_str() {
            "STEP" => (Interpolation::Step, 1),
            "CUBICSPLINE" => (Interpolation::Cubic, 3),
            _ => (Interpolation::Linear, 1),
        };
        let count = values.count * values.width;
        if times.count == 0 || times.width != 1 || count != times.count * rows * target.width() {
            return Err(damaged(&format!("accessor {} does not have a value for each key", sampler.output)));
        } else if *number_count + count + times.count > MAX_KEY_NUMBERS {
            return Err(format!("the keys of all clips may hold {MAX_KEY_NUMBERS} numbers; export fewer clips"));
        }
        *number_count += count + times.count;
        let (times, values) = (times.numbers(), values.numbers());
        if !times.is_sorted() || !times.iter().chain(&values).all(|number| number.abs() < 1e9) {
            return Err(damaged("its keys are out of order, or are not numbers"));
        }
        channels.push(Channel { target, interpolation, times, values });
    }
    let times = || channels.iter().flat_map(|channel| &channel.times).copied();
    // A clip that is keyed from a later frame would otherwise stand still until then, in each loop.
    let first = times().reduce(f32::min).unwrap_or(0.0);
    Ok(Clip { name: animation.name.clone(), times: first..times().fold(first, f32::max), channels })
}
