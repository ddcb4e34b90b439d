//! `scatter`: many copies of some models, at random places.

use std::f32::consts::{PI, TAU};

use glam::{Quat, Vec2, Vec3};

use super::Placement;
use crate::library::{Port, Settings, Type};
use crate::terrain::{Ground, Random};

pub const DOC: &str = "Spreads copies of a model over a circle of ground.\n\n\
    Each has that model's surface, size and height above the ground. If several models are wired in, each copy is one of them.\n\
    @section Area: center, radius, min_slope, max_slope\n\
    @section Copies: variation, tilt\n\
    @section Inputs: model, others\n\
    @unit m: center, radius\n\
    @unit °: min_slope, max_slope, tilt\n\
    @unit /ha: density";

const MAX_COPIES: f32 = 1e6;

pub fn inputs() -> Vec<Port> {
    let slope = |name, degrees: f64, help| Port::number(name, degrees, help).with_limits(0.0, 90.0);
    vec![
        Port::new("model", Type::Model, "What is copied. It is not drawn at its own position."),
        Port::count("seed", 1, "Each seed gives other places.").slider(0.0, 100.0),
        Port::number("density", 50.0, "Copies on a hectare, 100 m by 100 m, before the slopes leave some out.")
            .slider_within([1.0, 2000.0], [0.0, 1e7]),
        slope("min_slope", 0.0, "Degrees. Flatter ground stays bare."),
        slope("max_slope", 30.0, "Degrees. Steeper ground stays bare."),
        Port::setting("center", Type::Vector2, [0, 0], "The circle's X and Z, in metres.")
            .slider_within([-500.0, 500.0], [-1e6, 1e6]),
        Port::number("radius", 150.0, "In metres.").slider_within([1.0, 1000.0], [0.0, 1e5]),
        Port::number("variation", 2.0, "The most times that a copy is larger or smaller than the model.")
            .slider_within([1.0, 5.0], [1.0, 100.0]),
        Port::number("tilt", 10.0, "The most degrees by which a copy leans.").with_limits(0.0, 45.0),
    ]
}

/// How many copies it tries to place, before the slopes leave some out.
pub fn copy_count(settings: &Settings) -> Result<u32, String> {
    let radius = settings.number("radius");
    let count = (settings.number("density") * PI * radius * radius / 1e4).round();
    if count > MAX_COPIES {
        return Err(format!(
            "it would place {count} copies, and the limit is {MAX_COPIES}; lower its density or its radius"
        ));
    }
    Ok(count as u32)
}

/// The copies of each of `models`. A higher density adds some, and moves none.
pub fn scatter(settings: &Settings, models: &[Placement], ground: &Ground) -> Result<Vec<Vec<Placement>>, String> {
    let [radius, variation, tilt] = ["radius", "variation", "tilt"].map(|name| settings.number(name));
    let count = copy_count(settings)?;
    let slopes = settings.number("min_slope")..=settings.number("max_slope");
    let center = settings.vec2("center");
    // An obstacle does not know the scene's backdrop, and must find the same places.
    let terrain = Ground { backdrop: None, ..ground.clone() };
    let mut random = Random::new(settings.count("seed"));
    let mut copies = vec![Vec::new(); models.len()];
    for _ in 0..if models.is_empty() { 0 } else { count } {
        let [bearing, distance, kind, size, lean, heading, turn] = [(); 7].map(|()| random.unit());
        let at = center + Vec2::from_angle(TAU * bearing) * radius * distance.sqrt();
        if slopes.contains(&terrain.sample(at).1.length().atan().to_degrees()) {
            let axis = Quat::from_rotation_y(TAU * heading) * Vec3::X;
            let turn = Quat::from_axis_angle(axis, lean * tilt.to_radians()) * Quat::from_rotation_y(TAU * turn);
            // Small copies are the most common, as small stones are.
            let factor = variation.powf(2.0 * size * size - 1.0);
            let kind = (kind * models.len() as f32) as usize % models.len();
            copies[kind].push(models[kind].scattered(at, turn, factor));
        }
    }
    Ok(copies)
}
