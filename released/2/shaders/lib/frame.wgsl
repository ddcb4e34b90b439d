// The camera, the sun and the time.

struct Frame {
    eye: vec3f,
    time: f32,
    right: vec3f,
    ground_tap: u32, // Which value a preview shows on the ground,
    up: vec3f,
    sky_tap: u32,    // and which in the sky.
    forward: vec3f,
    weight: f32,     // This sample's weight in the anti-aliased picture.
    sun: vec3f,
    is_draft: u32,   // 1 for a coarse mesh.
    spread: vec2f,   // Half the picture's size, one metre ahead.
    size: vec2f,     // In pixels.
    jitter: vec2f,   // From the pixel's centre to this sample, in pixels.
    probe: vec2f,
    // A large picture is drawn in tiles. These are in pixels.
    tile_origin: vec2f,
    tile_size: vec2f,
}

@group(0) @binding(0) var<uniform> frame: Frame;

/// The sky is shaded as a dome this many metres away.
const SKY_DISTANCE = 1e5;

/// Whether a texel of the geometry buffer holds ground. Its channels are gradient (xy), depth and sunlight.
fn is_ground(geometry: vec4f) -> bool {
    return geometry.z > 0.0;
}

/// The surface point that is visible at a pixel's centre, which is measured within the tile.
fn surface_at(centre: vec2f, geometry: vec4f) -> Surface {
    let screen = (frame.tile_origin + centre) / frame.size;
    let offset = (2.0 * screen - 1.0) * frame.spread;
    let ray = frame.forward + offset.x * frame.right - offset.y * frame.up;
    let view = -normalize(ray);

    let ground = is_ground(geometry);
    let depth = select(SKY_DISTANCE / length(ray), geometry.z, ground);
    let normal = select(view, normalize(vec3f(-geometry.x, 1.0, -geometry.y)), ground);
    let footprint = depth * 2.0 * frame.spread.y / frame.size.y;
    let stretch = 1.0 / max(dot(normal, view), 0.01);
    let sunlight = select(1.0, geometry.w, ground);
    return Surface(
        frame.eye + ray * depth, normal, view, frame.sun, depth * length(ray),
        footprint, stretch, sunlight, frame.time, screen, footprint * max(frame.size.y / 720.0, 1.0),
    );
}
