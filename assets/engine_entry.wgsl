// A function with plain parameters, for engines that call an exported shader.
fn ENTRY(position: vec3f, normal: vec3f, eye: vec3f, light: vec3f, footprint: f32, shadow: f32, time: f32) -> RESULT {
    var surface_point: Surface;
    surface_point.position = position;
    surface_point.normal = normalize(normal);
    surface_point.view = normalize(eye - position);
    surface_point.light = normalize(light);
    surface_point.distance = length(eye - position);
    surface_point.footprint = footprint;
    surface_point.stretch = 1.0 / max(dot(surface_point.normal, surface_point.view), 0.01);
    surface_point.shadow = shadow;
    surface_point.time = time;
    surface_point.screen = vec2f(0.5);
    surface_point.speck = footprint;
    return INNER(surface_point);
}
