// An input that also tells how its number changes over the ground.

/// It takes the wire of a number. The nodes before it run three times: at the point being shaded, and just beside it.
struct Slope {
    value: f32,
    gradient: vec3f, // Along the ground, toward where the value rises fastest. Its length is the rise per metre.
}

/// Two steps along the ground at a right angle. They are as long as a pixel is wide, so finer detail does not flicker.
fn slope_steps(point: Surface) -> mat2x3f {
    let x = normalize(vec3f(point.normal.y + 1e-6, -point.normal.x, 0.0));
    // Far from the origin, a shorter step would be lost in rounding.
    let metres = max(point.footprint, 1e-4 + 1e-5 * length(point.position));
    return mat2x3f(x, cross(x, point.normal)) * metres;
}

fn slope_neighbour(point: Surface, axis: u32) -> Surface {
    var moved = point;
    let steps = slope_steps(point);
    moved.position += select(steps[0], steps[1], axis == 1u);
    return moved;
}

/// `values` are those at the two neighbours, and then at the point itself.
fn slope_from(point: Surface, values: vec3f) -> Slope {
    let steps = slope_steps(point);
    return Slope(values.z, steps * (values.xy - values.z) / dot(steps[0], steps[0]));
}
