#include "../lib/image.wgsl"

const NEIGHBOURS = 8u;

/// Blurs what is nearer or further than the focus, as a lens does.
/// @category Image
/// @alias dof, defocus, bokeh
fn depth_of_field(
    image: WholeImage,
    focus: f32,     // = 20 [0.5, 1000] Metres from the eye to what is sharp.
    far_blur: f32,  // = 0.008 [0, 0.05] The blur of the horizon, as a share of the picture's height.
    most_blur: f32, // = 0.02 [0, 0.1] The most that anything near is blurred, likewise.
) -> Image {
    let own = blur_width(surface.distance, focus, far_blur, most_blur);
    // Blurred ground in front spreads over what is behind it, so that its edge is soft on both sides.
    var spread = 0.0;
    for (var index = 0u; index < NEIGHBOURS; index++) {
        let angle = 2.4 * f32(index);
        let away = 0.5 * most_blur * sqrt((f32(index) + 0.5) / f32(NEIGHBOURS));
        let distance = distance_at(surface.screen + uv_offset(away * vec2f(cos(angle), sin(angle))));
        let width = blur_width(distance, focus, far_blur, most_blur);
        let covers = select(0.0, saturate(2.0 - 2.0 * away / max(width, 1e-6)), distance < surface.distance);
        spread += covers * max(width - own, 0.0);
    }
    return image_blurred(image, surface.screen, own + 2.0 * spread / f32(NEIGHBOURS));
}

/// A thin lens's circle of confusion.
fn blur_width(distance: f32, focus: f32, far_blur: f32, most_blur: f32) -> f32 {
    return min(far_blur * abs(1.0 - focus / max(distance, 1e-3)), max(most_blur, far_blur));
}
