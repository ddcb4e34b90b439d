// Reads a `Texture` or a `Lut`.

@group(2) @binding(0) var tiling: sampler;

/// Samples a repeating picture. `blur` is the width to average over, as a fraction of the picture's.
fn sample_picture(picture: Texture, uv: vec2f, blur: f32) -> vec4f {
    let sides = vec2f(textureDimensions(picture));
    // A GPU's log2(1) may be just below 0, and some drivers mishandle a negative level.
    let level = max(log2(max(blur * max(sides.x, sides.y), 1.0)), 0.0);
    return textureSampleLevel(picture, tiling, uv, level);
}

/// The colour that a table gives for `color`.
fn look_up(table: Lut, color: vec3f) -> vec3f {
    // The table's first six texels hold its domain in their alpha.
    let side = textureDimensions(table).x;
    var ends: array<f32, 6>;
    for (var index = 0u; index < 6u; index++) {
        ends[index] = textureLoad(table, vec3u(index, index / side, index / (side * side)) % side, 0).a;
    }
    let low = vec3f(ends[0], ends[1], ends[2]);
    let uvw = saturate((color - low) / (vec3f(ends[3], ends[4], ends[5]) - low));
    return textureSampleLevel(table, tiling, (uvw * f32(side - 1u) + 0.5) / f32(side), 0.0).rgb;
}
