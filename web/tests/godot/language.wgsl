// A node that uses what Godot's language lacks, or spells differently. Its names are Godot's keywords.

struct Pair {
    light: vec2f,
    texture: array<f32, 2>,
}

const STEPS = array(0.1, 0.5, 0.9);
var<private> instance: f32 = 0.25;

fn accumulate(total: ptr<function, vec3f>, amount: f32) {
    instance += amount;
    (*total).y += instance;
}

fn pick(index: u32) -> f32 {
    switch index {
        case 0u, 2u: { return 0.2; }
        default: {
            if index > 1u { break; }
            return 0.4;
        }
        case 1u: { return 0.7; }
    }
    return 0.5;
}

/// Help with */ and a backslash at its end \
fn language(
    size: f32,       // = 2 [1, 4] Help with "quotes", */ and \
    tint: Color,     // = #C09060
    count: i32,      // = 3 [-2, 9]
    mode: u32,       // = second {first, second}
    is_on: bool,     // = true
    shift: vec2f,    // = [0.5, -1]
    position: vec3f, // = surface.position
) -> Color {
    let at = (position.xz + shift) / size;
    let cell = vec2i(floor(at));
    let bits = bitcast<vec2u>(cell) * 0x9E3779B9u;
    let flat = unpack4x8unorm(pack4x8unorm(vec4f(vec2f(bits >> vec2u(24u)) / 255.0, 0.5, 1.0)));
    let wide = mat2x3f(vec3f(flat.x, 0.1, 0.2), vec3f(0.3, flat.y, 0.1));
    var total = wide * vec2f(0.3, 0.2) + 0.1 * wide[1] + vec3f(tint * wide * 0.1, 0.0);
    var pair = Pair(fract(at), array(0.1, 0.2));
    pair.texture[cell.x & 1] += 0.2;
    var turn = 0;
    loop {
        if turn == 1 { continue; }
        accumulate(&total, 0.01 * f32((cell.y - turn) % 3));
        continuing {
            turn++;
            break if turn >= count;
        }
    }
    let chosen = select(vec2i(1, 2), cell << vec2u(1u), (cell > vec2i(3)) | !(at < vec2f(0.0)));
    let PI = STEPS[u32(abs(dot(chosen, vec2i(1, 2)))) % 3u] + at.y % 0.7 + ldexp(pair.light.x, -2);
    total.z += pick(mode + (bits.x >> 31u)) * f32(is_on && any(cell != vec2i(2))) + pair.texture[1];
    return tint * saturate(0.5 * total + vec3f(0.3 * PI, 0.0, 0.0));
}
