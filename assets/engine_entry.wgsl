// A function with plain parameters, for engines that call an exported shader.
fn ENTRY(position: vec3f, normal: vec3f, eye: vec3f, light: vec3f, footprint: f32, shadow: f32, time: f32) -> RESULT {
    var seen: Surface;
    seen.position = position;
    seen.normal = normalize(normal);
    seen.view = normalize(eye - position);
    seen.light = normalize(light);
    seen.distance = length(eye - position);
    seen.footprint = footprint;
    seen.stretch = 1.0 / max(dot(seen.normal, seen.view), 0.01);
    seen.shadow = shadow;
    seen.time = time;
    seen.screen = vec2f(0.5);
    seen.speck = footprint;
    return INNER(seen);
}
