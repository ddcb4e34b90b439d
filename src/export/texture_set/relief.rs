//! The heights that a grid of gradients stands for, and how much of the sky they hide.

use glam::Vec4;

use super::TexelGrid;

/// Jacobi iterations at each size of the grid.
const ITERATIONS: usize = 24;

/// The heights whose gradient is nearest to this one: Poisson's equation, solved from coarse to fine. `texel` is in metres.
pub fn integrated(gradient: &TexelGrid, texel: f32) -> TexelGrid {
    if gradient.size.iter().all(|side| *side <= 2) {
        return TexelGrid::new(gradient.size, |_| Vec4::ZERO);
    }
    let mut heights = integrated(&gradient.halved(), 2.0 * texel).resized(gradient.size);
    let divergence = TexelGrid::new(gradient.size, |[x, y]| {
        let sum = gradient.at([x + 1, y]).x - gradient.at([x - 1, y]).x + gradient.at([x, y + 1]).y
            - gradient.at([x, y - 1]).y;
        Vec4::splat(0.5 * texel * sum)
    });
    for _ in 0..ITERATIONS {
        heights = TexelGrid::new(gradient.size, |[x, y]| {
            let around: Vec4 =
                [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1], [x, y]].map(|place| heights.at(place)).iter().sum();
            0.2 * (around - divergence.at([x, y]))
        });
    }
    heights
}

/// Ambient occlusion, which is 1 in the open. A texel is darkened by how steeply the mean of its surroundings rises above it, at each scale.
pub fn occlusion(heights: &TexelGrid, texel: f32) -> TexelGrid {
    let mut hidden = TexelGrid::new(heights.size, |_| Vec4::ZERO);
    let (mut blurred, mut radius) = (heights.halved(), 2.0 * texel);
    while blurred.size.iter().all(|side| *side >= 8) {
        (blurred, radius) = (blurred.halved(), 2.0 * radius);
        let mean = blurred.resized(heights.size);
        hidden = TexelGrid::new(heights.size, |place| {
            hidden.at(place) + ((mean.at(place) - heights.at(place)) / radius).max(Vec4::ZERO)
        });
    }
    TexelGrid::new(heights.size, |place| (-2.0 * hidden.at(place)).exp())
}
