#include "../lib/image.wgsl"

const SHAFT_STEPS = 32u;

/// Rays from the sun, which hills and clouds break up. They show when the sun is in or near the picture.
/// @category Image
/// @alias god rays, sun beams
/// @prepass shafts gather_shafts
fn light_shafts(
    image: Image,
    strength: f32,  // = 1.2 [0, 4]
    threshold: f32, // = 0.6 [0, 3] Only sky that is brighter than this sends rays.
    size: f32,      // = 0.15 [0.02, 1] How far around the sun the sky sends rays, as a share of the picture's height.
    reach: f32,     // = 0.5 [0.05, 2] How far they go before they have faded to a third, likewise.
    color: Color,   // = #FFE2B8
    shafts: WholeImage,
) -> Image {
    return image + strength * color * image_at(shafts, surface.screen);
}

/// Averages the bright sky on the line from this pixel to the sun (Mitchell, 2007).
fn gather_shafts(image: WholeImage, threshold: f32, size: f32, reach: f32) -> Image {
    let sun = uv_toward(surface.light);
    let to_pixel = surface.screen - sun.xy;
    let away = length(to_pixel / uv_offset(vec2f(1.0)));
    // No step is wasted on the part of the line that is too far from the sun to send rays.
    let lit_part = min(1.0, size / max(away, 1e-4));
    // Each pixel starts at another point of the first step, which turns bands into fine noise.
    let start = fract(dot(floor(0.5 * surface.screen * picture_size()), vec2f(0.7548777, 0.5698403)));
    var sum = vec3f(0.0);
    var total = 0.0;
    for (var index = 0u; index < SHAFT_STEPS; index++) {
        let along = lit_part * (f32(index) + start) / f32(SHAFT_STEPS);
        let uv = sun.xy + along * to_pixel;
        let weight = max(1.0 - along * away / max(size, 1e-4), 1e-4);
        let bright = clamp(finite_light(image_at(image, uv)) - threshold, vec3f(0.0), vec3f(2.0));
        sum += weight * select(vec3f(0.0), bright, distance_at(uv) >= SKY_DISTANCE);
        total += weight;
    }
    return sum / total * exp(-away / max(reach, 1e-3)) * smoothstep(0.0, 0.3, sun.z);
}
