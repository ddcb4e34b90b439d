//! Rocks and ruins.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::surfaces::{add_block, add_lathe, add_surface, around, linear, on_sphere};
use crate::model::Part;
use crate::terrain::Random;

const SANDSTONE: &str = "#E2C8A8";

/// A block of sandstone whose colour and corners are slightly off.
fn add_stone(part: &mut Part, random: &mut Random, corner: impl Fn(Vec3) -> Vec3) {
    let color = linear(SANDSTONE) * (0.8 + 0.25 * random.unit());
    let errors: [Vec3; 8] = std::array::from_fn(|_| 0.06 * (Vec3::from([(); 3].map(|()| random.unit())) - 0.5));
    add_block(part, color, |at| corner(at) + errors[at.cmpgt(Vec3::ZERO).bitmask() as usize]);
}

/// A flattened ball, cut by random planes. It has few triangles, since it is meant to be scattered.
pub fn add_rock(part: &mut Part) {
    let mut random = Random::new(4);
    let mut plane = || on_sphere(Vec2::new(random.unit(), 0.1 + 0.8 * random.unit())) / (0.62 + 0.3 * random.unit());
    let planes: [Vec3; 22] = std::array::from_fn(|_| plane());
    add_surface(part, [12, 7], linear("#B89C88"), |uv| {
        let direction = on_sphere(uv);
        let point = direction / planes.iter().map(|plane| plane.dot(direction)).fold(1.0, f32::max);
        (point * Vec3::new(1.1, 0.9, 0.85)).with_y((0.9 * point.y + 0.3).max(0.0))
    });
    for vertex in &mut part.vertices {
        vertex.normal = Vec3::ZERO;
    }
}

/// Fluted drums between a plinth and a capital.
pub fn add_column(part: &mut Part) {
    let mut random = Random::new(2);
    let stone = linear(SANDSTONE);
    add_stone(part, &mut random, |at| at * Vec3::new(0.75, 0.2, 0.75) + 0.2 * Vec3::Y);
    add_lathe(part, stone, Affine3A::IDENTITY, &[[0.4, 0.68], [0.6, 0.66], [0.67, 0.56], [0.62, 0.36]]);
    for drum in [0.0, 1.0, 2.0, 3.0] {
        add_surface(part, [96, 24], stone * (0.85 + 0.2 * random.unit()), |uv| {
            let height = 0.65 + 0.95 * (drum + 1.0 - uv.y);
            let joint = (2.0 * uv.y - 1.0).powi(40);
            let flute = 0.5 + 0.5 * (16.0 * TAU * uv.x).cos();
            around(uv.x, 0.55 - 0.022 * height - 0.04 * flute.sqrt().max(joint), height)
        });
    }
    add_lathe(part, stone, Affine3A::IDENTITY, &[[0.66, 4.76], [0.62, 4.62], [0.47, 4.45], [0.3, 4.44]]);
    add_stone(part, &mut random, |at| at * Vec3::new(0.72, 0.14, 0.72) + 4.86 * Vec3::Y);
}

/// Two piers and a round arch, which is passed through along X.
pub fn add_arch(part: &mut Part) {
    const WEDGES: i32 = 9;
    let mut random = Random::new(7);
    for side in [-2.0, 2.0] {
        // The height of each course's middle, and half its size.
        let courses = [(0.4, 0.4, 0.72), (1.17, 0.37, 0.56), (1.91, 0.37, 0.53), (2.65, 0.37, 0.56), (3.19, 0.17, 0.7)];
        for (middle, half_height, half_width) in courses {
            let half = Vec3::new(half_width + 0.1, half_height, half_width);
            add_stone(part, &mut random, |at| at * half + Vec3::new(0.0, middle, side));
        }
    }
    for wedge in 0..WEDGES {
        let keystone = if wedge == WEDGES / 2 { 0.14 } else { 0.06 * random.unit() };
        add_stone(part, &mut random, |at| {
            let angle = PI * (wedge as f32 + 0.5 - 0.5 * at.z) / WEDGES as f32;
            let radius = 2.0 + keystone + at.y * (0.46 + keystone);
            Vec3::new(at.x * (0.58 + keystone), 3.34 + radius * angle.sin(), radius * angle.cos())
        });
    }
}

/// A few blocks that lean on each other. Each is cut by random planes, and has worn edges, ledges and a rough skin.
pub fn add_boulder(part: &mut Part, seed: usize) {
    let mut random = Random::new(seed);
    let turn = Quat::from_rotation_y(TAU * random.unit());
    let bedding = (Vec3::Y + 0.4 * random_direction(&mut random)).normalize();
    // Each block's place and size, and the quads around it.
    for (place, size, quads) in
        [([0.0, 0.55, 0.0], 1.45, 64), ([0.75, 0.3, 0.45], 0.9, 40), ([-0.6, 0.15, -0.65], 0.7, 32)]
    {
        let twist = Quat::from_rotation_arc(Vec3::Y, random_direction(&mut random));
        // Spread evenly by the golden angle, so that no side stays round.
        let planes: [Vec3; 16] = std::array::from_fn(|index| {
            let even = on_sphere(Vec2::new(0.381_966 * index as f32, (1.0 - (index as f32 + 0.5) / 8.0).acos() / PI));
            (twist * even + 0.3 * random_direction(&mut random)).normalize() / (0.55 + 0.3 * random.unit())
        });
        let waves: [Vec3; 16] =
            std::array::from_fn(|octave| 4.0 * 1.1_f32.powi(octave as i32) * random_direction(&mut random));
        add_surface(part, [quads, quads * 5 / 8], linear("#B89C88"), |uv| {
            let direction = on_sphere(uv);
            // A high power is a maximum with rounded edges.
            let cut = direction
                / planes.iter().map(|plane| plane.dot(direction).max(0.0).powi(36)).sum::<f32>().powf(1.0 / 36.0);
            let roughness: f32 = waves.iter().map(|wave| (wave.dot(cut) + 9.0 * wave.x).sin() / wave.length()).sum();
            let ledges = (2.0 * (11.0 * bedding.dot(cut) + 3.0 * roughness).sin()).tanh();
            let point = turn * (Vec3::from(place) + size * cut * (1.0 + 0.025 * roughness + 0.02 * ledges));
            point.with_y(point.y.max(0.0))
        });
    }
}

fn random_direction(random: &mut Random) -> Vec3 {
    on_sphere(Vec2::new(random.unit(), (1.0 - 2.0 * random.unit()).acos() / PI))
}
