// Shows the local variables of one node. `apply_node` is generated, and ends with a call of that node. The node's
// file has been given calls of the `dunelab_` functions below, which keep a record for each of its statements.

#include "post.wgsl"

/// A record is a count of runs, the time of its first NaN or infinity, that of its last run, and then the bits of its last value.
var<private> dunelab_records: array<u32, DUNELAB_RECORD_WORDS>;
var<private> dunelab_clock: u32;

fn dunelab_clear_records() {
    dunelab_records = array<u32, DUNELAB_RECORD_WORDS>();
}

fn dunelab_count(record: u32) {
    dunelab_records[record]++;
    dunelab_clock++;
    dunelab_records[record + 2u] = dunelab_clock;
}

fn dunelab_store_u32(record: u32, part: u32, value: u32) {
    dunelab_records[record + 3u + part] = value;
}

fn dunelab_store_i32(record: u32, part: u32, value: i32) {
    dunelab_store_u32(record, part, bitcast<u32>(value));
}

fn dunelab_store_bool(record: u32, part: u32, value: bool) {
    dunelab_store_u32(record, part, u32(value));
}

fn dunelab_store_f32(record: u32, part: u32, value: f32) {
    let bits = bitcast<u32>(value);
    dunelab_store_u32(record, part, bits);
    let is_first = (bits & 0x7F800000u) == 0x7F800000u && dunelab_records[record + 1u] == 0u;
    dunelab_records[record + 1u] = select(dunelab_records[record + 1u], dunelab_clock, is_first);
}

struct ShownLocal {
    record: u32,
    width: u32,
    scalars: u32, // Two bits for each channel: 0 for a float, 1 for a signed integer, and more for an unsigned one.
    shows_sky: u32,
}

@group(0) @binding(10) var<uniform> shown_local: ShownLocal;

/// A scalar is grey. Where the local was never set, alpha is 0.
fn local_color(is_shown: bool) -> vec4f {
    var color = vec3f(0.0);
    for (var channel = 0u; channel < 3u; channel++) {
        let part = select(channel, 0u, shown_local.width == 1u);
        if part < shown_local.width {
            let bits = dunelab_records[shown_local.record + 3u + part];
            let scalar = (shown_local.scalars >> (2u * part)) & 3u;
            let integer = select(f32(bits), f32(bitcast<i32>(bits)), scalar == 1u);
            color[channel] = select(integer, bitcast<f32>(bits), scalar == 0u);
        }
    }
    return select(vec4f(0.0), vec4f(storable(color), 1.0), is_shown && dunelab_records[shown_local.record] > 0u);
}

@fragment
fn paint_surface_local(pixel: Pixel) -> @location(0) vec4f {
    let geometry = textureLoad(geometry_buffer, vec2u(pixel.at.xy), 0);
    _ = apply_node(surface_at(pixel.at.xy, geometry), vec3f(0.0));
    return local_color(is_ground(geometry) || bool(shown_local.shows_sky)) * frame.weight;
}

@fragment
fn paint_post_local(pixel: Pixel) -> @location(0) vec4f {
    _ = apply_node(surface_behind(pixel.uv * frame.size), load_pixel(source, pixel.uv));
    return local_color(true);
}

/// As `TAPS_PER_ROW` in `preview.wgsl`.
const TEXELS_PER_ROW = 256u;

/// Writes all records at one pixel of the picture. A texel holds two words, each as two halves that floats keep exactly.
@fragment
fn probe_locals(pixel: Pixel) -> @location(0) vec4f {
    let point = surface_behind(frame.tile_origin + frame.probe);
    _ = apply_node(point, load_pixel(source, point.screen));
    let first = min(2u * (u32(pixel.at.y) * TEXELS_PER_ROW + u32(pixel.at.x)), DUNELAB_RECORD_WORDS - 2u);
    let words = vec2u(dunelab_records[first], dunelab_records[first + 1u]);
    return vec4f((words.xxyy >> vec4u(0u, 16u, 0u, 16u)) & vec4u(0xFFFFu));
}
