// What is known about a point on a model. A file that reads `surface.uv`, `surface.base_color` or `surface.above_ground`
// includes this without saying so, and calls the functions below. `Surface` itself keeps the members that programs fill in.

struct ModelSurface {
    uv: vec2f,         // A model's own. On the ground, the position's X and Z.
    base_color: Color, // Of a model's material. The ground's is white.
    above_ground: f32, // Metres. The ground's is 0.
    index: u32,        // Of the model's node, from 1. It is 0 for the ground and the sky.
    uv_footprint: f32, // How much of the UV the pixel covers.
    right: vec3f,      // The axes of the plane from which patterns are projected.
    down: vec3f,
}

var<private> model_surface: ModelSurface;

fn dunelab_surface_uv() -> vec2f {
    return select(surface.position.xz, model_surface.uv, model_surface.index > 0u);
}

fn dunelab_surface_base_color() -> Color {
    return select(Color(1.0), model_surface.base_color, model_surface.index > 0u);
}

fn dunelab_surface_above_ground() -> f32 {
    return model_surface.above_ground;
}
