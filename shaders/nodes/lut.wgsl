#include "../lib/srgb.wgsl"
#include "../lib/textures.wgsl"

/// Grades the picture with a colour table. Most tables belong after `tonemap`.
/// @category Image
/// @alias color lookup
fn lut(
    image: Image,
    path: Lut,   // A .cube or .3dl file, or a Hald or strip picture.
    space: u32,  // = srgb {srgb, linear} How the table's colours are encoded, going in and coming out.
    amount: f32, // = 1 [0, 1]
) -> Image {
    if space == 1u {
        return mix(image, look_up(path, image), amount);
    }
    return mix(image, from_srgb(look_up(path, to_srgb(image))), amount);
}
