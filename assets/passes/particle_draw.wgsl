// Draws lit particles over a picture, each as a soft disc or streak. `source` is the geometry buffer.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

/// In pixels. A smaller particle is drawn at this radius and fainter, so that it does not flicker between pixels.
const MIN_RADIUS = 0.85;
/// The soft edge's half width, as a share of the radius.
const SOFTNESS = 0.45;
/// Blending would round a fainter particle away. So only some of those are drawn, at this opacity.
const MIN_OPACITY = 0.004;
const PI = 3.14159265;

/// In a particle node's own preview, particles are enlarged so that they can be seen, and keep at least this share of
/// their opacity. In any other picture it is 0.
@group(0) @binding(10) var<uniform> preview_opacity: f32;
/// A particle's least radius in a preview, as a share of the picture's height.
const PREVIEW_RADIUS = 0.008;

/// Places are in pixels of the whole picture, so that every tile gives the same coverage.
struct Sprite {
    @builtin(position) at: vec4f,
    @location(0) @interpolate(flat) ends: vec4f,
    @location(1) @interpolate(flat) shape: vec4f, // The radius and the edge in pixels, then the depth and the size in metres.
    @location(2) @interpolate(flat) color: vec4f,
}

fn to_pixels(offset: vec3f) -> vec2f {
    let across = vec2f(dot(offset, frame.right), -dot(offset, frame.up)) / (frame.spread * dot(offset, frame.forward));
    return 0.5 * frame.size * (across + 1.0);
}

@vertex
fn place_sprite(
    @builtin(vertex_index) corner: u32,
    @builtin(instance_index) index: u32,
    @location(0) head: vec4f,
    @location(1) streak: vec4f,
    @location(2) color: vec4f,
) -> Sprite {
    let size = head.w;
    let depth = dot(head.xyz, frame.forward);
    // A particle that would cover much of the picture fades away.
    let nearness = smoothstep(1.0, 4.0, depth / max(size, 0.02));
    let hidden = Sprite(vec4f(2.0, 2.0, 0.0, 1.0), vec4f(), vec4f(), vec4f());
    if color.a * nearness <= 0.0 {
        return hidden;
    }
    // A streak toward the eye ends halfway there.
    let tail = head.xyz + streak.xyz * min(0.5 * depth / max(-dot(streak.xyz, frame.forward), 1e-9), 1.0);
    let start = to_pixels(head.xyz);
    let end = to_pixels(tail);
    let true_radius = 0.25 * size * frame.size.y / (frame.spread.y * depth);
    let radius = max(max(true_radius, MIN_RADIUS), PREVIEW_RADIUS * frame.size.y * f32(preview_opacity > 0.0));
    let edge = max(SOFTNESS * radius, MIN_RADIUS);
    let span = distance(start, end);
    let true_area = true_radius * (PI * true_radius + 2.0 * span);
    let area = PI * (radius * radius + 0.2 * edge * edge) + 2.0 * radius * span;

    let along = select(vec2f(1.0, 0.0), (end - start) / span, span > 1e-3);
    let side = 2.0 * vec2f(f32(corner & 1u), f32(corner >> 1u)) - 1.0;
    let place = select(start, end, side.x > 0.0) + (radius + edge) * (side.x * along + side.y * vec2f(-along.y, along.x));
    let clip = vec2f(1.0, -1.0) * (2.0 * (place - frame.tile_origin) / frame.tile_size - 1.0);
    let opacity = color.a * nearness * max(true_area / area, preview_opacity);
    if opacity < MIN_OPACITY * f32((index * 0x9E3779B9u) >> 8u) / 16777216.0 {
        return hidden;
    }
    return Sprite(vec4f(clip, 0.0, 1.0), vec4f(start, end), vec4f(radius, edge, depth, size), vec4f(color.rgb, max(opacity, MIN_OPACITY)));
}

/// A sprite's opacity at this pixel. It fades where it meets the ground or a model, over its own size.
fn coverage(sprite: Sprite, geometry: vec4f) -> f32 {
    let offset = sprite.at.xy + frame.tile_origin - sprite.ends.xy;
    let streak = sprite.ends.zw - sprite.ends.xy;
    let away = length(offset - streak * saturate(dot(offset, streak) / max(dot(streak, streak), 1e-6)));
    let within = 1.0 - smoothstep(-1.0, 1.0, (away - sprite.shape.x) / sprite.shape.y);
    let in_front = smoothstep(-0.5, 0.5, (geometry.z - sprite.shape.z) / sprite.shape.w);
    return sprite.color.a * within * select(1.0, in_front, is_ground(geometry));
}

@fragment
fn paint_sprite(sprite: Sprite) -> @location(0) vec4f {
    let alpha = coverage(sprite, textureLoad(source, vec2u(sprite.at.xy), 0));
    // Blending nothing may still round what is there.
    if alpha < 0.1 * MIN_OPACITY {
        discard;
    }
    return vec4f(storable(sprite.color.rgb), 1.0) * alpha;
}

/// Gives post nodes the depth of whatever is dense enough to hide the ground.
@fragment
fn store_depth(sprite: Sprite) -> @location(0) vec4f {
    let geometry = textureLoad(source, vec2u(sprite.at.xy), 0);
    if coverage(sprite, geometry) < 0.25 {
        discard;
    }
    return vec4f(geometry.xy, sprite.shape.z, select(1.0, geometry.w, is_ground(geometry)));
}
