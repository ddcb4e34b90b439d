//! The built-in shapes. Each has a natural size in metres, and stands on the origin.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::{Mesh, Part, Vertex};
use crate::cache::hash_of;
use crate::library::color;
use crate::terrain::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Sphere,
    Box,
    Torus,
    Rock,
    Column,
    Arch,
    Wanderer,
}

const PLASTER: &str = "#D8D2C8";
const SANDSTONE: &str = "#E2C8A8";

impl Shape {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Sphere, "sphere"),
        (Self::Box, "box"),
        (Self::Torus, "torus"),
        (Self::Rock, "rock"),
        (Self::Column, "column"),
        (Self::Arch, "arch"),
        (Self::Wanderer, "wanderer"),
    ];

    pub fn mesh(self) -> Mesh {
        let mut part = Part::default();
        match self {
            Self::Sphere => add_surface(&mut part, [64, 32], linear(PLASTER), |uv| Vec3::Y + on_sphere(uv)),
            Self::Box => add_block(&mut part, linear(PLASTER), |corner| corner + Vec3::Y),
            Self::Torus => add_surface(&mut part, [72, 32], linear(PLASTER), |uv| {
                let [ring, tube] = [uv.x, uv.y].map(|turns| Vec2::from_angle(TAU * turns));
                (ring * (0.72 + 0.28 * tube.x)).extend(0.28 * tube.y) + Vec3::Y
            }),
            Self::Rock => add_rock(&mut part),
            Self::Column => add_column(&mut part),
            Self::Arch => add_arch(&mut part),
            Self::Wanderer => add_wanderer(&mut part),
        }
        Mesh::new(hash_of(self), [part])
    }
}

fn linear(hex: &str) -> Vec3 {
    color::from_hex(hex).unwrap_or_default().into()
}

/// V runs from the top to the bottom.
fn on_sphere(uv: Vec2) -> Vec3 {
    around(uv.x, (PI * uv.y).sin(), (PI * uv.y).cos())
}

fn around(turns: f32, radius: f32, height: f32) -> Vec3 {
    Vec3::new(radius * (TAU * turns).cos(), height, -radius * (TAU * turns).sin())
}

/// A smooth surface of `quads`, from its point at each UV.
fn add_surface(part: &mut Part, quads: [u32; 2], color: Vec3, point: impl Fn(Vec2) -> Vec3) {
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
    part.append((0..(columns + 1) * (rows + 1)).map(vertex), indices.collect());
}

/// A surface of revolution with a crease at each point of its `profile`, which has radii and heights.
fn add_lathe(part: &mut Part, color: Vec3, transform: Affine3A, profile: &[[f32; 2]]) {
    for pair in profile.windows(2) {
        add_surface(part, [32, 1], color, |uv| {
            let at = Vec2::from(pair[0]).lerp(pair[1].into(), uv.y);
            transform.transform_point3(around(uv.x, at.x, at.y))
        });
    }
}

/// Six flat faces. `corner` places each corner of the cube from -1 to 1.
fn add_block(part: &mut Part, color: Vec3, corner: impl Fn(Vec3) -> Vec3) {
    for normal in [Vec3::X, Vec3::Y, Vec3::Z].into_iter().flat_map(|axis| [axis, -axis]) {
        let down = if normal.y == 0.0 { -Vec3::Y } else { Vec3::Z };
        let vertex = |uv: Vec2| {
            let position = corner(normal + (2.0 * uv.x - 1.0) * normal.cross(down) + (2.0 * uv.y - 1.0) * down);
            Vertex::new(position, Vec3::ZERO, uv, color.extend(1.0), None)
        };
        part.append([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(vertex), vec![0, 2, 1, 1, 2, 3]);
    }
}

/// A block of sandstone whose colour and corners are slightly off.
fn add_stone(part: &mut Part, random: &mut Random, corner: impl Fn(Vec3) -> Vec3) {
    let color = linear(SANDSTONE) * (0.8 + 0.25 * random.unit());
    let errors: [Vec3; 8] = std::array::from_fn(|_| 0.06 * (Vec3::from([(); 3].map(|()| random.unit())) - 0.5));
    add_block(part, color, |at| corner(at) + errors[at.cmpgt(Vec3::ZERO).bitmask() as usize]);
}

/// A flattened ball, cut by random planes. It has few triangles, since it is meant to be scattered.
fn add_rock(part: &mut Part) {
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
fn add_column(part: &mut Part) {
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
fn add_arch(part: &mut Part) {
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

/// A figure in a long cloak and a wide hat, with a pack and a staff. It faces +X.
fn add_wanderer(part: &mut Part) {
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
