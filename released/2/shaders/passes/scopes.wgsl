// Measures a picture, so that only a few numbers are read back, and draws the overlay that marks it.
// `source` is the light before any post node.

#include "../lib/screen.wgsl"
#include "../lib/srgb.wgsl"

const BINS = 128u;
/// The ends of the light's histogram, as powers of two.
const STOPS = vec2f(-6.0, 4.0);
const BANDS = 8u;
const WORKGROUPS = 256u;
const THREADS = 64u;
/// Passes store infinity as `BRIGHTEST`, and blending samples may lower that a little.
const NEARLY_INFINITE = 60000.0;

/// A pixel is stored as the complement of its index. So 0 means none, and the greatest is the first.
struct NonFinitePixels {
    count: atomic<u32>,
    nan_count: atomic<u32>,
    first_nan: atomic<u32>,
    first_in_band: array<atomic<u32>, BANDS>,
}

/// src/gpu/measurements.rs reads this.
struct Measurements {
    non_finite: NonFinitePixels,
    over_white: atomic<u32>,
    // Red, green and blue of the light, then of the displayed picture.
    histograms: array<atomic<u32>, 6u * BINS>,
}

struct Overlay {
    shows_false_color: u32,
    marks_non_finite: u32,
}

@group(0) @binding(0) var<uniform> overlay_options: Overlay;
/// The picture after its post nodes. For the histograms, as it is displayed.
@group(0) @binding(2) var finished: texture_2d<f32>;
@group(0) @binding(13) var<storage, read_write> measurements: Measurements;
var<workgroup> partial_histograms: array<atomic<u32>, 6u * BINS>;

/// Without its sign, a float's bits are in the order of its size, and NaN's are above infinity's.
/// A comparison of floats would not do, since compilers may assume that there is no NaN.
fn largest_bits(light: vec3f) -> u32 {
    let bits = bitcast<vec3u>(light) & vec3u(0x7FFFFFFFu);
    return max(bits.x, max(bits.y, bits.z));
}

fn is_non_finite(light: vec3f) -> bool {
    let threshold: f32 = NEARLY_INFINITE;
    return largest_bits(light) >= bitcast<u32>(threshold);
}

/// The brightest channel, which bloom's threshold also uses.
fn peak(light: vec3f) -> f32 {
    return max(max(light.r, light.g), max(light.b, 0.0));
}

/// The first of a workgroup's rows, and the one after its last.
fn rows_of(workgroup_index: u32) -> vec2u {
    return vec2u(workgroup_index, workgroup_index + 1u) * textureDimensions(source).y / WORKGROUPS;
}

@compute @workgroup_size(THREADS)
fn find_non_finite(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let width = textureDimensions(source).x;
    let rows = rows_of(group.x);
    var counts = vec2u(0u);
    var firsts = vec2u(0u);
    for (var y = rows.x; y < rows.y; y++) {
        for (var x = thread; x < width; x += THREADS) {
            let light = textureLoad(source, vec2u(x, y), 0).rgb;
            let found = vec2u(vec2(is_non_finite(light), largest_bits(light) > 0x7F800000u));
            counts += found;
            firsts = max(firsts, found * ~(y * width + x));
        }
    }
    if counts.x > 0u {
        atomicAdd(&measurements.non_finite.count, counts.x);
        atomicAdd(&measurements.non_finite.nan_count, counts.y);
        atomicMax(&measurements.non_finite.first_in_band[group.x * BANDS / WORKGROUPS], firsts.x);
        atomicMax(&measurements.non_finite.first_nan, firsts.y);
    }
}

fn count_in_histograms(first_histogram: u32, fractions: vec3f) {
    let bins = min(vec3u(saturate(fractions) * f32(BINS)), vec3u(BINS - 1u));
    for (var channel = 0u; channel < 3u; channel++) {
        atomicAdd(&partial_histograms[(first_histogram + channel) * BINS + bins[channel]], 1u);
    }
}

@compute @workgroup_size(THREADS)
fn count_histograms(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let rows = rows_of(group.x);
    var over_white = 0u;
    for (var y = rows.x; y < rows.y; y++) {
        for (var x = thread; x < textureDimensions(source).x; x += THREADS) {
            let light = finite(textureLoad(source, vec2u(x, y), 0).rgb);
            count_in_histograms(0u, (log2(max(light, vec3f(1e-9))) - STOPS.x) / (STOPS.y - STOPS.x));
            count_in_histograms(3u, textureLoad(finished, vec2u(x, y), 0).rgb * 255.01 / 256.0);
            over_white += u32(peak(light) > 1.0);
        }
    }
    atomicAdd(&measurements.over_white, over_white);
    workgroupBarrier();
    for (var bin = thread; bin < 6u * BINS; bin += THREADS) {
        atomicAdd(&measurements.histograms[bin], atomicLoad(&partial_histograms[bin]));
    }
}

/// Grey up to 1, then yellow, orange above 2 and red above 4. The legend in the window has the same colours.
fn false_color(light: vec3f) -> vec3f {
    let brightest = peak(finite(light));
    var color = to_srgb(vec3f(0.3 * brightest));
    color = select(color, vec3f(255.0, 221.0, 51.0) / 255.0, brightest > 1.0);
    color = select(color, vec3f(255.0, 128.0, 26.0) / 255.0, brightest > 2.0);
    return select(color, vec3f(230.0, 30.0, 40.0) / 255.0, brightest > 4.0);
}

const MAGENTA = vec4f(1.0, 0.0, 1.0, 1.0);

/// Marks are three pixels wide, so that a single one can be seen.
fn is_marked(at: vec2i) -> bool {
    var found = false;
    for (var index = 0; index < 9; index++) {
        let near = clamp(at + vec2i(index % 3, index / 3) - 1, vec2i(0), vec2i(textureDimensions(source)) - 1);
        found |= is_non_finite(textureLoad(source, near, 0).rgb) || is_non_finite(textureLoad(finished, near, 0).rgb);
    }
    return found;
}

/// False colour, and magenta on NaN and infinity.
@fragment
fn overlay(pixel: Pixel) -> @location(0) vec4f {
    let at = vec2i(pixel.at.xy);
    let unmarked = vec4f(false_color(textureLoad(source, at, 0).rgb), 1.0) * f32(overlay_options.shows_false_color);
    return select(unmarked, MAGENTA, is_marked(at) && bool(overlay_options.marks_non_finite));
}

/// Magenta on a preview, which is too small for wider marks.
@fragment
fn mark(pixel: Pixel) -> @location(0) vec4f {
    let at = vec2i(pixel.at.xy);
    if !is_non_finite(textureLoad(source, at, 0).rgb) && !is_non_finite(textureLoad(finished, at, 0).rgb) {
        discard;
    }
    return MAGENTA;
}
