//! The character that makes the exported scene playable.

use glam::{Affine3A, Quat, Vec3, Vec3Swizzles};

use super::FolderWriter;
use super::resources::{SceneWriter, transform};

/// In a scene without a walker, the player has no model, and the camera is its eyes.
const FIRST_PERSON: &str = "camera_position = Vector3(0, 1.7, 0)\ncamera_target = Vector3(10, 1.2, 0)\nspeed = 4.0\n";

pub fn add_player(folder: &mut FolderWriter, scene: &mut SceneWriter) {
    let scene_data = folder.scene_data;
    let (position, heading, settings) = match scene_data.scene.followed.and_then(|walker| scene_data.motion(walker)) {
        Some(motion) => {
            let (pose, gait) = (motion.at(0.0), motion.gait);
            let speeds = format!(
                "speed = {:?}\nslide_speed = {:?}\nslide_slope = {:?}\n",
                gait.speed, gait.slide_speed, gait.slide_slope
            );
            (pose.position - gait.sink * Vec3::Y, pose.heading, speeds)
        }
        None => {
            let camera = scene_data.camera_at(None, 0.0);
            let half = 0.49 * scene_data.ground.terrain.extent();
            let at = camera.position.xz().clamp(-half, half);
            let position = Vec3::new(at.x, scene_data.ground.sample(at).0, at.y);
            (position, (camera.target - camera.position).xz().to_angle(), FIRST_PERSON.to_owned())
        }
    };
    let place = transform(Affine3A::from_rotation_translation(Quat::from_rotation_y(-heading), position));
    let script = folder.script(scene, "player.gd", include_str!("../../../assets/godot/player.gd"));
    // The player is on no collision layer, so it blocks no other body.
    let body = "collision_layer = 0\nfloor_max_angle = 1.1\nfloor_snap_length = 0.5\nfloor_constant_speed = true";
    scene.add("Player", "CharacterBody3D", &format!("transform = {place}\n{body}\n{script}{settings}"));
    let capsule = scene.resource.internal("CapsuleShape3D", "radius = 0.2\nheight = 1.6\n");
    let raised = transform(Affine3A::from_translation(0.8 * Vec3::Y));
    scene.add("Player/Collision", "CollisionShape3D", &format!("transform = {raised}\nshape = {capsule}"));
}
