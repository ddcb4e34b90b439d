//! The nodes, skins, blend shapes and takes of an FBX as a rig.

use glam::{DQuat, Vec4};

use super::scene::{allocator, matrix, vector};
use crate::model::files::builder::{MAX_KEY_NUMBERS, MeshBuilder};
use crate::model::rig::{Channel, Clip, Interpolation, Rig, RigNode, Target};

/// The rig's nodes, its first joints and its weights have the indices of the scene's nodes, clusters and blend channels.
/// A joint for the mesh of each node follows those of the clusters.
pub fn read(scene: &ufbx::Scene, file_size: usize, builder: &mut MeshBuilder) -> Rig {
    let mut rig = Rig::default();
    for node in &scene.nodes {
        let ufbx::Transform { translation, rotation: ufbx::Quat { x, y, z, w }, scale } = node.local_transform;
        rig.nodes.push(RigNode {
            // `ufbx` sorts nodes by their depth.
            parent: node
                .parent
                .as_ref()
                .map(|parent| index(&parent.element))
                .filter(|&parent| parent < rig.nodes.len()),
            translation: vector(translation),
            rotation: DQuat::from_xyzw(x, y, z, w),
            scale: vector(scale),
            matrix: None,
        });
    }
    for cluster in &scene.skin_clusters {
        rig.add_joint(
            cluster.bone_node.as_ref().map_or(0, |bone| index(&bone.element)),
            matrix(&cluster.geometry_to_bone),
        );
    }
    for node in &scene.nodes {
        rig.add_joint(index(&node.element), matrix(&node.geometry_to_node));
    }
    rig.weights.extend(scene.blend_channels.iter().map(|channel| channel.weight as f32));
    let mut number_count = 0;
    for take in &scene.anim_stacks {
        match clip(scene, take, file_size, &mut number_count) {
            Ok(clip) => rig.add_clip(clip),
            Err(cause) => builder.warn(format!("its clip {:?} is left out: {cause}", &*take.element.name)),
        }
    }
    rig
}

/// An element's place among those of its kind.
pub fn index(element: &ufbx::Element) -> usize {
    element.typed_id as usize
}

/// `number_count` counts the times and values in the keys of all clips so far.
fn clip(
    scene: &ufbx::Scene,
    take: &ufbx::AnimStack,
    file_size: usize,
    number_count: &mut usize,
) -> Result<Clip, String> {
    let options = ufbx::BakeOpts {
        temp_allocator: allocator(file_size),
        result_allocator: allocator(file_size),
        ..Default::default()
    };
    let baked = ufbx::bake_anim(scene, &take.anim, options)
        .map_err(|error| format!("{}; export it again", error.description))?;
    let mut channels = Vec::new();
    let mut add = |target: Target, keys: &mut dyn Iterator<Item = (f64, Vec4)>| {
        let (times, values): (Vec<f32>, Vec<Vec4>) = keys.map(|(time, value)| (time as f32, value)).unzip();
        let values: Vec<f32> =
            values.iter().flat_map(|value| value.to_array().into_iter().take(target.width())).collect();
        channels.extend((!times.is_empty()).then_some(Channel {
            target,
            interpolation: Interpolation::Linear,
            times,
            values,
        }));
    };
    let of_vector = |key: &ufbx::BakedVec3| (key.time, vector(key.value).as_vec3().extend(0.0));
    let of_rotation = |key: &ufbx::BakedQuat| {
        (key.time, [key.value.x, key.value.y, key.value.z, key.value.w].map(|it| it as f32).into())
    };
    for node in &baked.nodes {
        let index = node.typed_id as usize;
        add(Target::Translation(index), &mut node.translation_keys.iter().map(of_vector));
        add(Target::Rotation(index), &mut node.rotation_keys.iter().map(of_rotation));
        add(Target::Scale(index), &mut node.scale_keys.iter().map(of_vector));
    }
    for baked_element in &baked.elements {
        let element = &scene.elements[baked_element.element_id as usize];
        let weight = baked_element.props.iter().find(|property| property.name == "DeformPercent");
        if let Some(weight) = weight.filter(|_| element.type_ == ufbx::ElementType::BlendChannel) {
            let keys = &mut weight.keys.iter().map(of_vector).map(|(time, percent)| (time, percent / 100.0));
            add(Target::Weights(index(element)..index(element) + 1), keys);
        }
    }
    *number_count += channels.iter().map(|channel| channel.times.len() + channel.values.len()).sum::<usize>();
    let has_own_times = take.time_end > take.time_begin;
    let (start, end) =
        if has_own_times { (take.time_begin, take.time_end) } else { (baked.key_time_min, baked.key_time_max) };
    let clip = Clip { name: take.element.name.to_string(), times: start as f32..end as f32, channels };
    if *number_count > MAX_KEY_NUMBERS {
        Err(format!("the keys of all clips may hold {MAX_KEY_NUMBERS} numbers; export fewer clips"))
    } else if clip.channels.iter().flat_map(|it| it.times.iter().chain(&it.values)).all(|number| number.abs() < 1e9) {
        Ok(clip)
    } else {
        Err("its keys are not numbers; export it again".to_owned())
    }
}
