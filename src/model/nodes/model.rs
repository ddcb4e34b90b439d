//! `model`: one mesh at one place.

use glam::{EulerRot, Quat, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::library::{Editor, FileKind, Port, PortDefault, Settings, Type};
use crate::model::{Instance, Mesh, Playback, ReadOptions, Shape};
use crate::terrain::Ground;

pub const DOC: &str = "A glTF, FBX or OBJ file, or a built-in shape, that stands in the scene.\n\n\
    Wire it into the scene's `models`.\n\
    @section Transform: position, rotation, height, stretch, on_ground\n\
    @section Animation: clip, clip_speed, clip_start, loops\n\
    @section File: centered, normal_maps\n\
    @section Inputs: surface, offset, others\n\
    @unit s: clip_start\n\
    @unit m: position, height\n\
    @unit °: rotation";

pub fn inputs() -> Vec<Port> {
    let base_color = PortDefault::Surface("base_color".to_owned(), Type::Color);
    let rotation = "Degrees about X, Y and Z. Z is applied first, and Y last.";
    let height = "Metres from its bottom to its top. A flat one gets this length. At 0 it keeps its size.";
    let on_ground = "Whether the position's Y is from the ground to its lowest point.";
    let clip = "The animation of the file that it plays. With none it keeps its stored pose, but on a walker it walks.";
    vec![
        Port::new("surface", Type::Color, "The colour of each of its points. Left out, its material's, unlit.")
            .with_default(base_color),
        Port::edited_with("path", Editor::File(FileKind::Model), "A .glb, .gltf, .fbx or .obj file."),
        Port::choice("shape", &Shape::ALL.map(|(_, name)| name), "What is drawn if there is no path."),
        Port::setting("position", Type::Vector3, [0, 0, 0], "Of its origin, in metres.")
            .slider_within([-100.0, 100.0], [-1e6, 1e6]),
        Port::setting("rotation", Type::Vector3, [0, 0, 0], rotation).slider(-180.0, 180.0),
        Port::number("height", 0.0, height).slider_within([0.0, 30.0], [0.0, 1e5]),
        Port::setting("stretch", Type::Vector3, [1, 1, 1], "Further scales it along its own axes.")
            .slider_within([0.1, 5.0], [1e-3, 1e3]),
        Port::setting("on_ground", Type::Bool, true, on_ground),
        Port::new("offset", Type::Vector3, "Metres by which surface nodes move each vertex, along the world's axes.")
            .with_default(PortDefault::Absent),
        Port::count("seed", 1, "Each seed gives another boulder.").slider(0.0, 100.0),
        Port::edited_with("clip", Editor::Clip, clip),
        Port::number("clip_speed", 1, "At 1 it plays as it was made or, on a walker, so that its feet do not slide.")
            .slider_within([0.0, 3.0], [-1e3, 1e3]),
        Port::number("clip_start", 0, "Seconds into the clip at time 0.").slider_within([0.0, 5.0], [-1e6, 1e6]),
        Port::setting("loops", Type::Bool, true, "Whether the clip repeats. If not, it holds its last pose."),
        Port::setting("centered", Type::Bool, false, "Whether the middle of its base takes the place of its origin.")
            .fixed(),
        Port::setting("normal_maps", Type::Bool, true, "Whether its materials' normal maps bend `surface.normal`.")
            .fixed(),
    ]
}

pub fn read_options(settings: &Settings) -> ReadOptions {
    ReadOptions { is_centered: settings.count("centered") > 0, has_normal_maps: settings.count("normal_maps") > 0 }
}

/// `None` unless the mesh is animated. If it `is_carried` by a walker, a clip that walks follows the distance.
pub fn playback(settings: &Settings, mesh: &Mesh, placement: Placement, is_carried: bool) -> Option<Playback> {
    let pace = placement.pace(mesh).filter(|_| is_carried);
    let speed = settings.number("clip_speed");
    let (per_second, per_metre) = pace.map_or((speed, 0.0), |pace| (0.0, speed / pace.length()));
    let (start, loops) = (settings.number("clip_start"), settings.count("loops") > 0);
    mesh.animation.as_ref().map(|_| Playback { start, per_second, per_metre, loops })
}

/// What a `model` node's settings do to its mesh.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub position: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
    is_on_ground: bool,
    /// The height of the turned and scaled mesh's lowest point, above its origin.
    bottom: f32,
    half_width: f32,
}

impl Placement {
    pub fn new(settings: &Settings, mesh: &Mesh) -> Self {
        let angles = settings.vec3("rotation").map(f32::to_radians);
        let rotation = Quat::from_euler(EulerRot::YXZ, angles.y, angles.x, angles.z);
        let height = settings.number("height");
        let scale = settings.vec3("stretch") * if height > 0.0 { height / mesh.height } else { 1.0 };
        let up = rotation.inverse() * Vec3::Y * scale;
        let bottom = if angles.xz() == Vec2::ZERO {
            // A level sheet lies just above level ground, or each would show through the other.
            mesh.bounds.low.y * scale.y - if mesh.bounds.size().y * scale.y < 1e-3 { 0.01 } else { 0.0 }
        } else {
            mesh.triangles().flat_map_iter(|corners| corners).map(|corner| corner.dot(up)).reduce(|| f32::MAX, f32::min)
        };
        let half_width = 0.5 * (scale * mesh.bounds.size()).xz().max_element();
        let is_on_ground = settings.count("on_ground") > 0;
        Self { position: settings.vec3("position"), rotation, scale, is_on_ground, bottom, half_width }
    }

    /// Turned about Y so that its clip walks toward +X, if it walks at all.
    pub fn facing_ahead(self, mesh: &Mesh) -> Self {
        let turn = self.pace(mesh).map_or(0.0, Vec2::to_angle);
        Self { rotation: Quat::from_rotation_y(turn) * self.rotation, ..self }
    }

    /// The metres along X and Z by which its clip gets ahead in a second.
    fn pace(self, mesh: &Mesh) -> Option<Vec2> {
        let own = mesh.animation.as_ref()?.pace?;
        Some((self.rotation * (self.scale * Vec3::new(own.x, 0.0, own.y))).xz()).filter(|pace| pace.length() > 1e-6)
    }

    /// A copy at another place on the ground, turned further and `factor` times as large.
    pub(super) fn scattered(self, at: Vec2, turn: Quat, factor: f32) -> Self {
        let position = Vec3::new(at.x, if self.is_on_ground { factor * self.position.y } else { 0.0 }, at.y);
        // It sinks by as much as leaning lifts its edge.
        let bottom = factor * (self.bottom + self.half_width * (turn * Vec3::Y).xz().length());
        let (scale, half_width) = (factor * self.scale, factor * self.half_width);
        Self { position, rotation: turn * self.rotation, scale, is_on_ground: true, bottom, half_width }
    }

    /// Relative to a walker that takes `origin` for its own X and Z.
    pub fn carried(self, origin: Vec3, surface: u32) -> Instance {
        let origin = origin.with_y(if self.is_on_ground { self.bottom } else { 0.0 });
        Instance::new(self.position - origin, self.rotation, self.scale, surface)
    }

    /// On a slope it sinks to the lowest ground beneath it, so that no gap shows.
    pub fn instance(self, mesh: &Mesh, ground: &Ground, surface: u32) -> Instance {
        let mut instance = Instance::new(self.position, self.rotation, self.scale, surface);
        if self.is_on_ground {
            let foot = mesh.bounds.centre().with_y(mesh.bounds.low.y);
            let beneath = (0..9).map(|index| Vec3::new((index % 3) as f32 - 1.0, 0.0, (index / 3) as f32 - 1.0));
            let points = beneath.map(|side| instance.to_world(foot + 0.5 * side * mesh.bounds.size()));
            instance.position.y +=
                points.map(|point| ground.sample(point.xz()).0).fold(f32::MAX, f32::min) - self.bottom;
        }
        instance
    }
}
