#include "../lib/particles.wgsl"
#include "../lib/vectors.wgsl"

const CREST_SAMPLES = 9;

/// Veils of sand that stream off the crests, wherever the camera goes.
/// @category Particles
/// @alias spindrift, wind
/// @state last
/// @draw from_crests
/// @default particle_count 20000
/// @default warm_up 1
/// @default shadow_color #B99C9C
fn blowing_sand(
    last: Particle,
    color: Color,        // = #F7D3AC
    amount: f32,         // = 0.5 [0, 1] How dense the veils are.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    wind_speed: f32,     // = 7 [0, 30] In metres a second.
    lifetime: f32,       // = 1.4 [0.2, 5] Seconds for which the sand stays in the air.
    rise: f32,           // = 0.6 [0, 3] Metres a second at which it climbs at first.
    size: f32,           // = 0.12 [0.01, 1] Metres across the nearest wisps.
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
    next.stretch = 0.16;
    return next;
}

/// Each flight starts from a place that repeats over the land. The copy in front of the camera is moved along the wind
/// to the nearest crest.
fn from_crests(wisp: Particle, amount: f32, wind_direction: f32, reach: f32) -> Particle {
    const NEAREST = 30.0;
    let period = NEAREST * pow(max(reach, NEAREST) / NEAREST, sqrt(particle_random(wisp, -1).x));
    let centre = camera.position + 0.48 * period * camera.forward;
    let start = nearest_copy(period * particle_random(wisp, -2 - i32(wisp.custom.x)).xyz, period, centre).xz;
    let downwind = heading(wind_direction);
    let crest = find_crest(start, downwind, 1.5 + 0.004 * period);

    var drawn = wisp;
    let scale = sqrt(period / NEAREST);
    drawn.position = crest.position + wisp.position * sqrt(scale);
    drawn.position.y = max(drawn.position.y, ground_height(drawn.position.xz) + 0.3 * wisp.size);
    drawn.size *= scale;
    // Gusts travel with the wind, and lift some stretches of a crest more than others.
    let gust = ease(-0.5, 0.6, value_noise((crest.position.xz - 3.0 * surface.time * downwind) / 9.0, 0));
    let from_centre = abs(start - centre.xz) / period;
    drawn.opacity *= 0.6 * amount * gust * crest.sharpness * ease(0.5, 0.42, max(from_centre.x, from_centre.y));
    return drawn;
}

struct Crest {
    position: vec3f,
    sharpness: f32, // From 0 on even ground to 1.
}

/// Where the ground bends down most, along a line of samples that are `spacing` metres apart.
fn find_crest(start: vec2f, downwind: vec2f, spacing: f32) -> Crest {
    var heights = vec3f(0.0);
    var bends = vec3f(0.0);
    var best = vec2f(0.0); // The bend, and the metres from the start.
    for (var index = 0; index < CREST_SAMPLES; index++) {
        let along = spacing * f32(index - CREST_SAMPLES / 2);
        heights = vec3f(heights.yz, ground_height(start + along * downwind));
        bends = vec3f(bends.yz, (2.0 * heights.y - heights.x - heights.z) / spacing);
        if index >= 4 && bends.y > max(best.x, max(bends.x, bends.z)) {
            // The peak of a parabola through three bends lies between the samples.
            let shift = 0.5 * (bends.z - bends.x) / (2.0 * bends.y - bends.x - bends.z);
            best = vec2f(bends.y, along + (shift - 2.0) * spacing);
        }
    }
    let at = start + best.y * downwind;
    return Crest(vec3f(at.x, ground_height(at), at.y), ease(0.04, 0.2, best.x));
}
