#include "../lib/grains.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// The default sand look in one function, with its values as uniforms and none of its options.
fn by_hand(
    grain_strength: f32, // = 0.1
    grain_scale: f32,    // = 1
    lit: Color,          // = #E7AF92
    shade: Color,        // = #B0736A
    gain: f32,           // = 4
    y_scale: f32,        // = 0.3
    rim_color: Color,    // = #FFD9B0
    ocean_color: Color,  // = #FFE3B0
    shine: vec4f,        // = [8, 0.3, 64, 0.6]
    spark_color: Color,  // = #FFE9BE
    spark: vec4f,        // = [0.995, 3, 1, 0.15]
    thinning: vec3f,     // = [0.1, 30, 500]
) -> Color {
    let position = surface.position.xz;
    let grains = grain_levels(surface.speck * grain_scale * sqrt(min(surface.stretch, 6.0)));
    let tilt = sqrt(1.0 - grains.coarse) * gaussian3(random4(grain_key(position, grains.fine, 0)))
        + sqrt(grains.coarse) * gaussian3(random4(grain_key(position, grains.fine + 1, 0)));
    let n = normalize(mix(surface.normal, normalize(surface.normal + tilt), grain_strength));

    let diffuse = mix(shade, lit, saturate(gain * dot(n * vec3f(1.0, y_scale, 1.0), surface.light)));
    let rim = rim_color * saturate(safe_pow(1.0 - saturate(dot(n, surface.view)), shine.x) * shine.y);
    let ocean = ocean_color * safe_pow(dot(n, normalize(surface.view + surface.light)), shine.z) * shine.w;

    let sparks = grain_levels(surface.speck * spark.z);
    let level = sparks.fine + i32(random4(grain_key(position, sparks.fine + 1, 1)).x < sparks.coarse);
    let key = grain_key(position, level, 2);
    let random = random4(key + vec4i(0, 0, 0, 1));
    let facet = normalize(n + select(1.0, 10.0, random.x < thinning.x) * spark.w * gaussian3(random4(key)));
    let alignment = dot(reflect(-surface.light, facet), surface.view);
    let masks = smoothstep(0.5 * thinning.yz, thinning.yz, vec2f(surface.stretch, surface.distance));
    let glitter = spark_color * alignment * spark.y * f32(alignment >= spark.x && all(random.yz >= masks));
    return diffuse + saturate(max(rim, ocean)) + glitter;
}
