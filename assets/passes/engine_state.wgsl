// What the scripts of a game engine give to the nodes that read a walker or a contact.

#include "../lib/grid.wgsl"

/// The object that the simulations follow, with the outputs of a walker.
struct DunelabFollowed {
    position: vec3f,
    velocity: vec3f,
    ground: vec2f,
    slide: f32,
}

@group(0) @binding(1) var<uniform> dunelab_followed: DunelabFollowed;
/// The lowest X and Z that the contact's picture covers, and its texels for each metre.
@group(0) @binding(2) var<uniform> dunelab_contact_area: vec3f;
/// The meshes that press the ground, seen from below. Its last row has the lowest Z.
@group(0) @binding(3) var dunelab_contact: texture_2d<f32>;

fn dunelab_walker() -> DunelabFollowed {
    return dunelab_followed;
}

/// An engine keeps only about 8 bits of a colour, and fewer in the dark. So depth / (depth + 1) is stored as three
/// hexadecimal digits, in the levels 100, 110 and so on.
fn dunelab_read_contact() -> f32 {
    let size = vec2f(textureDimensions(dunelab_contact));
    let cell = floor((surface.position.xz - dunelab_contact_area.xy) * dunelab_contact_area.z);
    let inside = clamp(cell, vec2f(0.0), size - 1.0);
    let texel = textureLoad(dunelab_contact, vec2i(vec2f(inside.x, size.y - 1.0 - inside.y)), 0);
    let digits = clamp(round(25.5 * texel.rgb - 10.0), vec3f(0.0), vec3f(15.0));
    let share = dot(digits, vec3f(256.0, 16.0, 1.0)) / 4096.0;
    return select(0.0, share / (1.0 - share), all(inside == cell));
}
