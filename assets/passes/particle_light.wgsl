// Places and lights each particle for one picture. Two functions are generated: `dunelab_drawn_particle` calls the
// node's `@draw` function, and `dunelab_particle_color` adds the node's `shadow_color` and the scene's fog.

#include "../lib/shadow_maps.wgsl"
#include "particle_point.wgsl"

/// A lit particle, as particle_draw.wgsl reads it.
struct DunelabSprite {
    offset: vec3f, // From the eye.
    size: f32,
    streak: vec4f, // From its head to its tail.
    color: vec4f,
}

@group(0) @binding(23) var<storage, read_write> dunelab_sprites: array<DunelabSprite>;

@compute @workgroup_size(64)
fn light_particles(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&dunelab_sprites) {
        return;
    }
    dunelab_time = frame.time;
    camera = Camera(frame.eye, frame.forward);
    let stored = dunelab_particle(id.x);
    // The first call finds the place at which the second gets its wired inputs.
    let place = dunelab_drawn_particle(dunelab_particle_point(stored.position), stored).position;
    var point = dunelab_particle_point(place);
    let particle = dunelab_drawn_particle(point, stored);
    let offset = particle.position - frame.eye;
    if particle.opacity <= 0.0 || particle.size <= 0.0 || dot(offset, frame.forward) <= 0.0 {
        dunelab_sprites[id.x] = DunelabSprite();
        return;
    }
    let past_models = sunlight_past_models(particle.position, vec3f(0.0), vec2f(f32(id.x % 64u), f32(id.x / 64u)));
    point.shadow = dunelab_sunlight_in_air(particle.position, point.shadow) * past_models;
    // Fine particles scatter light forward, so they are brightest against the sun.
    let scattered = 1.0 + 0.6 * point.shadow * pow(saturate(dot(-point.view, frame.sun)) + 1e-6, 8.0);
    let glow = saturate(particle.glow);
    let color = dunelab_particle_color(point, particle.color * mix(scattered, 1.0, glow), mix(point.shadow, 1.0, glow));
    let streak = vec4f(-particle.velocity * particle.stretch, 0.0);
    dunelab_sprites[id.x] = DunelabSprite(offset, particle.size, streak, vec4f(color, saturate(particle.opacity)));
}

/// The sunlight on a particle. Over shaded ground it is lit only if it is high enough to see the sun past the hills.
fn dunelab_sunlight_in_air(position: vec3f, on_ground: f32) -> f32 {
    const REACH = 300.0;
    var clearance = 0.0; // The least height over the ground of the ray to the sun, for each metre along it.
    var above_ground = 0.0;
    // The first iteration finds the ground below.
    for (var ahead = 0.0; ahead < REACH * f32(on_ground < 1.0); ahead = max(1.7 * ahead, 1.5)) {
        let on_ray = position + ahead * frame.sun;
        let height = on_ray.y - ground_at(on_ray.xz, 0.0).height;
        above_ground = select(above_ground, height, ahead == 0.0);
        clearance = select(min(clearance, height / max(ahead, 1.0)), 1.0, ahead == 0.0);
    }
    let past_hills = smoothstep(-PENUMBRA, PENUMBRA, min(clearance, frame.sun.y));
    return max(on_ground, past_hills * smoothstep(0.0, 0.1, above_ground));
}
