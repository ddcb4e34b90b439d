/// Maps high dynamic range to the range that a screen can show.
///
/// `neutral` keeps hues as they were picked, `aces` is filmic with strong contrast, `agx` fades
/// bright colours to white, and `none` lets them clip. `soft_clip` changes nothing below 0.8, and then rolls off
/// each channel on its own, so that bright sand turns yellow and keeps its detail.
/// @category Image
/// @alias view transform, filmic=agx
fn tonemap(
    image: Image,
    mode: u32, // = neutral {neutral, aces, agx, none, soft_clip}
) -> Image {
    let light = max(image, vec3f());
    switch mode {
        case 1u: { return aces(light); }
        case 2u: { return agx(light); }
        case 3u: { return image; }
        case 4u: { return min(light, vec3f(1.0) - 0.2 * exp(min(4.0 - 5.0 * light, vec3f(0.0)))); }
        default: { return neutral(light); }
    }
}

/// Khronos PBR Neutral.
fn neutral(light: vec3f) -> vec3f {
    const SHOULDER = 0.76;
    const HEADROOM = 1.0 - SHOULDER;
    let darkest = min(light.r, min(light.g, light.b));
    let lowered = light - select(0.04, darkest - 6.25 * darkest * darkest, darkest < 0.08);
    let peak = max(lowered.r, max(lowered.g, lowered.b));
    if peak < SHOULDER {
        return lowered;
    }
    let new_peak = 1.0 - HEADROOM * HEADROOM / (peak + HEADROOM - SHOULDER);
    let desaturation = 1.0 - 1.0 / (0.15 * (peak - new_peak) + 1.0);
    return mix(lowered * new_peak / peak, vec3f(new_peak), desaturation);
}

/// Stephen Hill's fit of the ACES rendering and sRGB output transforms. The matrices are in rows.
fn aces(light: vec3f) -> vec3f {
    let wide = light * mat3x3f(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    let toned = (wide * (wide + 0.0245786) - 0.000090537) / (wide * (0.983729 * wide + 0.4329510) + 0.238081);
    return saturate(toned * mat3x3f(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602));
}

/// Troy Sobotka's AgX, with Benjamin Wrensch's polynomial for its curve. The matrices are in columns.
fn agx(light: vec3f) -> vec3f {
    let inset = mat3x3f(0.842479, 0.042328, 0.042376, 0.078434, 0.878469, 0.078434, 0.079224, 0.079166, 0.879143);
    let outset = mat3x3f(1.196879, -0.052897, -0.052972, -0.098021, 1.151903, -0.098043, -0.099030, -0.098961, 1.151074);
    let x = saturate((log2(max(inset * light, vec3f(1e-10))) + 12.47393) / 16.5);
    let toned = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    return pow(clamp(outset * toned, vec3f(1e-10), vec3f(1.0)), vec3f(2.2));
}
