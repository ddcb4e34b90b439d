// The blend modes of painting programs, with the formulas of the W3C's "Compositing and Blending", in linear light.

/// `mode` counts along: normal, add, subtract, multiply, screen, overlay, soft_light, hard_light, darken, lighten,
/// difference, dodge, burn.
fn blend_mode(below: vec3f, above: vec3f, mode: u32) -> vec3f {
    switch mode {
        case 1u: { return below + above; }
        case 2u: { return max(below - above, vec3f(0.0)); }
        case 3u: { return below * above; }
        case 4u: { return blend_screen(below, above); }
        case 5u: { return blend_hard_light(above, below); }
        case 6u: { return blend_soft_light(below, above); }
        case 7u: { return blend_hard_light(below, above); }
        case 8u: { return min(below, above); }
        case 9u: { return max(below, above); }
        case 10u: { return abs(below - above); }
        case 11u: { return min(below / max(1.0 - above, vec3f(1e-6)), max(below, vec3f(1.0))); }
        case 12u: { return max(1.0 - (1.0 - below) / max(above, vec3f(1e-6)), vec3f(0.0)); }
        default: { return above; }
    }
}

/// Light beyond white is added, where the plain formula would darken it.
fn blend_screen(below: vec3f, above: vec3f) -> vec3f {
    return below + above - saturate(below) * saturate(above);
}

fn blend_hard_light(below: vec3f, above: vec3f) -> vec3f {
    return select(blend_screen(below, 2.0 * above - 1.0), 2.0 * below * above, above <= vec3f(0.5));
}

fn blend_soft_light(below: vec3f, above: vec3f) -> vec3f {
    let base = saturate(below);
    let lightest = select(sqrt(base), ((16.0 * base - 12.0) * base + 4.0) * base, base <= vec3f(0.25));
    return below + (2.0 * saturate(above) - 1.0) * select(lightest - base, base * (1.0 - base), above <= vec3f(0.5));
}
