// Maps flat patterns onto whatever is shaded: onto the ground from above, and onto a model from the side that it faces.

#include "model_surface.wgsl"
#include "vectors.wgsl"

fn is_on_model() -> bool {
    return model_surface.index > 0u;
}

/// A position's two coordinates in a pattern, in metres. On the ground they are X and Z.
fn on_surface(position: vec3f) -> vec2f {
    return select(position.xz, vec2f(dot(position, model_surface.right), dot(position, model_surface.down)), is_on_model());
}

/// `onto_ground`, for a normal map that is placed with `on_surface`.
fn onto_surface(mapped: vec3f, normal: vec3f) -> vec3f {
    let right = unit_or(cross(normal, model_surface.down), model_surface.right);
    let on_model = mapped.x * right + mapped.y * cross(right, normal) + mapped.z * normal;
    return select(onto_ground(mapped, normal), on_model, is_on_model());
}
