// Hue, saturation and value. The hue is in turns: 0 is red, 1/3 green and 2/3 blue.

fn to_hsv(color: vec3f) -> vec3f {
    let value = max(color.r, max(color.g, color.b));
    let chroma = value - min(color.r, min(color.g, color.b));
    // The hue in sixths of a turn, if red, green or blue is the greatest.
    let sixths = (color.gbr - color.brg) / max(chroma, 1e-10) + vec3f(0.0, 2.0, 4.0);
    let hue = select(select(sixths.z, sixths.y, value == color.g), sixths.x, value == color.r) / 6.0;
    return vec3f(fract(hue), chroma / max(value, 1e-10), value);
}

fn from_hsv(hsv: vec3f) -> vec3f {
    let from_primary = abs(fract(hsv.x - vec3f(0.0, 1.0, 2.0) / 3.0 + 0.5) - 0.5);
    return hsv.z * mix(vec3f(1.0), saturate(2.0 - 6.0 * from_primary), hsv.y);
}
