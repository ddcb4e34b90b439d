//! The scene file: environment, sun, camera, terrain, models, player and simulations.

use glam::{Affine3A, Vec3};

use super::environment::environment;
use super::models::add_models;
use super::player::add_player;
use super::resources::{SceneWriter, transform};
use super::simulations::add_simulations;
use super::{FolderWriter, GodotGround};
use crate::compile::StepId;
use crate::compile::passes::SceneData;
use crate::diagnostic::Diagnostic;

/// Metres by which bodies sink into ground that gives way, unless a walker has its own `sink`.
const SINK: f32 = 0.05;

/// `name` must be an identifier.
pub fn scene(
    folder: &mut FolderWriter,
    last: StepId,
    name: &str,
    terrain: &GodotGround,
    is_lifted: bool,
) -> Result<String, Diagnostic> {
    let scene_data @ SceneData { ground, .. } = folder.scene_data;
    let mut scene = SceneWriter::new(name);
    let environment = environment(folder, &mut scene.resource, last);
    scene.add("Environment", "WorldEnvironment", &format!("environment = {environment}"));
    let shadows =
        "shadow_enabled = true\nshadow_blur = 3.0\nshadow_normal_bias = 3.0\ndirectional_shadow_max_distance = 200.0";
    let pose = look_at(100.0 * scene_data.scene.sun, Vec3::ZERO);
    scene.add("Sun", "DirectionalLight3D", &format!("transform = {pose}\n{shadows}"));
    let camera = scene_data.camera_at(None, 0.0);
    let (pose, fov) = (look_at(ground.above(camera.position), camera.target), camera.fov.max(1.0));
    scene.add("Camera", "Camera3D", &format!("transform = {pose}\nfov = {fov:?}\nnear = 0.2\nfar = 20000.0"));

    scene.add("Terrain", "StaticBody3D", "");
    let mesh = scene.resource.external("ArrayMesh", "terrain_mesh.tres");
    scene.add("Terrain/Mesh", "MeshInstance3D", &format!("mesh = {mesh}"));
    // Only what reaches below the ground presses it, so the collision shape lies that much lower.
    let motion = scene_data.scene.followed.and_then(|walker| scene_data.motion(walker));
    let sink = motion.map_or(folder.simulations.contact.map_or(0.0, |_| SINK), |motion| motion.gait.sink);
    let place =
        transform(Affine3A::from_translation(-sink * Vec3::Y) * Affine3A::from_scale(Vec3::splat(terrain.cell)));
    let shape = scene.resource.external("Shape3D", "terrain_shape.tres");
    scene.add("Terrain/Collision", "CollisionShape3D", &format!("transform = {place}\nshape = {shape}"));
    // A shadow map has too narrow a penumbra for a far peak beside the sun, which would shade the whole terrain.
    let surroundings = scene.resource.external("ArrayMesh", "surroundings_mesh.tres");
    scene.add("Surroundings", "MeshInstance3D", &format!("cast_shadow = 0\nmesh = {surroundings}"));

    let script = folder.script(&mut scene, "reload.gd", include_str!("../../../assets/godot/reload.gd"));
    scene.add("Reload", "Node", &script);
    let script = folder.script(&mut scene, "collision.gd", include_str!("../../../assets/godot/collision.gd"));
    scene.add("Models", "StaticBody3D", &script);
    add_player(folder, &mut scene);
    let pressing = add_models(folder, &mut scene)?;
    add_simulations(folder, &mut scene, terrain, &pressing, is_lifted)?;
    Ok(scene.finish())
}

impl FolderWriter<'_> {
    /// Adds a script, and returns the line that gives it to a node of `scene`.
    pub(super) fn script(&mut self, scene: &mut SceneWriter, path: &str, text: &str) -> String {
        self.add(path, text);
        format!("script = {}\n", scene.resource.external("Script", path))
    }
}

/// The transform of a camera or a light, which looks along its -Z.
fn look_at(from: Vec3, at: Vec3) -> String {
    let back = (from - at).normalize_or(Vec3::NEG_X);
    let right = Vec3::Y.cross(back).normalize_or(Vec3::X);
    transform(Affine3A::from_cols(right.into(), back.cross(right).into(), back.into(), from.into()))
}
