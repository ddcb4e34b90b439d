//! `scene`: the node that combines terrain, surface, sky, sun and camera.

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use serde_json::json;

use super::{Arg, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{NodeType, Port, PortDefault, Stage, Type};
use crate::model::{Bounds, Pose};
use crate::terrain::{Beyond, Frustum, Ground};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub position: Vec3,
    pub target: Vec3,
    /// The vertical angle, in degrees.
    pub fov: f32,
    /// Whether its two points are measured from the walker that the scene follows: +X is ahead, and +Z to the right.
    pub is_relative: bool,
}

/// A scene node's inputs, apart from its two colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scene {
    pub terrain: Option<StepId>,
    pub backdrop: Option<StepId>,
    pub models: Option<StepId>,
    pub particles: Option<StepId>,
    /// The walker that its camera goes with.
    pub followed: Option<StepId>,
    pub beyond: Beyond,
    /// The scene node itself, if it lifts the ground.
    pub lifted: Option<StepId>,
    /// Toward the sun.
    pub sun: Vec3,
    /// As the node has it. See [`Self::camera_over`].
    pub camera: Camera,
    /// Whether the graph sets the camera's position, and its target.
    is_camera_set: [bool; 2],
}

/// Where the lift of a scene casts shadows. Unless that is nowhere, it also has the finest mesh.
#[derive(Debug, PartialEq, Hash)]
pub enum LiftShadows {
    Nowhere,
    /// The grids of these simulations.
    Around(Vec<StepId>),
    Everywhere,
}

impl Camera {
    /// No camera may be further from the origin than this many metres along any axis.
    pub const RANGE: f32 = 1e6;
    const FOV_LIMITS: [f64; 2] = [0.01, 179.0];
    pub const BEHIND_WALKER: Self =
        Self { position: Vec3::new(-6.5, 2.6, 0.0), target: Vec3::new(0.0, 1.0, 0.0), fov: 45.0, is_relative: true };

    /// Fails if a scene node would not take these values.
    pub fn checked(self) -> Result<Self, Diagnostic> {
        let is_in_range = |point: Vec3| point.abs().cmple(Vec3::splat(Self::RANGE)).all();
        let [narrowest, widest] = Self::FOV_LIMITS;
        if is_in_range(self.position) && is_in_range(self.target) && (narrowest..=widest).contains(&self.fov.into()) {
            return Ok(self);
        }
        Err(Diagnostic::error(format!(
            "a camera must be within {} m of the origin, with a fov from {narrowest} to {widest} degrees",
            Self::RANGE
        )))
    }

    /// For hashing.
    pub fn to_bits(self) -> [[u32; 3]; 3] {
        [self.position, self.target, Vec3::new(self.fov, self.is_relative.into(), 0.0)]
            .map(|vector| vector.to_array().map(f32::to_bits))
    }

    /// From the same side, near enough for `bounds` to fill the picture.
    pub fn framing(self, bounds: Bounds) -> Self {
        let level = (self.position - self.target).with_y(0.0).normalize_or(Vec3::X);
        let distance = 0.55 * bounds.size().length().max(1e-3) / (self.fov.to_radians() / 2.0).tan();
        Self { position: bounds.centre() + distance * level.with_y(0.3), target: bounds.centre(), ..self }
    }

    /// Where it is while the walker that it follows has this pose. `web/walk.js` does the same.
    pub fn in_world(self, followed: Option<Pose>, ground: &Ground) -> Self {
        let Some(pose) = followed.filter(|_| self.is_relative) else { return self };
        let [eye, target] = [self.position, self.target]
            .map(|point| pose.position + Quat::from_rotation_y(-pose.camera_heading) * point);
        // Over ground that is higher than the walker's, the eye keeps its height above that.
        let position = eye.with_y(eye.y.max(ground.sample(eye.xz()).0 + self.position.y));
        Self { position, target, is_relative: false, ..self }
    }

    fn depth_under(&self, ground: &Ground) -> f32 {
        if self.is_relative { 0.0 } else { ground.sample(self.position.xz()).0 - self.position.y }
    }

    pub fn frustum(&self, ground: &Ground, [width, height]: [u32; 2]) -> Frustum {
        Frustum::new(ground.above(self.position), self.target, self.fov, width as f32 / height as f32)
    }
}

impl Scene {
    /// The indices of the inputs that surface nodes and models are wired into.
    pub const SURFACE: usize = 1;
    pub const SKY: usize = 2;
    pub const LIFT: usize = 4;
    pub const MODELS: usize = 11;

    pub fn declare() -> NodeType {
        let color =
            |name, hex: &str, help| Port::new(name, Type::Color, help).with_default(PortDefault::Value(hex.into()));
        let range = f64::from(Camera::RANGE);
        let point = |name, default, help| {
            Port::setting(name, Type::Vector3, default, help).slider(-500.0, 500.0).with_limits(-range, range)
        };
        let follow = "A walker that the camera goes with. The camera's position and target are then measured from it: \
            +X is ahead, and +Z is to its right. Left out, they are behind it.";
        let lift_shadows = "Whether the lift casts shadows, and has a mesh that is fine enough for footprints.";
        let inputs = vec![
            Port::new("terrain", Type::Terrain, "The land. Without one, a flat plain.")
                .with_default(PortDefault::Absent),
            color("surface", "#E2A88B", "The colour of each point of the ground."),
            color("sky", "#E8DEBF", "The colour wherever there is no ground."),
            Port::new("backdrop", Type::Terrain, "Large, far land that is added once, such as a mountain.")
                .with_default(PortDefault::Absent),
            Port::new("lift", Type::Number, "Metres by which a surface node raises the ground, 8 at most.")
                .with_default(PortDefault::Absent),
            Port::choice(
                "beyond",
                &["repeat", "plain"],
                "Past the terrain's edge: copies of it, mirrored unless they tile, or a plain.",
            ),
            Port::setting("sun_azimuth", Type::Number, 20, "The sun's compass direction: 0 is +X and 90 is +Z.")
                .slider(-180.0, 180.0),
            Port::setting("sun_elevation", Type::Number, 25, "Degrees above the horizon.").slider(-10.0, 90.0),
            point(
                "camera_position",
                json!([-150, 50, 0]),
                "The eye, in metres. It is kept above the ground. Left out, it frames land that would bury it.",
            ),
            point("camera_target", json!([0, 0, 0]), "The point at the picture's centre."),
            Port::setting("fov", Type::Number, 45, "Degrees from the picture's top to its bottom.")
                .slider(10.0, 100.0)
                .with_limits(Camera::FOV_LIMITS[0], Camera::FOV_LIMITS[1]),
            Port::wire_list("models", Type::Model, "What stands on the ground. It takes several wires."),
            Port::wire_list("particles", Type::Particles, "What flies through the air. It takes several wires."),
            Port::new("follow", Type::Model, follow).with_default(PortDefault::Absent),
            Port::choice("lift_shadows", &["where_simulated", "on", "off"], lift_shadows),
            Port::setting("fog_models", Type::Bool, false, "Whether the fog nodes of the ground cover the models too."),
        ];
        let doc = "Draws a terrain with a surface, under a sky and a sun.\n\
            @section Sun: sun_azimuth, sun_elevation\n\
            @section Camera: camera_position, camera_target, fov, follow\n\
            @section Ground and sky: terrain, surface, sky, backdrop, lift, beyond, lift_shadows\n\
            @section Models and particles: models, particles, fog_models\n\
            @label Field of view: fov\n\
            @label Beyond the edge: beyond\n\
            @unit m: lift, camera_position, camera_target\n\
            @unit °: sun_azimuth, sun_elevation, fov";
        NodeType::native("scene", Stage::Scene, doc, inputs)
    }

    /// `id` is that of `step`, if it is in a plan.
    pub fn new(step: &Step, id: Option<StepId>) -> Self {
        let settings = step.settings();
        let heading = settings.heading("sun_azimuth");
        let elevation = settings.heading("sun_elevation");
        let followed = step.source("follow");
        let point =
            |input, behind| if followed.is_some() && !step.is_set(input) { behind } else { settings.vec3(input) };
        Self {
            followed,
            terrain: step.source("terrain"),
            backdrop: step.source("backdrop"),
            models: step.source("models"),
            particles: step.source("particles"),
            lifted: id.filter(|_| step.args[Self::LIFT] != Arg::Absent),
            beyond: if settings.count("beyond") == 0 { Beyond::Repeat } else { Beyond::Plain },
            sun: Vec3::new(heading.x * elevation.x, elevation.y, heading.y * elevation.x),
            camera: Camera {
                position: point("camera_position", Camera::BEHIND_WALKER.position),
                target: point("camera_target", Camera::BEHIND_WALKER.target),
                fov: settings.number("fov"),
                is_relative: followed.is_some(),
            },
            is_camera_set: ["camera_position", "camera_target"].map(|input| step.is_set(input)),
        }
    }

    /// The scene's camera or, if that is the default one and under the ground, one that frames the terrain.
    pub fn camera_over(&self, ground: &Ground) -> Camera {
        let [has_position, has_target] = self.is_camera_set;
        if has_position || self.camera.depth_under(ground) <= 0.0 {
            return self.camera;
        }
        let size = ground.terrain.size();
        let [lowest, highest] = ground.terrain.range();
        let backdrop = ground.sample(Vec2::ZERO).0 - ground.terrain.sample(Vec2::ZERO).0;
        let centre = Vec3::Y * (lowest.midpoint(highest) + backdrop);
        let position = centre + Vec3::new(-0.55 * size, 0.14 * size + 0.5 * (highest - lowest), 0.0);
        let within_range = |point: Vec3| point.clamp(Vec3::splat(-Camera::RANGE), Vec3::splat(Camera::RANGE));
        let target = if has_target { self.camera.target } else { within_range(centre) };
        Camera { position: within_range(position), target, ..self.camera }
    }

    /// A warning's text, if the graph puts the camera under the ground.
    pub fn buried_camera(&self, ground: &Ground) -> Option<String> {
        let depth = self.camera.depth_under(ground);
        (self.is_camera_set[0] && depth > ground.eye_clearance()).then(|| {
            format!(
                "the camera is {depth:.1} m under the ground, so the picture is taken from just above it; \
                raise camera_position, or reset it and camera_target to frame the land"
            )
        })
    }
}

impl Default for Scene {
    /// A scene node with every input left out.
    fn default() -> Self {
        Self::new(&Step::with_defaults(Self::declare()), None)
    }
}
