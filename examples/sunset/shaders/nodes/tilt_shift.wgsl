#include "../lib/image.wgsl"

/// Keeps one band of the picture sharp, so that the land looks like a model.
/// @category Image
fn tilt_shift(
    image: WholeImage,
    band: f32,  // = 0.6 [0, 1] Where it is sharp, from the top.
    width: f32, // = 0.02 [0, 0.05] The blur half a picture away, as a share of its height.
) -> Image {
    return image_blurred(image, surface.screen, width * smoothstep(0.08, 0.5, abs(surface.screen.y - band)));
}
