struct SurfaceInputs {
    normal: Direction,
    position: vec3f,   // In metres.
    view: Direction,   // Toward the eye.
    light: Direction,  // Toward the sun.
    distance: f32,     // Metres from the eye.
    footprint: f32,    // Metres of ground across one pixel.
    shadow: f32,       // 1 in the sun, 0 behind a hill.
    time: f32,         // In seconds.
    uv: vec2f,         // A model's own. On the ground, the position's X and Z.
    base_color: Color, // Of a model's material. The ground's is white.
    above_ground: f32, // Metres, on a model.
}

/// What is known about the point being shaded.
/// @category Input
/// @alias geometry, texture coordinate, position=position, world position=position, normal vector=normal, view direction=view
/// @alias incoming=view, main light direction=light, camera data=distance, depth=distance
fn surface_inputs() -> SurfaceInputs {
    return SurfaceInputs(
        surface.normal, surface.position, surface.view, surface.light,
        surface.distance, surface.footprint, surface.shadow, surface.time,
        surface.uv,
        surface.base_color,
        surface.above_ground,
    );
}
