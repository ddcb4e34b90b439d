// The last pass: from linear light to dithered 8-bit sRGB.

#include "../lib/screen.wgsl"
#include "../lib/srgb.wgsl"

@group(0) @binding(0) var<uniform> is_direction: u32;

/// Shown where a preview has no value, in sRGB.
const BACKDROP = vec3f(0.16, 0.17, 0.2);

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let texel = textureLoad(source, vec2u(pixel.at.xy), 0);
    let value = finite(texel.rgb);
    let shown = select(to_srgb(saturate(value)), 0.5 * (value + texel.a), bool(is_direction));
    // Just under half a level in each direction, so a colour that 8 bits can hold comes out exactly.
    // The pattern is Roberts' R2 sequence.
    let dither = (fract(dot(pixel.at.xy, vec2f(0.7548777, 0.5698403))) - 0.5) * 0.75 / 255.0;
    return vec4f(shown + (1.0 - texel.a) * BACKDROP + dither, 1.0);
}

@group(0) @binding(10) var<uniform> shrink_factor: u32;

/// Reduces a displayed picture to a preview, so that its grain looks like the viewport's.
@fragment
fn shrink(pixel: Pixel) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    for (var y = 0u; y < shrink_factor; y++) {
        for (var x = 0u; x < shrink_factor; x++) {
            sum += textureLoad(source, shrink_factor * vec2u(pixel.at.xy) + vec2u(x, y), 0);
        }
    }
    return sum / f32(shrink_factor * shrink_factor);
}
