
// What an engine's material calls. `pixel` is a pixel's width at the point, and `lines` the picture's height in pixels.

fn dunelab_point(position: vec3f, normal: vec3f, eye: vec3f, light: vec3f, pixel: f32, lines: f32, time: f32) -> Surface {
    var point: Surface;
    point.position = position;
    point.normal = normal;
    point.view = normalize(eye - position);
    point.light = light;
    point.distance = length(eye - position);
    point.footprint = pixel;
    point.stretch = 1.0 / max(dot(normal, point.view), 0.01);
    point.shadow = 1.0;
    point.time = time;
    point.screen = vec2f(0.5);
    point.speck = pixel * max(lines / 720.0, 1.0);
    return point;
}

/// `above_ground` is negative on the ground.
fn dunelab_surface_color(
    position: vec3f, normal: vec3f, eye: vec3f, light: vec3f, pixel: f32, lines: f32, time: f32,
    shadow: f32, screen: vec2f, uv: vec2f, base_color: vec3f, above_ground: f32,
) -> vec3f {
    var point = dunelab_point(position, normal, eye, light, pixel, lines, time);
    point.shadow = shadow;
    point.screen = screen;
    dunelab_map_patterns(normal, uv, pixel, base_color, above_ground);
    return shade(point);
}

fn dunelab_sky_color(direction: vec3f, eye: vec3f, light: vec3f, pixel_angle: f32, lines: f32, time: f32, screen: vec2f) -> vec3f {
    var point = dunelab_point(eye + 1e5 * direction, -direction, eye, light, 1e5 * pixel_angle, lines, time);
    point.screen = screen;
    return shade_sky(point);
}

fn dunelab_limited_lift(position: vec3f, normal: vec3f, eye: vec3f, span: f32, time: f32) -> f32 {
    var point = dunelab_point(position, normal, eye, dunelab_sun, span, 720.0, time);
    point.stretch = 1.0;
    return clamp(ground_lift(point), -8.0, 8.0);
}

fn dunelab_vertex_lift(position: vec3f, normal: vec3f, eye: vec3f, time: f32) -> f32 {
    return dunelab_limited_lift(position, normal, eye, max(0.008 * distance(position, eye), 0.08), time);
}

/// The lift's slope shows what the mesh is too coarse for, such as footprints.
fn dunelab_lifted_normal(position: vec3f, normal: vec3f, eye: vec3f, pixel: f32, time: f32) -> vec3f {
    let span = max(pixel, 0.004);
    let here = dunelab_limited_lift(position, normal, eye, span, time);
    let along_x = dunelab_limited_lift(position + vec3f(span, 0.0, 0.0), normal, eye, span, time);
    let along_z = dunelab_limited_lift(position + vec3f(0.0, 0.0, span), normal, eye, span, time);
    return normalize(normal - normal.y * vec3f(along_x - here, 0.0, along_z - here) / span);
}
