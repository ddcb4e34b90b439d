//! A walker's path, measured along its length.

use glam::Vec2;

use crate::assets;

/// The same curve that a `trail` through these points follows.
pub struct Path {
    points: Vec<Vec2>,
    /// The metres up to each point.
    distances: Vec<f64>,
}

impl Path {
    pub fn through(points: &[Vec2]) -> Self {
        let points = assets::curve(points);
        let mut distances = vec![0.0];
        for pair in points.windows(2) {
            distances.push(distances[distances.len() - 1] + f64::from(pair[0].distance(pair[1])));
        }
        Self { points, distances }
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// The metres up to one of the points that it was made from.
    pub fn distance_of_point(&self, index: usize) -> f64 {
        self.distances[index * assets::CURVE_PIECES]
    }

    /// The point this many metres along it, and its direction there. It stops at its ends.
    pub fn at(&self, distance: f64) -> (Vec2, Vec2) {
        let distance = distance.clamp(0.0, self.length());
        let end = self.distances.partition_point(|&other| other <= distance && other < self.length());
        if end == 0 {
            return (self.points.first().copied().unwrap_or_default(), Vec2::X);
        }
        let [from, to] = [self.points[end - 1], self.points[end]];
        let fraction = (distance - self.distances[end - 1]) / (self.distances[end] - self.distances[end - 1]);
        (from.lerp(to, fraction as f32), (to - from).normalize_or(Vec2::X))
    }
}
