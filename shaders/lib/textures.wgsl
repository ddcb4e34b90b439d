// Reads a `Texture` or a `Lut`.
//
// @supports table_curves: `look_up` applies a table's curves. Without this line, they are baked into its cube.

@group(2) @binding(0) var tiling: sampler;

/// Samples a repeating picture. `blur` is the width to average over, as a fraction of the picture's.
fn sample_picture(picture: Texture, uv: vec2f, blur: f32) -> vec4f {
    let sides = vec2f(textureDimensions(picture));
    // A GPU's log2(1) may be just below 0, and some drivers mishandle a negative level.
    let level = max(log2(max(blur * max(sides.x, sides.y), 1.0)), 0.0);
    return textureSampleLevel(picture, tiling, uv, level);
}

/// The colour that a table gives for `color`.
///
/// A table's texels are a cube of colours, and their alphas are a list of numbers:
/// - 0 to 5: the cube's domain;
/// - 6: 1 for a cube alone, 2 for curves alone, and 3 for curves and then the cube;
/// - 7 and 8: how many entries the curves have, in 256s and ones;
/// - 9 to 14: their domain. Their entries follow.
fn look_up(table: Lut, color: vec3f) -> vec3f {
    var shaped = color;
    let parts = table_number(table, 6u);
    if parts > 1.0 {
        shaped = apply_table_curves(table, color);
    }
    let side = f32(textureDimensions(table).x);
    let uvw = (within_table_domain(table, 0u, shaped) * (side - 1.0) + 0.5) / side;
    return select(textureSampleLevel(table, tiling, uvw, 0.0).rgb, shaped, parts == 2.0);
}

fn apply_table_curves(table: Lut, color: vec3f) -> vec3f {
    let last = 256.0 * table_number(table, 7u) + table_number(table, 8u) - 1.0;
    let at = within_table_domain(table, 9u, color) * last;
    let below = min(floor(at), vec3f(last - 1.0));
    let indices = 15u + 3u * vec3u(below) + vec3u(0u, 1u, 2u);
    return mix(table_numbers(table, indices), table_numbers(table, indices + 3u), at - below);
}

/// Maps the domain whose numbers start at `first` to 0..1.
fn within_table_domain(table: Lut, first: u32, color: vec3f) -> vec3f {
    let low = table_numbers(table, first + vec3u(0u, 1u, 2u));
    let high = table_numbers(table, first + vec3u(3u, 4u, 5u));
    return saturate((color - low) / (high - low));
}

fn table_numbers(table: Lut, indices: vec3u) -> vec3f {
    return vec3f(table_number(table, indices.x), table_number(table, indices.y), table_number(table, indices.z));
}

fn table_number(table: Lut, index: u32) -> f32 {
    let side = textureDimensions(table).x;
    return textureLoad(table, vec3u(index, index / side, index / (side * side)) % side, 0).a;
}
