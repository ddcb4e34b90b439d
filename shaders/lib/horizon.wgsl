// Shadows, from horizon maps (Nelson Max, 1988). For each place, a map holds the slope of the line to
// the horizon in the sun's direction. The terrain and the backdrop have one each.

#include "heights.wgsl"

@group(0) @binding(7) var terrain_horizon: texture_2d<f32>;
@group(0) @binding(8) var backdrop_horizon: texture_2d<f32>;
@group(0) @binding(9) var horizon_sampler: sampler;

/// Half the width of a shadow's soft edge, as an angle in radians. So the edge widens with the
/// distance from the crest that casts it.
const PENUMBRA = 0.06;

/// The rectangle of ground that a horizon map covers.
struct HorizonArea {
    corner: vec2f,
    extent: vec2f,
}

fn toward_sun(sun: vec3f) -> vec2f {
    return sun.xz / max(length(sun.xz), 1e-9);
}

/// One period of a field that repeats. Otherwise the field, and the plain on which its shadow falls.
fn horizon_area(field: Heightfield, sun: vec3f) -> HorizonArea {
    if bool(field.repeats) {
        return HorizonArea(vec2f(0.0), select(2.0 * field_extent(field), vec2f(field.grid) * field.cell, bool(field.tiles)));
    }
    let size = field_size(field);
    return HorizonArea(-size * (1.25 + 0.5 * toward_sun(sun)), vec2f(2.5 * size));
}

/// The horizon's slope at a world XZ. It is `beyond` outside the map.
fn horizon_at(field: Heightfield, map: texture_2d<f32>, sun: vec3f, at: vec2f, blur: f32, beyond: f32) -> f32 {
    let area = horizon_area(field, sun);
    let uv = (at - area.corner) / area.extent;
    let texels = vec2f(textureDimensions(map));
    let level = max(log2(blur * texels.x / area.extent.x + 1e-9), 0.0);

    // Four bilinear samples make a B-spline (Sigg and Hadwiger, 2005), so the shadow's edge has no corners.
    let grid = uv * texels - 0.5;
    let across = spline_weights(fract(grid.x));
    let down = spline_weights(fract(grid.y));
    let weight = vec2f(across.z + across.w, down.z + down.w);
    let before = (floor(grid) - 0.5 + vec2f(across.y, down.y) / (1.0 - weight)) / texels;
    let after = (floor(grid) + 1.5 + vec2f(across.w, down.w) / weight) / texels;
    let near = mix(
        textureSampleLevel(map, horizon_sampler, before, level).x,
        textureSampleLevel(map, horizon_sampler, vec2f(after.x, before.y), level).x,
        weight.x,
    );
    let far = mix(
        textureSampleLevel(map, horizon_sampler, vec2f(before.x, after.y), level).x,
        textureSampleLevel(map, horizon_sampler, after, level).x,
        weight.x,
    );
    let inside = 1.0 - smoothstep(0.47, 0.49, max(abs(uv.x - 0.5), abs(uv.y - 0.5)));
    return mix(beyond, mix(near, far, weight.y), max(inside, f32(field.repeats)));
}

/// How much of the sun reaches the ground at a world XZ: 1 in the open, and 0 behind a hill.
fn sunlight_at(at: vec2f, terrain: Elevation, backdrop: Elevation, sun: vec3f, blur: f32) -> f32 {
    // The terrain lies on the backdrop, whose slope tilts its horizon. The maps leave out the nearest
    // texel: the ground's own slope stands for it, which keeps the edge crisp at a crest.
    let tilt = dot(backdrop.gradient, toward_sun(sun));
    let own_slope = dot(terrain.gradient, toward_sun(sun));
    let of_terrain = horizon_at(ground_shape.terrain, terrain_horizon, sun, at, blur, 0.0);
    let of_backdrop = horizon_at(ground_shape.backdrop, backdrop_horizon, sun, at, blur, -1.0);
    let horizon = max(tilt + max(own_slope, of_terrain), of_backdrop);
    return smoothstep(-PENUMBRA, PENUMBRA, sun.y - horizon * length(sun.xz));
}
