// Fills the geometry buffer, which is kept until the camera or the ground changes. `mesh.wgsl` has found
// the point that each pixel sees. Here it gets its slope and its sunlight.
// `ground_lift` is generated from what is wired into the scene's `lift`. `DUNELAB_LIFT_SHADOWS` and
// `dunelab_lift_may_shade` are generated from its `lift_shadows`.
//
// @supports tiles: a large picture is drawn in tiles, where `pixel.at` and `pixel.uv` count from the tile's corner.
// Remove the line above if your copy takes them for places in the whole picture.

#include "../lib/frame.wgsl"
#include "../lib/horizon.wgsl"
#include "../lib/screen.wgsl"

const NEAREST = 0.002;
const MAX_LIFT = 8.0;
/// The longest shadow that the lift casts, in metres.
const LIFT_SHADOW_REACH = 4.0;
/// Detail that is finer than this many pixels would flicker, and is left out of slopes and shadows.
const BLUR_PIXELS = 1.5;

/// A point of the ground, as the camera sees it.
struct Corner {
    clip: vec4f,   // For `record`, the pixel's centre, the depth buffer's value and 1 / depth.
    offset: vec3f, // From the eye, before the lift.
    gradient: vec2f,
    sunlight: f32,
}

/// The lift of the ground at `offset` from the eye, with no detail finer than `footprint`.
fn lift_at(offset: vec3f, gradient: vec2f, footprint: f32) -> f32 {
    let normal = normalize(vec3f(-gradient.x, 1.0, -gradient.y));
    let view = -normalize(offset);
    let point = Surface(
        frame.eye + offset, normal, view, frame.sun, length(offset),
        footprint, 1.0, 1.0, frame.time, vec2f(0.5), footprint,
    );
    return clamp(ground_lift(point), -MAX_LIFT, MAX_LIFT);
}

/// Lifts a point of the ground, and puts it in clip space.
fn project(offset: vec3f, gradient: vec2f, sunlight: f32) -> Corner {
    let vertex_spacing = max(0.008 * length(offset), select(0.08, 0.02, DUNELAB_LIFT_SHADOWS));
    let lifted = offset + vec3f(0.0, lift_at(offset, gradient, vertex_spacing), 0.0);
    let depth = dot(lifted, frame.forward);
    let across = vec2f(dot(lifted, frame.right), dot(lifted, frame.up)) / frame.spread;
    let shift = vec2f(-2.0, 2.0) * frame.jitter / frame.size;
    return Corner(vec4f(across + shift * depth, NEAREST, depth), offset, gradient, sunlight);
}

/// A texel of the geometry buffer. It adds the lift's slope, which shows detail that the mesh is too coarse for.
fn record(corner: Corner) -> vec4f {
    let depth = NEAREST / corner.clip.z;
    // Over less than a cell of a simulation, the slope would show its squares.
    let span = max(2.0 * frame.spread.y * depth / frame.size.y, select(0.004, 0.05, DUNELAB_LIFT_SHADOWS));
    let here = lift_at(corner.offset, corner.gradient, span);
    let along_x = lift_at(corner.offset + vec3f(span, span * corner.gradient.x, 0.0), corner.gradient, span);
    let along_z = lift_at(corner.offset + vec3f(0.0, span * corner.gradient.y, span), corner.gradient, span);
    let gradient = corner.gradient + (vec2f(along_x, along_z) - here) / span;
    var sunlight = corner.sunlight;
    if DUNELAB_LIFT_SHADOWS {
        sunlight *= sunlight_past_lift(corner, here, span);
    }
    return vec4f(gradient, depth, sunlight);
}

/// Follows the ray to the sun from a point that is lifted by `lift`, in ever longer steps. The ground beneath the lift is
/// taken to be a plane, since its own shadows are known.
fn sunlight_past_lift(corner: Corner, lift: f32, span: f32) -> f32 {
    let direction = toward_sun(frame.sun);
    let slope = dot(corner.gradient, direction);
    let rise = max(frame.sun.y / max(length(frame.sun.xz), 1e-3) - slope, 0.03);
    let may_be_shaded = corner.sunlight > 0.0 && dunelab_lift_may_shade(frame.eye.xz + corner.offset.xz, LIFT_SHADOW_REACH);
    var sunlight = 1.0;
    for (var ahead = 1.5 * span; ahead < LIFT_SHADOW_REACH * f32(may_be_shaded); ahead *= select(1.55, 2.5, bool(frame.is_draft))) {
        let there = lift_at(corner.offset + ahead * vec3f(direction.x, slope, direction.y), corner.gradient, span);
        // Ground that is only as high as the point leaves it in the full sun.
        sunlight = min(sunlight, 1.0 - smoothstep(0.6, 1.4, (there - lift) / (rise * ahead)));
    }
    return sunlight;
}

/// The ground's gradient, height and sunlight at a world XZ.
fn ground_texel(at: vec2f, blur: f32, has_shadows: bool) -> vec4f {
    let terrain = elevation_at(ground_shape.terrain, terrain_heights, at, blur);
    let backdrop = elevation_at(ground_shape.backdrop, backdrop_heights, at, blur);
    var sunlight = 1.0;
    if has_shadows {
        sunlight = sunlight_at(at, terrain, backdrop, frame.sun, blur);
    }
    return vec4f(terrain.gradient + backdrop.gradient, terrain.height + backdrop.height, sunlight);
}

fn geometry_texel(pixel: Pixel, has_shadows: bool) -> vec4f {
    // The offset from the eye, and 1 / depth. All are 0 in the sky.
    let seen = textureLoad(source, vec2u(pixel.at.xy), 0);
    let inverse_depth = select(1.0, seen.w, seen.w > 0.0);
    let blur = BLUR_PIXELS * 2.0 * frame.spread.y / (frame.size.y * inverse_depth);
    let ground = ground_texel(frame.eye.xz + seen.xz, blur, has_shadows);
    var corner = project(seen.xyz, ground.xy, ground.w * f32(seen.w > 0.0));
    corner.clip = vec4f(pixel.at.xy, NEAREST * inverse_depth, inverse_depth);
    return select(vec4f(0.0), record(corner), seen.w > 0.0);
}

@fragment
fn resolve(pixel: Pixel) -> @location(0) vec4f {
    return geometry_texel(pixel, false);
}

@fragment
fn resolve_with_shadows(pixel: Pixel) -> @location(0) vec4f {
    return geometry_texel(pixel, true);
}

/// What `bake.wgsl` reads. `spread` is half the map's size, in metres.
@fragment
fn from_above(pixel: Pixel) -> @location(0) vec4f {
    return ground_texel(frame.eye.xz + (2.0 * pixel.uv - 1.0) * frame.spread, 0.0, true);
}
