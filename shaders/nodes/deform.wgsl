#include "../lib/noise.wgsl"
#include "../lib/sliding.wgsl"
#include "../lib/vectors.wgsl"

struct Deformed {
    lift: f32,         // In metres. Wire it into a scene's `lift`.
    mask: f32,         // 1 where the ground has been pressed, until it fills in.
    hollow: f32,       // How much of the sky the walls hide, from 0 to 1. Use it to darken the ground.
    ripple_speed: f32, // The metres by which the ripple rose in the last step.
    layers: vec4f,     // The metres of settled ground, of the ripple, and of what is on its way to a bank.
}

/// Ground that gives way: dry sand as it is, and deep snow with more `compression`, `repose` and `lumps`.
///
/// Wire a `contact` into `depth`, and a walker's `ground` into `grid_center`. Without compression and lumps, the banks
/// hold just as much as the trench has lost.
/// @category Motion
/// @alias footprints, tracks, trench, snow deformation
/// @state shown layers
/// @default grid_size 24
/// @default grid_resolution 512
/// @default step_rate 30
/// @section Banks: bank_width, lumps, lump_size
/// @section Collapse: repose, slump, flow, ripple
/// @section Wind: fill_time, wind_direction
/// @unit m: depth, bank_width, lump_size
/// @unit s: fill_time
/// @unit °: repose, wind_direction
fn deform(
    shown: Grid,
    layers: Grid,
    depth: f32,          // = 0 [0, 1] Metres by which the ground is pressed down.
    compression: f32,    // = 0 [0, 1] The share of it that is packed, and not pushed aside.
    repose: f32,         // = 33 [10, 85] Degrees. Steeper walls collapse.
    bank_width: f32,     // = 0.15 [0.03, 1] About how many metres it is pushed aside.
    slump: f32,          // = 0.2 [0, 1] How quickly edges grow soft.
    flow: f32,           // = 0.5 [0, 3] The rate at which a trail slides shut on a steep face.
    ripple: f32,         // = 1 [0, 3] The height of the ring that runs out from a step on a steep face.
    fill_time: f32,      // = 90 [0, 300] Seconds in which the wind fills two thirds of a trail. At 0 it stays.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    lumps: f32,          // = 0 [0, 2] How much banks and walls break up.
    lump_size: f32,      // = 0.3 [0.05, 2] In metres.
) -> Deformed {
    let seconds = step_seconds();
    let cell = surface.footprint;
    let before = grid_cell(shown, vec2i(0));
    let own = grid_cell(layers, vec2i(0));
    let ring = ring_mean(layers, bank_width / cell);
    // The first number of each neighbour is its height, and the second its ripple.
    let near = neighbourhood(layers);
    let steepness = ease(0.2, 0.5, length(surface.normal.xz));

    // Walls collapse, and the wind moves the trail a little as it fills it.
    let endless_supply = mat3x3f(vec3f(1e3), vec3f(1e3), vec3f(1e3));
    let creep = saturate(0.002 * slump * seconds / (cell * cell));
    let filling = select(0.0, seconds / fill_time, fill_time > 0.0);
    let kept = exp(-filling - max(flow, 0.0) * steepness * seconds);
    var height = own.x + slid_in(Neighbourhood(near.height, endless_supply), tan(radians(clamp(repose, 1.0, 89.0))), creep);
    height = kept * (height + blown_in(near.height, min(0.3 * filling / cell, 0.1) * heading(wind_direction)));

    // What is pressed out spreads in hops, until it finds open ground to settle on.
    let pressed_out = select(0.0, max(height + depth, 0.0), depth > 0.0);
    let settled = select(mix(0.02, 0.6, ease(-0.02, 0.0, height)), 0.0, depth > 0.0) * kept * ring.z;
    let moving = kept * ring.z - settled + pressed_out * saturate(1.0 - compression);
    height += settled - pressed_out;

    // The wave equation, with each hop as a push. A wave cannot cross more than about half a cell in a step.
    let stiffness = min(pow(1.5 * seconds / cell, 2.0), 0.35);
    let push = 0.2 * ripple * steepness * (ring.z - own.z);
    let ripple_speed = (before.w + stiffness * laplacian(near.loose) + push) * exp(-1.5 * seconds);
    let wave = (own.y + ripple_speed) * exp(-0.5 * seconds);

    // A line would show where the grid ends.
    let to_edge = 0.5 - abs(surface.screen - 0.5);
    let fade = select(ease(0.0, 0.1, min(to_edge.x, to_edge.y)), 1.0, grid_placement(layers).edges == GRID_EDGES_WRAP);
    let broken = lumps * 0.25 * min(abs(height) * 5.0, sqrt(abs(height))) * lump_noise(surface.position.xz / max(lump_size, 1e-3));
    let hollow = saturate((ring.x - own.x) / max(bank_width, cell) * 2.0 - 1.5 * min(height, 0.0));
    return Deformed(
        fade * (height + moving + wave + broken),
        min(max(before.y * kept, ease(0.0, 0.01, depth)), fade),
        mix(before.z, fade * hollow, 1.0 - exp(-6.0 * seconds)),
        ripple_speed,
        vec4f(height, wave, moving, 0.0),
    );
}

/// The mean of eight cells that are about `radius` cells away. They come in opposite pairs, so that what one cell takes
/// another has given, and they change at each step, so that no pattern builds up.
fn ring_mean(grid: Grid, radius: f32) -> vec4f {
    let dice = fract(f32(step_index() % 4096u) * vec2f(0.618034, 0.754878));
    let first = max(radius * (0.4 + dice.x), 1.2) * heading(45.0 * dice.y);
    let second = 0.7071 * vec2f(first.x - first.y, first.x + first.y);
    return (cross_sum(grid, vec2i(round(first))) + cross_sum(grid, vec2i(round(second)))) / 8.0;
}

fn cross_sum(grid: Grid, arm: vec2i) -> vec4f {
    let across = vec2i(-arm.y, arm.x);
    return grid_cell(grid, arm) + grid_cell(grid, -arm) + grid_cell(grid, across) + grid_cell(grid, -across);
}

/// What the middle cell gains if each cell passes this `share` of itself along X and along Z.
fn blown_in(cells: mat3x3f, share: vec2f) -> f32 {
    let upwind = select(vec2f(cells[2].y, cells[1].z), vec2f(cells[0].y, cells[1].x), share > vec2f(0.0));
    return dot(abs(share), upwind - cells[1].y);
}

/// With the diagonals, so that a ring stays round.
fn laplacian(cells: mat3x3f) -> f32 {
    return (dot(cells[0] + cells[2], vec3f(1.0, 4.0, 1.0)) + dot(cells[1], vec3f(4.0, -20.0, 4.0))) / 6.0;
}

/// Round tops with creases between them, from about -1 to 1.
fn lump_noise(at: vec2f) -> f32 {
    let turned = vec2f(0.8 * at.x + 0.6 * at.y, 0.8 * at.y - 0.6 * at.x);
    return 2.0 * length(vec2f(value_noise(at, 41), 0.15)) + 0.6 * value_noise(1.7 * turned, 42) - 0.9;
}
