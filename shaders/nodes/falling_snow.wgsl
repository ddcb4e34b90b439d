#include "../lib/particles.wgsl"
#include "../lib/vectors.wgsl"

/// Flakes that drift down on the wind, wherever the camera goes.
/// @category Particles
/// @alias snowflakes, flakes
/// @state last
/// @draw around_camera
/// @default particle_count 20000
/// @default warm_up 1
/// @default shadow_color #C4CEDC
/// @section Motion: fall_speed, wind_direction, wind_speed, flutter
/// @unit m: size, reach
/// @unit m/s: fall_speed, wind_speed
/// @unit s: stretch
/// @unit °: wind_direction
fn falling_snow(
    last: Particle,
    color: Color,        // = #FFFFFF
    amount: f32,         // = 1 [0, 1] The share of the flakes that show.
    size: f32,           // = 0.014 [0.002, 0.2] Metres across the nearest flakes.
    fall_speed: f32,     // = 1 [0, 5] In metres a second.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    wind_speed: f32,     // = 1.5 [0, 30]
    flutter: f32,        // = 0.5 [0, 3] The speed at which a flake sways.
    stretch: f32,        // = 0.01 [0, 0.1] Seconds of a flake's path that are drawn as a streak.
    reach: f32,          // = 80 [10, 400] Metres from the eye to the furthest flakes.
) -> Particle {
    let own = particle_random(last, 0);
    let phases = surface.time * (0.8 + 1.6 * own.xyz) + 6.2832 * own.yzx;
    let wind = wind_speed * (0.8 + 0.4 * own.w) * heading(wind_direction);
    var next = last;
    next.velocity = vec3f(wind.x, -fall_speed * (0.7 + 0.6 * own.x), wind.y) + flutter * vec3f(1.0, 0.3, 1.0) * sin(phases);
    // It falls without end. `around_camera` brings it back into view.
    next.position += next.velocity * step_seconds();
    next.color = color;
    next.size = size * (0.5 + own.y);
    next.stretch = stretch;
    return next;
}

/// Each flake repeats through a lattice of boxes, and the copy in front of the camera is drawn. The boxes have many
/// sizes, so that both near and far flakes are seen.
fn around_camera(flake: Particle, amount: f32, reach: f32) -> Particle {
    const NEAREST = 6.0;
    let place = particle_random(flake, 1);
    let period = NEAREST * pow(max(reach, NEAREST) / NEAREST, sqrt(place.w));
    let centre = camera.position + 0.45 * period * camera.forward;
    var drawn = flake;
    drawn.position = nearest_copy(flake.position + period * place.xyz, period, centre);
    // A far flake stands for many.
    drawn.size *= sqrt(period / NEAREST);
    let from_centre = abs(drawn.position - centre) / period;
    let within_box = ease(0.5, 0.42, max(from_centre.x, max(from_centre.y, from_centre.z)));
    drawn.opacity = 0.9 * within_box * saturate(20.0 * (amount - 0.95 * particle_random(flake, 2).x));
    return drawn;
}
