//! `walker`: carries models over the ground, along a path.

use glam::{Vec2, Vec3Swizzles};

use crate::library::{Editor, Port, PortDefault, Settings, Type};
use crate::model::{Gait, Motion, Path, Timing};
use crate::terrain::Ground;

pub const DOC: &str = "Moves a model over the ground along a path. It turns, leans, and slides down steep faces.\n\n\
    The model's +X is ahead, or else the way in which its clip walks. While time plays in the lab, W, A, S and D steer it.\n\
    @section Sliding: slide_slope, slide_speed\n\
    @section Pose: sink, lean, tilt, rolls\n\
    @section Inputs: model, others\n\
    @unit m: distance, sink\n\
    @unit m/s: speed, slide_speed\n\
    @unit s: start\n\
    @unit °: slide_slope";

pub fn inputs() -> Vec<Port> {
    let distance =
        "Metres along the path at which it starts. With keys, this is its timing, in place of speed and start.";
    let inputs = [
        Port::new("model", Type::Model, "What it moves. Several models keep their places around the first."),
        Port::edited_with("path", Editor::Track, "Where it goes. Without one, it stands where its model does."),
        Port::number("speed", 1.4, "Metres a second, as seen from above.").slider_within([0.0, 12.0], [0.0, 1e5]),
        Port::number("start", 0, "The time at which it sets off.").slider_within([-60.0, 60.0], [-1e6, 1e6]),
        Port::number("distance", 0, distance).slider_within([0.0, 100.0], [0.0, 1e9]),
        Port::number("sink", 0.05, "Metres by which it reaches below the ground, for `contact`.")
            .slider_within([0.0, 0.5], [-1e3, 1e3]),
        Port::number("slide_slope", 18, "Degrees. It slides down steeper ground. At 90 it never does.")
            .with_limits(0.0, 90.0),
        Port::number("slide_speed", 9, "The most metres a second that a slide reaches.")
            .slider_within([0.0, 20.0], [0.0, 100.0]),
        Port::number("lean", 1, "How far it leans ahead and into bends.").with_limits(0.0, 2.0),
        Port::number("tilt", 0, "At 0 it stands upright on a slope, and at 1 it lies on it, as a sled does.")
            .with_limits(0.0, 1.0),
        Port::setting("rolls", Type::Bool, false, "Whether it turns over as a ball does."),
    ];
    // The whole walk is worked out at once, and only its timing can change along the way.
    inputs.map(|port| if ["speed", "distance"].contains(&port.name.as_str()) { port } else { port.fixed() }).into()
}

/// The outputs that follow the models. Each is a member of `DunelabWalker` in `assets/passes/motion.wgsl`.
pub fn outputs() -> [Port; 4] {
    [
        ("position", Type::Vector3, "The point of the ground that it is on."),
        ("velocity", Type::Vector3, "In metres a second."),
        ("ground", Type::Vector2, "Its X and Z. Wire it into a simulation's `grid_center`, and the grid follows it."),
        ("slide", Type::Number, "From 0 while it walks to 1 while it slides."),
    ]
    .map(|(name, ty, help)| Port::new(name, ty, help).with_default(PortDefault::Absent))
}

/// A walker's motion. `model` has the settings of its first model, and `height` spans all its models.
pub fn walk(settings: &Settings, model: Option<&Settings>, height: f32, ground: &Ground) -> Motion {
    let [start, distance] = ["start", "distance"].map(|name| settings.number(name));
    let radius = if settings.count("rolls") > 0 { (0.5 * height).max(1e-3) } else { 0.0 };
    let by_speed = Timing::Speed { start, distance, keys: settings.keyframes("speed") };
    let timing = settings.keyframes("distance").map_or(by_speed, Timing::Distance);
    let mut points = settings.pairs("path");
    points.extend(points.is_empty().then(|| model.map_or(Vec2::ZERO, |model| model.vec3("position").xz())));
    Motion::along(&Path::through(&points), timing, Gait::new(settings, radius), ground)
}
