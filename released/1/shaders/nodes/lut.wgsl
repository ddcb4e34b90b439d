#include "../lib/srgb.wgsl"
#include "../lib/textures.wgsl"

/// Grades the picture with a colour table from a `.cube` file. Most belong after `tonemap`.
/// @category Image
fn lut(
    image: Image,
    path: Lut,   // A 3D or 1D table.
    space: u32,  // = srgb {srgb, linear} How the table's colours are encoded, going in and coming out.
    amount: f32, // = 1 [0, 1]
) -> Image {
    if space == 1u {
        return mix(image, look_up(path, image), amount);
    }
    return mix(image, from_srgb(look_up(path, to_srgb(image))), amount);
}
