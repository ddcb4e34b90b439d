// Draws the shadow maps of the models, lays their shadows on the ground, and finds how high the ground's own reach.

#include "../lib/horizon.wgsl"
#include "../lib/instances.wgsl"
#include "../lib/screen.wgsl"
#include "../lib/shadow_maps.wgsl"

@group(0) @binding(10) var<uniform> drawn_cascade: u32;

struct Caster {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
}

@vertex
fn place_model(vertex: ModelVertex, instance: Instance) -> Caster {
    let cascade = cascade_at(drawn_cascade);
    let point = (offset_from(middle_of_models(), vertex, instance) * sun_axes() - cascade.centre) / cascade.half_size;
    return Caster(vec4f(point.xy, 0.5 + 0.5 * point.z, 1.0), vertex.uv, vertex.color);
}

@fragment
fn cut_out(caster: Caster) {
    let texel = textureSample(base_color_texture, base_color_sampler, caster.uv);
    let uv_footprint = max(length(dpdx(caster.uv)), length(dpdy(caster.uv)));
    // `pixel_noise` changes with each sample, and a shadow map is drawn once for all of them.
    let noise = fract(dot(caster.clip.xy, vec2f(0.7548777, 0.5698403)));
    if is_cut_out_from_afar(caster.color, texel, uv_footprint, noise) {
        discard;
    }
}

/// `source` is the geometry buffer of the ground alone.
@fragment
fn shadow_ground(pixel: Pixel) -> @location(0) vec4f {
    var geometry = textureLoad(source, vec2u(pixel.at.xy), 0);
    if is_ground(geometry) && geometry.w > 0.0 {
        geometry.w *= sunlight_past_models(surface_at(pixel.at.xy, geometry).position, vec3f(0.0), pixel.at.xy);
    }
    return geometry;
}

/// Over the models' bounds: the metres above the ground up to which hills hide the sun, and the distance to that hill.
@fragment
fn find_shadow_height(pixel: Pixel) -> @location(0) vec4f {
    let at = mix(models.low.xz, models.high.xz, pixel.uv);
    let rise = frame.sun.y / max(length(frame.sun.xz), 1e-3);
    var ground = 0.0;
    var highest = vec2f(-BRIGHTEST, 1.0);
    // The first turn finds the ground at `at`. A second call of `ground_at` would double the time to compile.
    for (var ahead = 0.0; ahead < field_size(ground_shape.terrain); ahead = max(1.25 * ahead, ground_shape.terrain.cell)) {
        let there = ground_at(at + ahead * toward_sun(frame.sun), 0.1 * ahead).height;
        ground = select(ground, there, ahead == 0.0);
        let height = there - ground - rise * ahead;
        highest = select(highest, vec2f(height, ahead), ahead > 0.0 && height > highest.x);
    }
    return vec4f(min(highest, vec2f(BRIGHTEST)), 0.0, 1.0);
}
