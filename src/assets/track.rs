//! A path over the ground: a smooth curve through the user's points, in even steps.

use glam::Vec2;

use super::{Asset, Texels};

const STEP_METRES: f32 = 0.25;
const MAX_STEPS: usize = 4000;
/// Into how many straight pieces a curve is divided between two of its points.
pub const CURVE_PIECES: usize = 16;

/// A row of points, each with its X, its Z, its distance along the track in metres, and the length of a step.
/// A track of zero length has one point.
pub fn track(points: &[Vec2]) -> Asset {
    let curve = curve(points);
    let length: f32 = curve.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let steps = ((length / STEP_METRES).ceil() as usize).min(MAX_STEPS);
    let step = length / steps.max(1) as f32;

    let mut texels = Vec::new();
    let mut walked = 0.0;
    for pair in curve.windows(2) {
        let segment_length = pair[0].distance(pair[1]);
        while texels.len() < steps && texels.len() as f32 * step < walked + segment_length {
            let along = texels.len() as f32 * step;
            let position = pair[0].lerp(pair[1], (along - walked) / segment_length);
            texels.push([position.x, position.y, along, step]);
        }
        walked += segment_length;
    }
    let end = curve.last().copied().unwrap_or_default();
    texels.push([end.x, end.y, length, step]);
    Asset { size: [texels.len() as u32, 1, 1], texels: Texels::Vectors(texels) }
}

/// A finely divided smooth curve through `points`.
pub fn curve(points: &[Vec2]) -> Vec<Vec2> {
    let direction = |index: usize| {
        let before = points[index.saturating_sub(1)];
        let after = points[(index + 1).min(points.len() - 1)];
        ((points[index] - before).normalize_or_zero() + (after - points[index]).normalize_or_zero()).normalize_or_zero()
    };
    let segment = |index: usize| {
        // A Bézier whose handles are scaled to this segment alone, so that a short one cannot loop.
        let start = points[index];
        let end = points[index + 1];
        let handle_length = start.distance(end) / 3.0;
        let leaving = start + direction(index) * handle_length;
        let arriving = end - direction(index + 1) * handle_length;
        (0..CURVE_PIECES).map(move |piece| {
            let t = piece as f32 / CURVE_PIECES as f32;
            let middle = leaving.lerp(arriving, t);
            start.lerp(leaving, t).lerp(middle, t).lerp(middle.lerp(arriving.lerp(end, t), t), t)
        })
    };
    (0..points.len().saturating_sub(1)).flat_map(segment).chain(points.last().copied()).collect()
}
