// Bakes any one value of the graph into a map, from straight above. `node_value` is generated.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    // Each texel holds the ground's gradient, height and sunlight. `spread` is half the map's size, in metres,
    // and the eye's Y is its distance from every point.
    let ground = textureLoad(source, vec2u(pixel.at.xy), 0);
    let at = frame.eye.xz + (2.0 * pixel.uv - 1.0) * frame.spread;
    let normal = normalize(vec3f(-ground.x, 1.0, -ground.y));
    let footprint = 2.0 * frame.spread.x / frame.size.x;
    let point = Surface(
        vec3f(at.x, ground.z, at.y), normal, vec3f(0.0, 1.0, 0.0), frame.sun,
        frame.eye.y, footprint, 1.0, ground.w, frame.time, pixel.uv, footprint,
    );
    return node_value(point, frame.ground_tap);
}
