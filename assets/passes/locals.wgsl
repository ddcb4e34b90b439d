// Shows the local variables of one node. `apply_node` is generated, and ends with a call of that node. Each statement
// of the node's file is followed by a call of `dunelab_record`.
//
// A pixel keeps only the one slot that it was asked for. An array of all slots would take a software driver
// minutes to compile.

#include "../passes/post.wgsl"

/// What a pixel keeps of one slot. Its times count the calls of `dunelab_record`.
struct DunelabRecord {
    bits: vec4u, // The last value.
    count: u32,
    first_non_finite_time: u32,
    last_time: u32,
}

var<private> dunelab_wanted_slot: u32;
var<private> dunelab_kept: DunelabRecord;
var<private> dunelab_clock: u32;

fn dunelab_clear_record() {
    dunelab_kept = DunelabRecord();
}

/// `float_mask` has all bits set for each part that is a float.
fn dunelab_record(slot: u32, bits: vec4u, float_mask: vec4u) {
    dunelab_clock++;
    let is_wanted = slot == dunelab_wanted_slot;
    let is_non_finite = any((bits & float_mask & vec4u(0x7F800000u)) == vec4u(0x7F800000u));
    let is_first = is_wanted & is_non_finite & (dunelab_kept.first_non_finite_time == 0u);
    dunelab_kept.bits = select(dunelab_kept.bits, bits, is_wanted);
    dunelab_kept.count += u32(is_wanted);
    dunelab_kept.first_non_finite_time = select(dunelab_kept.first_non_finite_time, dunelab_clock, is_first);
    dunelab_kept.last_time = select(dunelab_kept.last_time, dunelab_clock, is_wanted);
}

struct ShownLocal {
    slot: u32,
    width: u32,
    scalars: u32, // Two bits for each channel: 0 for a float, 1 for a signed integer, and more for an unsigned one.
    shows_sky: u32,
}

/// Bound after the uniforms that the nodes can branch on, for the reason in src/wgsl/transforms/stored_values.rs.
@group(0) @binding(30) var<uniform> shown_local: ShownLocal;

/// A scalar is grey. Where the local was never set, alpha is 0.
fn local_color(is_shown: bool) -> vec4f {
    let bits = dunelab_kept.bits.xyz;
    let scalars = (vec3u(shown_local.scalars) >> vec3u(0u, 2u, 4u)) & vec3u(3u);
    let integers = select(vec3f(bits), vec3f(bitcast<vec3i>(bits)), scalars == vec3u(1u));
    let parts = select(integers, bitcast<vec3f>(bits), scalars == vec3u(0u));
    let color = select(parts, parts.xxx, shown_local.width == 1u);
    return select(vec4f(0.0), vec4f(storable(color), 1.0), is_shown && dunelab_kept.count > 0u);
}

@fragment
fn paint_surface_local(pixel: Pixel) -> @location(0) vec4f {
    dunelab_wanted_slot = shown_local.slot;
    let geometry = textureLoad(geometry_buffer, vec2u(pixel.at.xy), 0);
    _ = apply_node(surface_at(pixel.at.xy, geometry), vec3f(0.0));
    return local_color(is_ground(geometry) || bool(shown_local.shows_sky)) * frame.weight;
}

@fragment
fn paint_post_local(pixel: Pixel) -> @location(0) vec4f {
    dunelab_wanted_slot = shown_local.slot;
    _ = apply_node(surface_behind(pixel.uv * frame.size), load_pixel(source, pixel.uv));
    return local_color(true);
}

/// As in src/compile/passes/mod.rs.
const TEXELS_PER_ROW = 256u;

/// Writes every slot at one pixel of the picture, each to two texels: its bits, and then its count and times.
@fragment
fn probe_locals(pixel: Pixel) -> @location(0) vec4u {
    let texel = u32(pixel.at.y) * TEXELS_PER_ROW + u32(pixel.at.x);
    dunelab_wanted_slot = texel / 2u;
    let point = surface_behind(frame.tile_origin + frame.probe);
    _ = apply_node(point, load_pixel(source, point.screen));
    let kept = dunelab_kept;
    return select(kept.bits, vec4u(kept.count, kept.first_non_finite_time, kept.last_time, 0u), texel % 2u == 1u);
}
