const LUMINANCE = vec3f(0.2126, 0.7152, 0.0722);
const MIDDLE_GREY = 0.18;

/// Adjusts the picture's light and colour. The settings apply from the top down.
/// @category Image
/// @alias exposure, color adjustments, color balance
fn color_grade(
    image: Image,
    exposure: f32,    // = 0 [-3, 3] In stops: 1 doubles the light.
    temperature: f32, // = 0 [-1, 1] From cool to warm.
    tint: f32,        // = 0 [-1, 1] From green to magenta.
    contrast: f32,    // = 1 [0.5, 2] Around middle grey.
    saturation: f32,  // = 1 [0, 2]
    lift: vec3f,      // = 0 [-0.2, 0.2] Raises black and leaves white, for red, green and blue.
    gamma: vec3f,     // = 1 [0.5, 2] Above 1, brightens the midtones.
    gain: vec3f,      // = 1 [0, 2] Scales white and leaves black.
) -> Image {
    let balance = exp2(0.5 * vec3f(temperature, -tint, -temperature));
    var light = image * exp2(exposure) * balance / dot(balance, LUMINANCE);
    light = MIDDLE_GREY * raise(light / MIDDLE_GREY, vec3f(contrast));
    light = mix(vec3f(dot(light, LUMINANCE)), light, saturation);
    light = gain * (light + lift * (1.0 - saturate(light)));
    return raise(light, 1.0 / max(gamma, vec3f(1e-3)));
}

/// `pow` that leaves black as black.
fn raise(base: vec3f, exponent: vec3f) -> vec3f {
    return select(pow(base, exponent), vec3f(), base <= vec3f());
}
