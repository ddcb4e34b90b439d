#include "../lib/image.wgsl"

/// Blurs the picture. Any width costs the same.
/// @category Image
/// @alias gaussian blur
fn blur(
    image: WholeImage,
    width: f32, // = 0.01 [0, 0.2] As a share of the picture's height.
) -> Image {
    return image_blurred(image, surface.screen, width);
}
