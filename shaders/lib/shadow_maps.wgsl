// The shadows that models cast, from cascaded shadow maps. The ground is not in the maps, so it needs no bias, and a
// shadow starts right at a model's foot.

#include "frame.wgsl"
#include "pixel_noise.wgsl"

/// The bounds of all models.
struct Models {
    low: vec3f,
    cascade_count: u32,
    high: vec3f,
}

@group(0) @binding(11) var<uniform> models: Models;
@group(0) @binding(13) var widest_shadow_map: texture_2d<f32>;
@group(0) @binding(14) var middle_shadow_map: texture_2d<f32>;
@group(0) @binding(15) var nearest_shadow_map: texture_2d<f32>;

/// As in src/compile/passes/pass.rs.
const SHADOW_MAP_SIDE = 2048.0;
/// Half the metres across the nearest cascade.
const NEAREST_REACH = 14.0;
/// Half the width of a shadow's soft edge, for each metre from what casts it.
const SOFTNESS = 0.008;
const MAX_RADIUS_TEXELS = 12.0;

/// A box in the space of `sun_axes`, measured from the middle of the models.
struct Cascade {
    centre: vec3f,
    half_size: vec3f,
}

/// The third points at the sun.
fn sun_axes() -> mat3x3f {
    let across = normalize(vec3f(frame.sun.z + 1e-6, 0.0, -frame.sun.x));
    return mat3x3f(across, cross(frame.sun, across), frame.sun);
}

fn middle_of_models() -> vec3f {
    return 0.5 * (models.low + models.high);
}

/// Cascade 0 holds all models, and does not depend on the camera. The others are ever smaller, ahead of the eye.
fn cascade_at(index: u32) -> Cascade {
    let axes = sun_axes();
    let size = models.high - models.low;
    let whole = 0.5 * size * mat3x3f(abs(axes[0]), abs(axes[1]), abs(axes[2])) + 0.01 * length(size) + 1e-4;
    let radius = 0.6 * length(size) + 1e-3;
    let reach = radius * pow(NEAREST_REACH / radius, f32(index) / f32(max(models.cascade_count, 2u) - 1u));
    let half_size = min(whole.xy, vec2f(reach));
    let focus = (frame.eye + 0.8 * reach * frame.forward - middle_of_models()) * axes;
    // It moves by whole texels, so that edges do not crawl.
    let texel = 2.0 * half_size / SHADOW_MAP_SIDE;
    let centre = round(clamp(focus.xy, half_size - whole.xy, whole.xy - half_size) / texel) * texel;
    return Cascade(vec3f(centre, 0.0), vec3f(half_size, whole.z));
}

/// How much of the sun the models let through. A model passes the `normal` of its face, and the ground zero.
fn sunlight_past_models(position: vec3f, normal: vec3f, pixel: vec2f) -> f32 {
    let point = (position - middle_of_models()) * sun_axes();
    var index = 0u;
    var cascade = cascade_at(0u);
    if any(abs(point.xy) > cascade.half_size.xy) {
        return 1.0;
    }
    for (var finer = 1u; finer < min(models.cascade_count, 3u); finer++) {
        let candidate = cascade_at(finer);
        if all(abs(point.xy - candidate.centre.xy) < 0.98 * candidate.half_size.xy) {
            index = finer;
            cascade = candidate;
        }
    }
    let texel = 2.0 * max(cascade.half_size.x, cascade.half_size.y) / SHADOW_MAP_SIDE;
    let facing = normal * sun_axes();
    let receiver = point + 1.5 * texel * facing;
    // Each tap is compared with the face's own plane there, so that a face never shadows itself.
    let slope = -facing.xy / max(facing.z, 0.1);

    // The first stage finds how far away the caster is, and the second blurs by that (Fernando's PCSS, 2005).
    var radius = MAX_RADIUS_TEXELS * texel;
    var lit = 1.0;
    for (var stage = 0; stage < 2; stage++) {
        var blocked = vec2f(0.0);
        // A count that is not a constant keeps drivers from unrolling the loop, which compiles and skips much faster.
        for (var tap = 0.0; tap < 8.0 * f32(radius > 0.0); tap += 1.0) {
            let angle = 2.39996 * tap + 6.2831853 * pixel_noise(pixel);
            let offset = radius * sqrt((tap + 0.5 * f32(stage)) / 8.0) * vec2f(cos(angle), sin(angle));
            let gap = caster_height(index, cascade, receiver.xy + offset) - receiver.z - dot(slope, offset);
            blocked += select(vec2f(0.0), vec2f(1.0, gap), gap > 0.0);
        }
        lit = 1.0 - blocked.x / 8.0;
        if blocked.x == 0.0 {
            break;
        }
        radius = clamp(SOFTNESS * blocked.y / blocked.x, 1.2 * texel, radius);
    }
    return lit;
}

/// How far toward the sun the first model is at a place of a cascade. It is very low where there is none.
fn caster_height(index: u32, cascade: Cascade, at: vec2f) -> f32 {
    let uv = 0.5 + vec2f(0.5, -0.5) * (at - cascade.centre.xy) / cascade.half_size.xy;
    let texel = vec2u(clamp(uv * SHADOW_MAP_SIDE, vec2f(0.0), vec2f(SHADOW_MAP_SIDE - 1.0)));
    var depth: f32;
    switch index {
        case 0u: { depth = textureLoad(widest_shadow_map, texel, 0).x; }
        case 1u: { depth = textureLoad(middle_shadow_map, texel, 0).x; }
        default: { depth = textureLoad(nearest_shadow_map, texel, 0).x; }
    }
    return select(-1e30, (2.0 * depth - 1.0) * cascade.half_size.z, depth > 0.0);
}
