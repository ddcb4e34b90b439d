//! `scene`: the node that combines terrain, surface, sky, sun and camera.

use glam::{Vec2, Vec3};
use serde_json::json;

use super::{Arg, Camera, Step, StepId};
use crate::library::{NodeType, Port, PortDefault, Stage, Type};
use crate::terrain::{Beyond, Ground};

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
    /// The camera as the node's inputs give it. [`Self::camera_over`] may move it.
    pub camera: Camera,
    /// Whether the graph sets the camera's position, and its target.
    is_camera_set: [bool; 2],
}

/// Where the lift of a scene casts shadows. A lift that casts any also gets the finest mesh.
#[derive(Debug, PartialEq, Hash)]
pub enum LiftShadows {
    Nowhere,
    /// Near the grids of these simulations.
    Around(Vec<StepId>),
    Everywhere,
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
