//! The scene file: environment, sun, camera, terrain and models.

use glam::{Affine3A, Mat4, Vec3};

use super::FolderWriter;
use super::models::PlacedMesh;
use super::resources::{ResourceWriter, transform};
use crate::compile::passes::SceneData;
use crate::compile::{Arg, Plan, StepId};
use crate::export::text::floats;
use crate::library::Port;

/// `name` must be an identifier. `cell` is the scale of the terrain's collision shape.
pub fn scene(folder: &FolderWriter, last: StepId, name: &str, cell: f32, models: &[PlacedMesh]) -> String {
    let FolderWriter { plan, scene_data: scene_data @ SceneData { scene, ground, .. }, .. } = *folder;
    let mut resource = ResourceWriter::default();
    let sky_material = resource.external("Material", "sky.tres");
    // The sky's shader reads the time, so its radiance map is drawn again and again. That is kept small and incremental.
    let sky =
        resource.internal("Sky", &format!("sky_material = {sky_material}\nprocess_mode = 2\nradiance_size = 1\n"));
    let environment =
        resource.internal("Environment", &format!("background_mode = 2\nsky = {sky}\n{}", post_properties(plan, last)));
    let camera = scene_data.camera_at(None, 0.0);

    let mut nodes = format!("[node name=\"{name}\" type=\"Node3D\"]\n");
    let mut add = |name: &str, class: &str, parent: &str, properties: String| {
        nodes += &format!("\n[node name=\"{name}\" type=\"{class}\" parent=\"{parent}\"]\n{properties}\n");
    };
    add("Environment", "WorldEnvironment", ".", format!("environment = {environment}"));
    let shadows =
        "shadow_enabled = true\nshadow_blur = 3.0\nshadow_normal_bias = 3.0\ndirectional_shadow_max_distance = 200.0";
    add("Sun", "DirectionalLight3D", ".", format!("transform = {}\n{shadows}", looking(100.0 * scene.sun, Vec3::ZERO)));
    let pose = looking(ground.above(camera.position), camera.target);
    let fov = camera.fov.max(1.0);
    add("Camera", "Camera3D", ".", format!("transform = {pose}\nfov = {fov:?}\nnear = 0.2\nfar = 20000.0"));
    add("Terrain", "StaticBody3D", ".", String::new());
    add("Mesh", "MeshInstance3D", "Terrain", format!("mesh = {}", resource.external("ArrayMesh", "terrain_mesh.tres")));
    let shape = resource.external("Shape3D", "terrain_shape.tres");
    let scale = transform(Affine3A::from_scale(Vec3::splat(cell)));
    add("Collision", "CollisionShape3D", "Terrain", format!("transform = {scale}\nshape = {shape}"));
    // A shadow map has too narrow a penumbra for a far peak beside the sun, which would shade the whole terrain.
    let surroundings = resource.external("ArrayMesh", "surroundings_mesh.tres");
    add("Surroundings", "MeshInstance3D", ".", format!("cast_shadow = 0\nmesh = {surroundings}"));
    add("Reload", "Node", ".", format!("script = {}", resource.external("Script", "reload.gd")));
    add("Models", "Node3D", ".", String::new());
    for PlacedMesh { path, transforms } in models {
        let name = path.trim_start_matches("models/").trim_end_matches(".tres");
        let mesh = resource.external("ArrayMesh", path);
        if let [only] = transforms[..] {
            add(name, "MeshInstance3D", "Models", format!("transform = {}\nmesh = {mesh}", transform(only)));
        } else {
            let rows =
                transforms.iter().flat_map(|&copy| Mat4::from(copy).transpose().to_cols_array().into_iter().take(12));
            let count = transforms.len();
            let copies = format!(
                "transform_format = 1\ninstance_count = {count}\nmesh = {mesh}\nbuffer = PackedFloat32Array({})\n",
                floats(rows)
            );
            let multimesh = resource.internal("MultiMesh", &copies);
            add(name, "MultiMeshInstance3D", "Models", format!("multimesh = {multimesh}"));
        }
    }
    resource.finish_scene(&nodes)
}

/// The transform of a camera or a light, which looks along its -Z.
fn looking(from: Vec3, at: Vec3) -> String {
    let back = (from - at).normalize_or(Vec3::NEG_X);
    let right = Vec3::Y.cross(back).normalize_or(Vec3::X);
    transform(Affine3A::from_cols(right.into(), back.cross(right).into(), back.into(), from.into()))
}

/// The ids of the post nodes up to `last` that have no counterpart in an `Environment`.
pub fn lost_post_nodes(plan: &Plan, last: StepId) -> Vec<&str> {
    let has_curve = tonemap_mode(plan, last).is_some();
    let is_kept = |node_type: &str| matches!(node_type, "bloom" | "color_grade") || node_type == "tonemap" && has_curve;
    let steps = plan.image_steps(last).into_iter().map(|step| &plan[step]);
    let lost = steps.filter(|step| step.post_code().is_some() && !is_kept(&step.node_type.name));
    lost.map(|step| step.id.as_str()).collect()
}

/// An input's number and its port, on the last node of this type that `last` shows.
fn post_input<'a>(plan: &'a Plan, last: StepId, node_type: &str, input: &str) -> Option<(f32, &'a Port)> {
    let mut steps = plan.upstream([last]).into_iter().map(|step| &plan[step]);
    let step = steps.rfind(|step| !step.bypass && step.node_type.name == node_type)?;
    step.node_type.inputs.iter().zip(&step.args).find_map(|(port, arg)| match arg {
        Arg::Value(value) if port.name == input => Some((value.number() as f32, port)),
        _ => None,
    })
}

/// Godot has no curve like `neutral` or `soft_clip`, which are linear for most of their range.
fn tonemap_mode(plan: &Plan, last: StepId) -> Option<u32> {
    let (mode, port) = post_input(plan, last, "tonemap", "mode")?;
    match port.choices.get(mode as usize)?.as_str() {
        "aces" => Some(3),
        "agx" => Some(4),
        _ => None,
    }
}

/// What an `Environment` can do of the post nodes.
fn post_properties(plan: &Plan, last: StepId) -> String {
    let number = |node_type: &str, input: &str| post_input(plan, last, node_type, input).map(|(number, _)| number);
    let mut properties = String::new();
    if let Some(mode) = tonemap_mode(plan, last) {
        properties += &format!("tonemap_mode = {mode}\n");
    }
    if let Some(stops) = number("color_grade", "exposure") {
        properties += &format!("tonemap_exposure = {:?}\n", stops.clamp(-20.0, 20.0).exp2());
    }
    if let (Some(intensity), Some(threshold)) = (number("bloom", "intensity"), number("bloom", "threshold")) {
        properties += &format!(
            "glow_enabled = true\nglow_blend_mode = 0\nglow_intensity = {intensity:?}\nglow_hdr_threshold = {threshold:?}\n"
        );
    }
    properties
}
