// Draws one mip level of a horizon map. The maps are kept until the sun or the ground moves.

#include "../lib/frame.wgsl"
#include "../lib/horizon.wgsl"
#include "../lib/screen.wgsl"

struct HorizonLevel {
    is_backdrop: u32,
    texels: f32, // Along X.
}

@group(0) @binding(10) var<uniform> horizon_level: HorizonLevel;

/// Each step toward the sun goes this many times as far as the one before.
const STEP_GROWTH = 1.2;
const REFINEMENTS = 3;

/// The height at a world XZ, interpolated linearly on one mip level. It costs a quarter of a spline.
fn rough_height(field: Heightfield, at: vec2f, blur: f32) -> f32 {
    let fade = edge_fade(field, at);
    let level = u32(level_for(field, blur));
    let position = grid_position(field, fade.nearest, level);
    let a = level_origin(field, level) + position.corner;
    let b = level_origin(field, level) + neighbour(field, position, 1);
    let near = mix(grid_height(a), grid_height(vec2i(b.x, a.y)), position.offset.x);
    let far = mix(grid_height(vec2i(a.x, b.y)), grid_height(b), position.offset.x);
    return mix(field.lowest, mix(near, far, position.offset.y), fade.weight);
}

/// `source` holds the heights of the field whose map is drawn.
fn grid_height(point: vec2i) -> f32 {
    return textureLoad(source, point, 0).x;
}

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    var field = ground_shape.terrain;
    if bool(horizon_level.is_backdrop) {
        field = ground_shape.backdrop;
    }
    let area = horizon_area(field, frame.sun);
    let texel = area.extent.x / horizon_level.texels;
    let at = area.corner + pixel.uv * area.extent;
    let direction = toward_sun(frame.sun);
    let height = rough_height(field, at, texel);
    // A hill farther away than the terrain is wide casts no shadow, so a mountain under the sun leaves the dunes lit.
    let reach = max(field_size(ground_shape.terrain), 50.0 * texel);

    // Find the steepest line to the ground ahead, until nothing can be high enough to be steeper.
    var steepest = -1.0;
    var crest = texel;
    for (var ahead = texel; ahead < reach && field.highest - height > steepest * ahead; ahead *= STEP_GROWTH) {
        let slope = (rough_height(field, at + ahead * direction, max(texel, 0.1 * ahead)) - height) / ahead;
        crest = select(crest, ahead, slope > steepest);
        steepest = max(steepest, slope);
    }

    // The steps straddle the crest, which would show as bands. Close in on it.
    var spread = 0.5 * (STEP_GROWTH - 1.0) * crest;
    for (var refinement = 0; refinement < REFINEMENTS; refinement++) {
        let centre = crest;
        for (var side = -1.0; side < 2.0; side += 2.0) {
            let ahead = clamp(centre + side * spread, texel, reach);
            let slope = (rough_height(field, at + ahead * direction, max(texel, 0.02 * ahead)) - height) / ahead;
            crest = select(crest, ahead, slope > steepest);
            steepest = max(steepest, slope);
        }
        spread *= 0.5;
    }
    return vec4f(min(steepest, BRIGHTEST));
}
