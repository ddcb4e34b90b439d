//! The infinite ground of a scene, made from heightfields of finite size.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::Heightfield;

/// How the ground continues past a terrain's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// The terrain repeats, mirrored if it does not tile.
    Repeat,
    /// A plain at the terrain's lowest height.
    Plain,
}

#[derive(Clone, Debug)]
pub struct Ground {
    pub terrain: Arc<Heightfield>,
    pub beyond: Beyond,
    /// Added to the terrain without repeating: a large, coarse shape such as a mountain on the horizon.
    pub backdrop: Option<Arc<Heightfield>>,
    /// Whether a shader raises and lowers it further, by up to [`Self::MAX_LIFT`].
    pub is_lifted: bool,
}

impl Ground {
    /// In metres, as in `shaders/passes/geometry.wgsl`.
    pub const MAX_LIFT: f32 = 8.0;

    /// A terrain alone, with copies of it all around.
    pub fn repeating(terrain: Arc<Heightfield>) -> Self {
        Self { terrain, beyond: Beyond::Repeat, backdrop: None, is_lifted: false }
    }

    /// The height and its gradient at a world XZ.
    pub fn sample(&self, position: Vec2) -> (f32, Vec2) {
        let (height, gradient) = match self.beyond {
            Beyond::Repeat => self.terrain.sample(position),
            Beyond::Plain => sample_once(&self.terrain, position),
        };
        let (backdrop_height, backdrop_gradient) =
            self.backdrop.as_ref().map_or((0.0, Vec2::ZERO), |backdrop| sample_once(backdrop, position));
        (height + backdrop_height, gradient + backdrop_gradient)
    }

    /// The eye stays this many metres above the ground.
    pub fn eye_clearance(&self) -> f32 {
        (0.02 * self.terrain.relief()).clamp(0.01, 1.0)
    }

    /// Raises an eye that is under the ground, or almost touching it.
    pub fn above(&self, eye: Vec3) -> Vec3 {
        eye.with_y(eye.y.max(self.sample(Vec2::new(eye.x, eye.z)).0 + self.eye_clearance()))
    }

    /// Where a ray from above first hits the ground, if it does within a few kilometres.
    pub fn hit(&self, from: Vec3, direction: Vec3) -> Option<Vec3> {
        let point = |distance: f32| from + direction * distance;
        let is_under = |distance: f32| point(distance).y <= self.sample(point(distance).xz()).0;
        let mut far = std::iter::successors(Some(0.01), |distance| Some(distance * 1.01))
            .take(1400)
            .find(|&distance| is_under(distance))?;
        let mut near = far / 1.01;
        for _ in 0..16 {
            let middle = near.midpoint(far);
            if is_under(middle) {
                far = middle;
            } else {
                near = middle;
            }
        }
        Some(point(far))
    }
}

/// Samples a heightfield without repeating it. Just past its edges it falls to its lowest height.
fn sample_once(field: &Heightfield, position: Vec2) -> (f32, Vec2) {
    let floor = field.range()[0];
    let skirt = field.size() / 8.0;
    let outside = (position.abs() - field.extent() / 2.0).max(Vec2::ZERO);
    let t = outside.length() / skirt;
    if t >= 1.0 {
        return (floor, Vec2::ZERO);
    }
    let (height, gradient) = field.sample(position.clamp(-field.extent() / 2.0, field.extent() / 2.0));
    let gradient = Vec2::select(outside.cmpgt(Vec2::ZERO), Vec2::ZERO, gradient);
    let weight = 1.0 - smoothstep(t);
    let weight_gradient = -6.0 * t * (1.0 - t) / skirt * outside.normalize_or_zero() * position.signum();
    (floor + (height - floor) * weight, gradient * weight + (height - floor) * weight_gradient)
}

/// Eases from 0 to 1 as `t` goes from 0 to 1.
pub fn smoothstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hill(beyond: Beyond) -> Ground {
        let terrain = Heightfield::from_fn(129, 128.0, |position| 10.0 * (-position.length_squared() / 100.0).exp());
        Ground { beyond, ..Ground::repeating(Arc::new(terrain)) }
    }

    #[test]
    fn the_terrain_repeats_or_ends_in_a_plain() {
        let next_copy = Vec2::new(128.5, 0.0);
        assert!(hill(Beyond::Repeat).sample(next_copy).0 > 9.9);
        assert!(hill(Beyond::Plain).sample(next_copy).0 < 1e-3);
    }

    #[test]
    fn only_an_eye_under_the_ground_is_raised() {
        let ground = hill(Beyond::Repeat);
        assert!(ground.above(Vec3::ZERO).y > 10.0);
        assert_eq!(ground.above(Vec3::Y * 11.0), Vec3::Y * 11.0);
    }
}
