#include "../lib/image.wgsl"

const NEIGHBOURS = 8u;
const BACKGROUND_SAMPLES = 24u;

/// Blurs what is nearer or further than the focus, as a lens does.
/// @category Image
/// @alias dof, defocus, bokeh
/// @prepass background without_sharp_things
/// @unit m: focus
fn depth_of_field(
    image: WholeImage,
    focus: f32,     // = 20 [0.5, 1000] Metres from the eye to what is sharp.
    far_blur: f32,  // = 0.008 [0, 0.05] The blur of the horizon, as a share of the picture's height.
    most_blur: f32, // = 0.02 [0, 0.1] The most that anything near is blurred, likewise.
    background: WholeImage,
) -> Image {
    let own_distance = edge_distance(1.0, focus);
    let own = blur_width(own_distance, focus, far_blur, most_blur);
    // Blurred ground in front spreads over what is behind it, so that its edge is soft on both sides.
    var spread = 0.0;
    for (var index = 0u; index < NEIGHBOURS; index++) {
        let angle = 2.4 * f32(index);
        let away = 0.5 * most_blur * sqrt((f32(index) + 0.5) / f32(NEIGHBOURS));
        let distance = distance_at(surface.screen + uv_offset(away * vec2f(cos(angle), sin(angle))));
        let width = blur_width(distance, focus, far_blur, most_blur);
        let covers = select(0.0, saturate(2.0 - 2.0 * away / max(width, 1e-6)), distance < own_distance);
        spread += covers * max(width - own, 0.0);
    }
    let width = own + 2.0 * spread / f32(NEIGHBOURS);
    // The background has half the resolution, and lacks whatever is sharper than what lies behind it.
    let is_in_front = background_behind(image, own_distance, focus, far_blur, most_blur).a > 0.0;
    let of_background = smoothstep(1.5, 3.0, own * picture_size().y) * f32(!is_in_front);
    return mix(image_blurred(image, surface.screen, width), image_blurred(background, surface.screen, width), of_background);
}

/// The picture, with the blurred background painted over the edges of sharper things. Their light would else spread
/// into it as a halo.
fn without_sharp_things(image: WholeImage, focus: f32, far_blur: f32, most_blur: f32) -> Image {
    let behind = background_behind(image, edge_distance(1.5, focus), focus, far_blur, most_blur);
    return select(image_at(image, surface.screen), behind.rgb / behind.a, behind.a > 0.0);
}

/// The weighted light of the places that are much further and more blurred than this pixel, and whose blur reaches it.
/// The last number is the sum of the weights.
fn background_behind(image: WholeImage, own_distance: f32, focus: f32, far_blur: f32, most_blur: f32) -> vec4f {
    // The blur of a place ends within this many of its widths.
    const REACH = 1.6;
    let own = blur_width(own_distance, focus, far_blur, most_blur);
    let pixel = 1.0 / picture_size().y;
    var sum = vec4f(0.0);
    for (var index = 0u; index < BACKGROUND_SAMPLES; index++) {
        let direction = vec2f(cos(2.4 * f32(index)), sin(2.4 * f32(index)));
        let away = REACH * far_blur * sqrt((f32(index) + 0.5) / f32(BACKGROUND_SAMPLES));
        let at = surface.screen + uv_offset(away * direction);
        // Its light is read a little further out, past the anti-aliased edge.
        let past_edge = at + uv_offset(2.0 * pixel * direction);
        let distance = min(distance_at(at), distance_at(past_edge));
        let width = blur_width(distance, focus, far_blur, most_blur);
        let counts = distance > 1.05 * own_distance && width > 4.0 * own + pixel && away < REACH * width;
        sum += f32(counts) * vec4f(finite_light(image_at(image, past_edge)), 1.0) / (f32(index) + 1.0);
    }
    return sum;
}

/// The distance of this pixel, or of a nearer and sharper one that is so many pixels away. An anti-aliased edge thus
/// belongs to the sharp thing.
fn edge_distance(pixels: f32, focus: f32) -> f32 {
    var own = distance_at(surface.screen);
    for (var corner = 0; corner < 4; corner++) {
        let other = distance_at(surface.screen + pixels * vec2f(2 * vec2i(corner & 1, corner / 2) - 1) / picture_size());
        own = select(own, other, other < own && abs(1.0 - focus / other) < abs(1.0 - focus / own));
    }
    return own;
}

/// A thin lens's circle of confusion. One that is smaller than a pixel counts as sharp.
fn blur_width(distance: f32, focus: f32, far_blur: f32, most_blur: f32) -> f32 {
    let width = min(far_blur * abs(1.0 - focus / max(distance, 1e-3)), max(most_blur, far_blur));
    return width * smoothstep(0.5, 1.5, width * picture_size().y);
}
