//! The surfaces that the built-in shapes are made of.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec2, Vec3};

use crate::library::color;
use crate::model::{Part, Vertex};

pub fn linear(hex: &str) -> Vec3 {
    color::from_hex(hex).unwrap_or_default().into()
}

/// V runs from the top to the bottom.
pub fn on_sphere(uv: Vec2) -> Vec3 {
    around(uv.x, (PI * uv.y).sin(), (PI * uv.y).cos())
}

pub fn around(turns: f32, radius: f32, height: f32) -> Vec3 {
    Vec3::new(radius * (TAU * turns).cos(), height, -radius * (TAU * turns).sin())
}

/// A smooth surface of `quads`, from its point at each UV.
pub fn add_surface(part: &mut Part, quads: [u32; 2], color: Vec3, point: impl Fn(Vec2) -> Vec3) {
    let [columns, rows] = quads;
    let vertex = |index: u32| {
        let uv =
            Vec2::new((index % (columns + 1)) as f32 / columns as f32, (index / (columns + 1)) as f32 / rows as f32);
        // A pole has no tangent, so its normal is taken from just beside it.
        let inner = uv.with_y(uv.y.clamp(0.004, 0.996));
        let tangent = |axis: Vec2| (point(inner + 0.002 * axis) - point(inner - 0.002 * axis)).normalize_or_zero();
        Vertex::new(point(uv), tangent(Vec2::Y).cross(tangent(Vec2::X)), uv, color.extend(1.0), None)
    };
    let corners = (0..columns * rows).map(|quad| quad + quad / columns);
    let indices = corners.flat_map(|first| [0, columns + 1, 1, 1, columns + 1, columns + 2].map(|step| first + step));
    part.append((0..(columns + 1) * (rows + 1)).map(vertex), indices);
}

/// A surface of revolution with a crease at each point of its `profile`, which has radii and heights.
pub fn add_lathe(part: &mut Part, color: Vec3, transform: Affine3A, profile: &[[f32; 2]]) {
    for pair in profile.windows(2) {
        add_surface(part, [32, 1], color, |uv| {
            let at = Vec2::from(pair[0]).lerp(pair[1].into(), uv.y);
            transform.transform_point3(around(uv.x, at.x, at.y))
        });
    }
}

/// Six flat faces. `corner` places each corner of the cube from -1 to 1.
pub fn add_block(part: &mut Part, color: Vec3, corner: impl Fn(Vec3) -> Vec3) {
    for normal in [Vec3::X, Vec3::Y, Vec3::Z].into_iter().flat_map(|axis| [axis, -axis]) {
        let down = if normal.y == 0.0 { -Vec3::Y } else { Vec3::Z };
        let vertex = |uv: Vec2| {
            let position = corner(normal + (2.0 * uv.x - 1.0) * normal.cross(down) + (2.0 * uv.y - 1.0) * down);
            Vertex::new(position, Vec3::ZERO, uv, color.extend(1.0), None)
        };
        part.append([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(vertex), [0, 2, 1, 1, 2, 3]);
    }
}
