#include "../lib/particles.wgsl"
#include "../lib/vectors.wgsl"

const CREST_STRIDES = 12;

/// Veils of sand that stream off the crests, wherever the camera goes.
/// @category Particles
/// @alias spindrift, wind
/// @state last
/// @draw from_crests
/// @default particle_count 30000
/// @default warm_up 1
/// @default shadow_color #E0CCC8
/// @section Motion: wind_direction, wind_speed, rise, lifetime
/// @unit m: size, reach
/// @unit m/s: wind_speed, rise
/// @unit s: lifetime
/// @unit °: wind_direction
fn blowing_sand(
    last: Particle,
    color: Color,        // = #F8CFAC
    amount: f32,         // = 0.5 [0, 1] How dense the veils are.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    wind_speed: f32,     // = 7 [0, 30] In metres a second.
    lifetime: f32,       // = 1.4 [0.2, 5] Seconds for which the sand stays in the air.
    rise: f32,           // = 0.9 [0, 3] Metres a second at which it climbs at first.
    size: f32,           // = 0.11 [0.01, 1] Metres across the nearest wisps.
    reach: f32,          // = 400 [30, 2000] Metres from the eye to the furthest veils.
) -> Particle {
    // The state is one flight: the position is measured from its start, the age runs from 0 to 1, and `custom.x`
    // counts the flights.
    let own = particle_random(last, 0);
    let seconds = max(lifetime, 0.01) * (0.5 + own.x);
    var next = last;
    next.age += step_seconds() / seconds + f32(step_index() == 0u) * own.y;
    next.custom.x += floor(next.age);
    next.age = fract(next.age);

    let flight = particle_random(last, 1 + i32(next.custom.x));
    let wind = wind_speed * (0.7 + 0.6 * flight.x) * heading(wind_direction + 16.0 * (flight.y - 0.5));
    let climb = 2.0 * rise * flight.z * flight.z;
    next.velocity = vec3f(wind.x, climb * (1.0 - 1.4 * next.age), wind.y);
    next.position = vec3f(wind.x, climb * (1.0 - 0.7 * next.age), wind.y) * next.age * seconds;
    next.size = size * (0.4 + 2.2 * next.age);
    next.color = color;
    next.opacity = ease(0.0, 0.06, next.age) * (1.0 - next.age) * (1.0 - next.age);
    next.stretch = 0.28;
    return next;
}

/// Each flight starts from a place that repeats over the land. The copy in front of the camera is moved uphill, to the
/// nearest crest.
fn from_crests(wisp: Particle, amount: f32, wind_direction: f32, reach: f32) -> Particle {
    const NEAREST = 40.0;
    let period = NEAREST * pow(max(reach, NEAREST) / NEAREST, sqrt(particle_random(wisp, -1).x));
    let centre = camera.position + 0.48 * period * camera.forward;
    let start = nearest_copy(period * particle_random(wisp, -2 - i32(wisp.custom.x)).xyz, period, centre).xz;
    let crest = find_crest(start, 3.0 + 0.01 * period);

    var drawn = wisp;
    // A far wisp stands for many.
    let scale = sqrt(period / NEAREST);
    drawn.position = crest.position + wisp.position * sqrt(scale);
    drawn.position.y = max(drawn.position.y, ground_height(drawn.position.xz) + 0.3 * wisp.size);
    drawn.size *= scale;
    // Gusts travel with the wind, and lift some stretches of a crest more than others.
    let gust = ease(-0.6, 0.6, value_noise((crest.position.xz - 3.0 * surface.time * heading(wind_direction)) / 7.0, 0));
    let from_centre = abs(start - centre.xz) / period;
    drawn.opacity *= amount * gust * crest.sharpness * ease(0.5, 0.42, max(from_centre.x, from_centre.y));
    return drawn;
}

struct Crest {
    position: vec3f,
    sharpness: f32, // From 0 on even ground to 1.
}

/// Walks straight uphill in strides of so many metres. Once it has passed the top, it closes in on that by halves.
fn find_crest(start: vec2f, first_stride: f32) -> Crest {
    let gradient = ground_at(start, 0.0).gradient;
    let uphill = gradient / max(length(gradient), 1e-6);
    var at = start;
    var stride = first_stride;
    var rise = length(gradient);
    var bend = 0.0; // How much the slope fell over the stride that passed the top.
    var height = 0.0;
    for (var index = 0; index < CREST_STRIDES; index++) {
        at += sign(rise) * stride * uphill;
        let ground = ground_at(at, 0.0);
        let next_rise = dot(ground.gradient, uphill);
        bend = select(bend, rise - next_rise, bend == 0.0 && next_rise < 0.0);
        stride *= select(1.0, 0.5, bend > 0.0);
        rise = next_rise;
        height = ground.height;
    }
    return Crest(vec3f(at.x, height, at.y), ease(0.01, 0.12, bend));
}
