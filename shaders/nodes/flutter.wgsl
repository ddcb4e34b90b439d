#include "../lib/vectors.wgsl"
#include "../lib/vertex.wgsl"

/// Makes hanging cloth stream and ripple, in the wind and in the air that its walker meets. Wire it into the model's
/// `offset`.
/// @category Model
/// @alias cloth, flag, wind, scarf
/// @bypass offset
/// @unit m: length
/// @unit m/s: wind_speed
/// @unit °: wind_direction
/// @label UV: uv
fn flutter(
    offset: vec3f,       // = 0 Another offset, such as a `stride`, to which it adds.
    uv: vec2f,           // = surface.uv Its V says how freely a point swings: 0 where the cloth is held.
    length: f32,         // = 1.1 [0, 5] Metres of cloth that hang above a point whose V is 1.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    wind_speed: f32,     // = 1.5 [0, 20] In metres a second.
    weight: f32,         // = 1.2 [0.1, 10] The wind speed that lifts it half way.
    waves: f32,          // = 0.12 [0, 0.5] Their height, as a share of the length.
    is_worn: bool,       // = true Keeps it from blowing ahead, through the body.
) -> vec3f {
    let ahead = unit_or(own_vertex.axes[0] * vec3f(1.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0)).xz;
    let gust = 1.0 + 0.25 * sin(1.3 * surface.time) + 0.15 * sin(2.9 * surface.time + 1.0);
    var air = gust * wind_speed * heading(wind_direction) - own_vertex.speed * ahead;
    air -= f32(is_worn) * max(dot(air, ahead) + 0.3 * abs(wind_speed), 0.0) * ahead;
    let speed = sqrt(dot(air, air));
    let downwind = unit_or(vec3f(air.x, 0.0, air.y), vec3f(0.0));
    let across = cross(downwind, vec3f(0.0, 1.0, 0.0));

    // It swings about where it is held, as a pendulum would.
    let hanging = length * max(uv.y, 0.0);
    let angle = atan2(speed, max(weight, 1e-3));
    let swung = (sin(angle) - 0.3 * sin(angle) * ease(0.0, 0.5, uv.y)) * downwind + vec3f(0.0, 1.0 - cos(angle), 0.0);

    // Waves run down the cloth, and faster the faster the walker goes.
    let around = 9.0 * dot(own_vertex.position.xz, vec2f(0.6, 1.0));
    let phase = 7.0 * surface.time + 1.6 * own_vertex.travelled - 8.0 * hanging + around;
    let ripple = (sin(phase) + 0.4 * sin(1.73 * phase + 1.0)) * vec3f(0.0, 0.7, 0.0) + sin(0.61 * phase + 2.0) * across;
    return offset + hanging * (swung + waves * sin(angle) * ripple);
}
