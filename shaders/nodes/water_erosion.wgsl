#include "../lib/noise.wgsl"
#include "../lib/sliding.wgsl"

struct WaterErosion {
    ground: vec2f, // The bed's height, and the depth of loose sediment on it, for lib/sliding.wgsl.
    height: f32,   // The bed's height again. The last step adds the load that is still under way, so none is lost.
    flow: f32,     // From 0 on a ridge to 1 in the largest streams.
    sediment: f32, // Metres that the water has left here.
    runoff: vec3f, // For the next step: the square metres drained, the metres of load, and the neighbour that gets them.
}

/// Opposite ones are four apart.
const NEIGHBOURS = array(
    vec2i(1, 0), vec2i(1, 1), vec2i(0, 1), vec2i(-1, 1), vec2i(-1, 0), vec2i(-1, -1), vec2i(0, -1), vec2i(1, -1),
);
const NO_NEIGHBOUR = -1.0;
/// A stream that drains this many square metres has a flow of 1.
const LARGEST_STREAM = 12000.0;
/// Fewer steps than this erode less. They would have no time to spread a full load, and would heap it into spikes.
const FULL_EROSION_STEPS = 240.0;

/// Rain that gathers into streams, cuts branching valleys, and leaves fans where the land flattens.
/// @category Terrain
/// @alias hydraulic erosion, rivers, valleys
/// @state last last_runoff
/// @terrain height
/// @default steps 600
/// @unit °: fan_angle
fn water_erosion(
    last: Grid,
    last_runoff: Grid,
    strength: f32,   // = 1 [0, 4] How deep the streams cut. Wire a mask in for harder and softer rock.
    deposition: f32, // = 1 [0, 4] How soon they drop their sediment.
    rain: f32,       // = 1 [0, 4] Wire a mask in for wetter and drier places.
    fan_angle: f32,  // = 5 [0, 20] Degrees at which sediment comes to rest.
) -> WaterErosion {
    if step_index() == 0u {
        return WaterErosion(vec2f(surface.position.y, 0.0), surface.position.y, 0.0, 0.0, vec3f(0.0, 0.0, NO_NEIGHBOUR));
    }
    let cell = surface.footprint;
    let around = neighbourhood(last);
    let stream = gather_stream(last_runoff, around, max(rain, 0.0));
    let size = log(max(stream.water, cell * cell) / (cell * cell)) / log(max(LARGEST_STREAM / (cell * cell), 2.0));
    let flow = mix(grid_cell(last, vec2i(0)).w, saturate(size), 0.04);

    // Stream power: a stream cuts by its slope, and by the area that it drains. In the last steps it only settles.
    let progress = f32(step_index()) / f32(step_count());
    let shortfall = max(FULL_EROSION_STEPS / f32(step_count()), 1.0);
    let erosion_steps = f32(step_count()) * shortfall * shortfall * shortfall;
    let area = pow(cell * cell, 1.0 - flow) * pow(LARGEST_STREAM, flow);
    let slope = min(stream.slope, 0.8);
    let power = 0.2 * max(strength, 0.0) * pow(area, 0.75) * sqrt(slope) * slope / (slope + 0.08);
    let cut = min(power / erosion_steps * (1.0 - smoothstep(0.6, 0.72, progress)), 0.4 * max(stream.drop, 0.0));

    // It drops what it cannot carry, and fills a hollow until that overflows.
    let capacity = 40.0 * slope * stream.water / (cell * max(deposition, 1e-3) * erosion_steps);
    let surplus = max(stream.load - capacity * (1.0 - smoothstep(0.78, 0.88, progress)), 0.0);
    let filling = select(0.0, min(stream.load, 0.005 * cell - stream.drop), stream.neighbour == NO_NEIGHBOUR);
    let dropped = max(mix(0.03, 0.2, smoothstep(0.8, 0.92, progress)) * surplus, filling);

    let gained = dropped - cut + slid_in(around, tan(radians(clamp(fan_angle, 0.0, 89.0))), 0.15);
    let bed = around.height[1].y + gained + stream.slump;
    let sediment = max(around.loose[1].y + gained, 0.0);
    let load = stream.load + cut - dropped;
    let height = bed + load * f32(step_index() + 1u == step_count());
    return WaterErosion(vec2f(bed, sediment), height, flow, sediment, vec3f(stream.water, load, stream.neighbour));
}

/// What has come into a cell, and where it goes on to.
struct Stream {
    water: f32,
    load: f32,
    neighbour: f32,
    drop: f32,  // To that neighbour. In a hollow it is negative, and measured to the lowest one.
    slope: f32, // The steepest way down.
    slump: f32, // The metres that the cell gains as banks collapse.
}

/// It chooses a lower neighbour at random, and a steeper one more often. Over many steps the water then follows the
/// true slope, and not the grid (Fairfield and Leymarie, 1991).
fn gather_stream(runoff: Grid, around: Neighbourhood, rain: f32) -> Stream {
    let cell = surface.footprint;
    let own = grid_cell(runoff, vec2i(0)).yzw;
    var stream = Stream(rain * cell * cell, select(0.0, own.y, own.z == NO_NEIGHBOUR), NO_NEIGHBOUR, -1e30, 0.0, 0.0);
    var dice = random4(vec4i(grid_index(), i32(step_index()), 0)).x;
    var total = 0.0;
    for (var index = 0; index < 8; index++) {
        let offset = NEIGHBOURS[index];
        let other = grid_cell(runoff, offset).yzw;
        let exists = grid_has(runoff, offset);
        let sends_here = f32(exists && other.z == f32((index + 4) % 8));
        stream.water += sends_here * other.x;
        stream.load += sends_here * other.y;

        let span = length(vec2f(offset));
        let drop = around.height[1].y - around.height[1 + offset.x][1 + offset.y];
        let slope = f32(exists) * max(drop, 0.0) / (span * cell);
        let undercut = 0.0005 + 0.02 * saturate((own.y + other.y) / (3.0 * cell));
        stream.slump -= f32(exists) * undercut * drop / (span * span * span * span);
        stream.slope = max(stream.slope, slope);

        // One random number serves all eight choices: what is left of it is stretched back to 0..1.
        let weight = slope * slope * slope * slope;
        total += weight;
        let share = weight / max(total, 1e-30);
        let is_chosen = dice < share;
        dice = select((dice - share) / max(1.0 - share, 1e-6), dice / max(share, 1e-6), is_chosen);
        stream.neighbour = select(stream.neighbour, f32(index), is_chosen);
        let is_lowest = exists && stream.neighbour == NO_NEIGHBOUR && drop > stream.drop;
        stream.drop = select(stream.drop, drop, is_chosen || is_lowest);
    }
    return stream;
}
