// The ground's shape: a terrain that may repeat, plus a backdrop that never does.
// `Ground::sample` in src/terrain/ground.rs gives the same heights on the CPU.

/// Describes a grid of heights that is centred on the origin.
struct Heightfield {
    grid: vec2u,     // Columns and rows.
    cell: f32,       // Metres between grid points.
    last_level: u32, // Of its mips.
    lowest: f32,
    highest: f32,
    tiles: u32,      // 0 if every other copy is mirrored.
    repeats: u32,    // 0 if it falls to a plain past its edges.
}

struct Ground {
    terrain: Heightfield,
    backdrop: Heightfield,
    max_lift: f32,      // 0 if nothing is wired into the scene's `lift`.
    eye_clearance: f32, // The eye stays this many metres above the ground.
}

@group(0) @binding(4) var<uniform> ground_shape: Ground;
@group(0) @binding(5) var terrain_heights: texture_2d<f32>;
@group(0) @binding(6) var backdrop_heights: texture_2d<f32>;

/// A height in metres, and its gradient along X and Z.
struct Elevation {
    height: f32,
    gradient: vec2f,
}

/// The ground at a world XZ, without the detail that is finer than `blur` metres.
fn ground_at(at: vec2f, blur: f32) -> Elevation {
    let terrain = elevation_at(ground_shape.terrain, terrain_heights, at, blur);
    let backdrop = elevation_at(ground_shape.backdrop, backdrop_heights, at, blur);
    return Elevation(terrain.height + backdrop.height, terrain.gradient + backdrop.gradient);
}

fn field_extent(field: Heightfield) -> vec2f {
    return vec2f(field.grid - 1u) * field.cell;
}

/// Metres along its longer edge.
fn field_size(field: Heightfield) -> f32 {
    return max(field_extent(field).x, field_extent(field).y);
}

/// The mip level whose cells are `blur` metres wide. It is never negative.
fn level_for(field: Heightfield, blur: f32) -> f32 {
    return clamp(log2(max(blur / field.cell, 1.0)), 0.0, f32(field.last_level));
}

/// Past its edges, a field that does not repeat fades to its lowest height.
struct EdgeFade {
    nearest: vec2f,  // The nearest point of the field.
    weight: f32,     // 1 within the field, and 0 on the plain.
    gradient: vec2f, // Of the weight.
}

fn edge_fade(field: Heightfield, at: vec2f) -> EdgeFade {
    let half_extent = 0.5 * field_extent(field);
    let nearest = select(clamp(at, -half_extent, half_extent), at, bool(field.repeats));
    let width = field_size(field) / 8.0;
    let outside = length(at - nearest);
    let t = saturate(outside / width);
    let outward = (at - nearest) / max(outside, 1e-20);
    return EdgeFade(nearest, 1.0 - smoothstep(0.0, 1.0, t), -6.0 * t * (1.0 - t) / width * outward);
}

/// Blends two mip levels, so that nothing pops as `blur` changes.
fn elevation_at(field: Heightfield, heights: texture_2d<f32>, at: vec2f, blur: f32) -> Elevation {
    let fade = edge_fade(field, at);
    let exact_level = level_for(field, blur);
    var height = 0.0;
    var gradient = vec2f(0.0);
    // A software driver would run the body once more if the test came first.
    for (var level = floor(exact_level); ; level += 1.0) {
        let spline = spline_at(field, heights, fade.nearest, u32(level));
        let weight = 1.0 - abs(level - exact_level);
        height += weight * (spline.height - field.lowest);
        gradient += weight * spline.gradient;
        if level >= exact_level || fade.weight <= 0.0 {
            break;
        }
    }
    let within = select(vec2f(0.0), gradient, at == fade.nearest);
    return Elevation(field.lowest + height * fade.weight, within * fade.weight + height * fade.gradient);
}

/// A place on one mip level, moved into the grid's own copy.
struct GridPosition {
    corner: vec2i,          // The grid point before it.
    offset: vec2f,          // From there, in cells.
    cells_per_metre: vec2f, // Negative in a mirrored copy.
    points: vec2i,          // The level's columns and rows.
}

fn grid_position(field: Heightfield, at: vec2f, level: u32) -> GridPosition {
    let tiles = bool(field.tiles);
    let points = field.grid >> vec2u(level);
    // A grid that tiles has one more cell, which joins its last point to the next copy's first.
    let cells = vec2f(points) - f32(!tiles);
    let cells_per_metre = cells / ((vec2f(field.grid) - f32(!tiles)) * field.cell);
    let unwrapped = (at + 0.5 * field_extent(field)) * cells_per_metre;
    let tiled = unwrapped - cells * floor(unwrapped / cells);
    let mirrored = unwrapped - 2.0 * cells * round(0.5 * unwrapped / cells);
    let wrapped = select(mirrored, tiled, tiles);
    let corner = min(floor(abs(wrapped)), cells - 1.0);
    let direction = select(vec2f(1.0), vec2f(-1.0), mirrored < vec2f(0.0));
    let signed_scale = cells_per_metre * select(direction, vec2f(1.0), tiles);
    return GridPosition(vec2i(corner), abs(wrapped) - corner, signed_scale, vec2i(points));
}

/// The column and row that are `steps` past a position's corner, which may be across an edge.
fn neighbour(field: Heightfield, position: GridPosition, steps: i32) -> vec2i {
    let index = position.corner + steps;
    let last = position.points - 1;
    let tiled = index + position.points * (vec2i(index < vec2i(0)) - vec2i(index > last));
    return select(last - abs(last - abs(index)), tiled, bool(field.tiles));
}

/// Where a level starts in the texture of heights. The coarser ones lie side by side below the finest.
fn level_origin(field: Heightfield, level: u32) -> vec2i {
    let left = field.grid.x - (field.grid.x >> (max(level, 1u) - 1u));
    return vec2i(vec2u(left, field.grid.y * min(level, 1u)));
}

/// A cubic B-spline through the grid. Even its curvature is continuous, so no facet shows.
fn spline_at(field: Heightfield, heights: texture_2d<f32>, at: vec2f, level: u32) -> Elevation {
    let position = grid_position(field, at, level);
    let origin = level_origin(field, level);
    let a = origin + neighbour(field, position, -1);
    let b = origin + position.corner;
    let c = origin + neighbour(field, position, 1);
    let d = origin + neighbour(field, position, 2);
    let columns = vec4i(a.x, b.x, c.x, d.x);
    let rows = mat4x4f(
        height_row(heights, columns, a.y), height_row(heights, columns, b.y),
        height_row(heights, columns, c.y), height_row(heights, columns, d.y),
    );
    let along_x = rows * spline_weights(position.offset.y);
    let along_z = spline_weights(position.offset.x) * rows;
    let slopes = vec2f(dot(along_x, spline_slopes(position.offset.x)), dot(along_z, spline_slopes(position.offset.y)));
    return Elevation(dot(along_x, spline_weights(position.offset.x)), slopes * position.cells_per_metre);
}

fn height_row(heights: texture_2d<f32>, columns: vec4i, row: i32) -> vec4f {
    return vec4f(
        textureLoad(heights, vec2i(columns.x, row), 0).x,
        textureLoad(heights, vec2i(columns.y, row), 0).x,
        textureLoad(heights, vec2i(columns.z, row), 0).x,
        textureLoad(heights, vec2i(columns.w, row), 0).x,
    );
}

/// The weights of four neighbours, at `t` between the middle two.
fn spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

/// The derivatives of those weights.
fn spline_slopes(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(-s * s, t * (3.0 * t - 4.0), -s * (3.0 * s - 4.0), t * t) / 2.0;
}
