//! The wanderers. Each faces +X.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Affine3A, FloatExt, Quat, Vec2, Vec3};

use super::surfaces::{add_lathe, add_surface, around, linear, on_sphere};
use crate::assets::painted_picture;
use crate::model::{Part, Wrap};

/// A figure in a long cloak and a wide hat, with a pack and a staff.
pub fn add_wanderer(part: &mut Part) {
    let cloth = |part: &mut Part, hex, [top, bottom]: [f32; 2], width: f32, trailing: f32| {
        add_surface(part, [72, 20], linear(hex), |uv| {
            let fold = 0.07 * (9.0 * TAU * uv.x).sin() + 0.04 * (5.0 * TAU * uv.x + 4.0 * uv.y).sin();
            let radius = 0.05 + width * (0.5 * (6.0 * uv.y).tanh() + 0.5 * uv.y * uv.y) * (1.0 + fold * uv.y);
            let point = around(uv.x, radius, top + (bottom - top) * uv.y);
            let blown = trailing * uv.y.powi(2) * (0.5 - 0.5 * (TAU * uv.x).cos());
            point * Vec3::new(0.8, 1.0, 1.0) + blown * Vec3::new(-1.0, 0.3, 0.0)
        });
    };
    cloth(part, "#2F5560", [1.48, 0.0], 0.33, 0.26);
    cloth(part, "#E6D5B0", [1.52, 1.02], 0.32, 0.1);
    add_surface(part, [20, 12], linear("#3A2A28"), |uv| 0.11 * on_sphere(uv) + Vec3::new(0.02, 1.58, 0.0));
    let hat = Affine3A::from_rotation_translation(Quat::from_rotation_z(-0.14), Vec3::new(0.02, 1.62, 0.0));
    add_lathe(part, linear("#B9873F"), hat, &[[0.0, 0.18], [0.12, 0.09], [0.36, 0.0], [0.0, 0.02]]);
    let roll = Affine3A::from_rotation_translation(Quat::from_rotation_x(PI / 2.0), Vec3::new(-0.25, 1.3, 0.0));
    add_lathe(part, linear("#8C4A32"), roll, &[[0.0, 0.25], [0.1, 0.24], [0.1, -0.24], [0.0, -0.25]]);
    let staff = Affine3A::from_rotation_translation(Quat::from_rotation_z(0.1), Vec3::new(0.42, 0.0, 0.3));
    add_lathe(part, linear("#4A3426"), staff, &[[0.0, 1.72], [0.03, 1.68], [0.016, 1.6], [0.014, 0.0]]);
    let to_staff = Quat::from_rotation_arc(Vec3::Y, Vec3::new(0.8, -0.2, 0.57).normalize());
    let arm = Affine3A::from_rotation_translation(to_staff, Vec3::new(0.05, 1.14, 0.12));
    add_lathe(part, linear("#2F5560"), arm, &[[0.0, 0.36], [0.05, 0.33], [0.09, 0.0]]);
}

/// The V at the hem of the robe, at that of the cape, and at the end of the scarf.
const ROBE_SWING: f32 = 0.14;
const CAPE_SWING: f32 = 0.065;
const SCARF_SWING: f32 = 1.0;

#[derive(Clone, Copy)]
enum Dye {
    Rust,
    Plum,
    Cream,
    Teal,
    Saffron,
}

const DYES: [&str; 5] = ["#9A3F28", "#542A2E", "#E6D5B0", "#2F5560", "#E8A23A"];

/// A figure with legs for `stride`. Its V is 0 where cloth is held, and grows toward each free edge, for `flutter`.
pub fn striding_wanderer() -> Vec<Part> {
    let robe = cloth([54, 18], [448, 96], ROBE_SWING, robe_dye, |uv| draped(uv.x, 0.98 * uv.y, 0.0));
    let cape = cloth([54, 9], [320, 40], CAPE_SWING, cape_dye, |uv| {
        // It ends in a point at the front and at the back.
        let length = 0.35 + 0.11 * (TAU * uv.x).cos().abs().powf(1.5);
        draped(uv.x, length * uv.y, 0.012 + 0.035 * uv.y)
    });
    let mut scarf = cloth([2, 48], [32, 256], SCARF_SWING, scarf_dye, |uv| {
        let width = (uv.x - 0.5) * (0.09 + 0.09 * (4.0 * uv.y).tanh());
        let clear_of_robe = 0.2 * (9.0 * uv.y).tanh() + 0.3 * uv.y;
        Vec3::new(-0.08 - clear_of_robe, 1.47 - 1.15 * uv.y + 0.75 * width, 0.7 * width)
    });
    // The scarf swings far, so its normals must be those of its faces.
    for vertex in &mut scarf.vertices {
        vertex.normal = Vec3::ZERO;
    }
    vec![body(), robe, cape, scarf]
}

fn body() -> Part {
    let mut part = Part::default();
    for side in [-0.085, 0.085] {
        add_surface(&mut part, [10, 12], linear("#3A2C2C"), |uv| {
            let calf = 0.012 * (-(7.0 * (uv.y - 0.62)).powi(2)).exp();
            around(uv.x, 0.07.lerp(0.034, uv.y) + calf, 0.85.lerp(0.06, uv.y)) + side * Vec3::Z
        });
        add_surface(&mut part, [10, 3], linear("#CDB48A"), |uv| {
            around(uv.x, 0.053 - 0.01 * uv.y, 0.25 - 0.14 * uv.y) + side * Vec3::Z
        });
        add_surface(&mut part, [12, 8], linear("#4A3426"), |uv| {
            let boot = on_sphere(uv) * Vec3::new(0.125, 0.075, 0.055) + Vec3::new(0.035, 0.035, side);
            boot.with_y(boot.y.max(0.0))
        });
    }
    add_surface(&mut part, [16, 10], linear("#2E2224"), |uv| 0.1 * on_sphere(uv) + Vec3::new(0.02, 1.57, 0.0));
    for (height, radius) in [(1.455, 0.1), (1.505, 0.085)] {
        add_surface(&mut part, [20, 8], linear("#E8A23A"), |uv| {
            let tube = Vec2::from_angle(-TAU * uv.y);
            around(uv.x, radius + 0.04 * tube.x, height + 0.036 * tube.y - 0.015 * (TAU * uv.x).cos())
        });
    }
    let tilt = Affine3A::from_rotation_translation(Quat::from_rotation_z(-0.14), Vec3::new(0.02, 1.6, 0.0));
    let hat = [("#C99C52", 0.0, 0.3), ("#7A3524", 0.3, 0.38), ("#C99C52", 0.38, 0.93), ("#8F6530", 0.93, 1.0)];
    for (hex, inner, outer) in hat {
        add_surface(&mut part, [36, 3], linear(hex), |uv| {
            let out = inner.lerp(outer, uv.y);
            let weave = 0.003 * out * (12.0 * TAU * uv.x).cos();
            tilt.transform_point3(around(uv.x, 0.35 * out, 0.19 * (1.0 - out).powf(1.5) + weave))
        });
    }
    for vertex in &mut part.vertices {
        vertex.uv = Vec2::ZERO;
    }
    part
}

/// A point of the robe, this many metres `below` the neck, or of what lies over it at a `gap`.
fn draped(turns: f32, below: f32, gap: f32) -> Vec3 {
    let fold = 0.08 * (9.0 * TAU * turns + (3.0 * TAU * turns).sin()).sin();
    let radius = 0.06 + 0.15 * (11.0 * below).tanh() + 0.15 * below.powf(1.3);
    around(turns, radius * (1.0 + fold * below.powf(0.6)) + gap, 1.45 - below + 0.3 * gap) * Vec3::new(0.85, 1.0, 1.0)
}

/// A woven surface with this many `texels`, whose V ends at `swing`. Both functions get a V that ends at 1.
fn cloth(quads: [u32; 2], texels: [usize; 2], swing: f32, dye: fn(Vec2) -> Dye, point: impl Fn(Vec2) -> Vec3) -> Part {
    let colors = DYES.map(linear);
    let size = [texels[0], (texels[1] as f32 / swing) as usize];
    let texture = painted_picture(size, |uv| colors[dye(uv.with_y((uv.y / swing).min(1.0))) as usize]);
    let mut part = Part { texture: Some(Arc::new(texture)), wrap: [Wrap::Repeat, Wrap::Clamp], ..Part::default() };
    add_surface(&mut part, quads, Vec3::ONE, point);
    for vertex in &mut part.vertices {
        vertex.uv.y *= swing;
    }
    part
}

/// From 0 to 1 and back, `count` times.
fn zigzag(at: f32, count: f32) -> f32 {
    (2.0 * (count * at).fract() - 1.0).abs()
}

fn robe_dye(uv: Vec2) -> Dye {
    match uv.y {
        0.96.. => Dye::Plum,
        0.92.. => Dye::Saffron,
        _ if (uv.y - 0.8 - 0.06 * zigzag(uv.x, 14.0)).abs() < 0.018 => Dye::Cream,
        0.75.. => Dye::Plum,
        0.72.. => Dye::Saffron,
        _ => Dye::Rust,
    }
}

fn cape_dye(uv: Vec2) -> Dye {
    match uv.y {
        0.93.. => Dye::Rust,
        _ if uv.y > 0.68 + 0.17 * zigzag(uv.x, 18.0) && uv.y < 0.87 => Dye::Teal,
        _ => Dye::Cream,
    }
}

fn scarf_dye(uv: Vec2) -> Dye {
    let is_diamond = uv.y > 0.4 && zigzag(uv.x, 1.0) + zigzag(uv.y, 7.5) < 0.7;
    if is_diamond || uv.y > 0.96 { Dye::Rust } else { Dye::Saffron }
}
