//! The built-in shapes. Each has a natural size in metres, and stands on the origin.

mod figures;
mod stone;
mod surfaces;

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use self::figures::{add_wanderer, striding_wanderer};
use self::stone::{add_arch, add_boulder, add_column, add_rock};
use self::surfaces::{add_block, add_surface, linear, on_sphere};
use super::{Mesh, Part};
use crate::cache::hash_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Sphere,
    Box,
    Torus,
    Rock,
    Column,
    Arch,
    Wanderer,
    StridingWanderer,
    Boulder,
}

const PLASTER: &str = "#D8D2C8";

impl Shape {
    pub const ALL: [(Self, &str); 9] = [
        (Self::Sphere, "sphere"),
        (Self::Box, "box"),
        (Self::Torus, "torus"),
        (Self::Rock, "rock"),
        (Self::Column, "column"),
        (Self::Arch, "arch"),
        (Self::Wanderer, "wanderer"),
        (Self::StridingWanderer, "striding_wanderer"),
        (Self::Boulder, "boulder"),
    ];

    /// Only a boulder depends on `seed`.
    pub fn mesh(self, seed: usize) -> Mesh {
        let (key, mut part) = (hash_of((self, seed)), Part::default());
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
            Self::StridingWanderer => return Mesh::new(key, striding_wanderer()),
            Self::Boulder => add_boulder(&mut part, seed),
        }
        Mesh::new(key, [part])
    }
}
