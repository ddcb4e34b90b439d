// Places and lights each particle for one picture. Two functions are generated: `dunelab_drawn_particle` calls the
// node's `@draw` function, and `dunelab_particle_color` adds the node's `shadow_color` and the scene's fog.

#include "../lib/shadow_maps.wgsl"
#include "particle_point.wgsl"

/// As particle_draw.wgsl takes it.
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
        return;
    }
    let past_models = sunlight_past_models(particle.position, vec3f(0.0), vec2f(f32(id.x % 64u), f32(id.x / 64u)));
    point.shadow = dunelab_sunlight_in_air(particle.position) * past_models;
    // Fine particles scatter light forward, so they are brightest against the sun.
    let scattered = 1.0 + 0.6 * point.shadow * pow(saturate(dot(-point.view, frame.sun)) + 1e-6, 8.0);
    let glow = saturate(particle.glow);
    let color = dunelab_particle_color(point, particle.color * mix(scattered, 1.0, glow), mix(point.shadow, 1.0, glow));
    let streak = vec4f(-particle.velocity * particle.stretch, 0.0);
    dunelab_sprites[id.x] = DunelabSprite(offset, particle.size, streak, vec4f(color, saturate(particle.opacity)));
}

/// A point in the air is in a hill's shadow if the ground is, where the point's own shadow would fall.
fn dunelab_sunlight_in_air(position: vec3f) -> f32 {
    let run = frame.sun.xz / max(frame.sun.y, 0.02);
    var at = position.xz;
    var terrain: Elevation;
    var backdrop: Elevation;
    for (var turn = 0; turn < 3; turn++) {
        terrain = elevation_at(ground_shape.terrain, terrain_heights, at, 0.0);
        backdrop = elevation_at(ground_shape.backdrop, backdrop_heights, at, 0.0);
        if turn < 2 {
            at = position.xz - run * max(position.y - terrain.height - backdrop.height, 0.0);
        }
    }
    return sunlight_at(at, terrain, backdrop, frame.sun, 0.0) * smoothstep(-PENUMBRA, PENUMBRA, frame.sun.y);
}
