//! Gradients and curves, as `shaders/lib/ramps.wgsl` reads them.

use glam::Vec2;

use super::{Asset, Texels};

/// A texel for each of the sorted `stops`, which are a position and a linear colour.
pub fn gradient_rows(stops: &[[f64; 4]]) -> Vec<[f32; 4]> {
    stops.iter().map(|&[position, red, green, blue]| [red, green, blue, position].map(|number| number as f32)).collect()
}

/// A texel for each of `points`, which are sorted by X.
pub fn curve_rows(points: &[Vec2]) -> Vec<[f32; 4]> {
    points.iter().enumerate().map(|(index, point)| [point.y, slope(points, index), 0.0, point.x]).collect()
}

/// What `curve_at` gives in a shader.
#[cfg(any(feature = "gui", test))]
pub fn curve_at(points: &[Vec2], x: f32) -> f32 {
    let index = points.partition_point(|point| point.x <= x).saturating_sub(1);
    let next = (index + 1).min(points.len() - 1);
    let span = points[next] - points[index];
    let t = ((x - points[index].x) / span.x.max(1e-20)).clamp(0.0, 1.0);
    let bend = span.x * t * (1.0 - t) * ((1.0 - t) * slope(points, index) - t * slope(points, next));
    points[index].y + span.y * t * t * (3.0 - 2.0 * t) + bend
}

/// The harmonic mean of the slopes on either side, with which a cubic cannot overshoot (Fritsch and Butland, 1984).
fn slope(points: &[Vec2], index: usize) -> f32 {
    let after = |index: usize| {
        let span = points.get(index + 1)? - points[index];
        (span.x > 1e-9).then(|| span.y / span.x)
    };
    match (index.checked_sub(1).and_then(after), after(index)) {
        (Some(left), Some(right)) if left * right > 0.0 => 2.0 * left * right / (left + right),
        (Some(only), None) | (None, Some(only)) => only,
        _ => 0.0,
    }
}

/// A texture with a texel for each stop.
pub fn ramp(texels: Vec<[f32; 4]>) -> Asset {
    Asset { size: [texels.len() as u32, 1, 1], texels: Texels::Vectors(texels) }
}
