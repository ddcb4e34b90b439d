#include "../lib/image.wgsl"

const WAVELENGTHS = 7u;

/// The coloured fringes of a simple lens, which grow toward the picture's edges.
/// @category Image
/// @alias dispersion
fn chromatic_aberration(
    image: WholeImage,
    strength: f32, // = 0.004 [0, 0.03] From red to blue at the top edge, as a share of the picture's height.
) -> Image {
    var sum = vec3f(0.0);
    var total = vec3f(0.0);
    for (var index = 0u; index < WAVELENGTHS; index++) {
        // From red at -1 through green to blue at 1.
        let wavelength = 2.0 * f32(index) / f32(WAVELENGTHS - 1u) - 1.0;
        let weight = saturate(vec3f(-wavelength, 1.0 - abs(wavelength), wavelength));
        sum += weight * image_at(image, surface.screen + (surface.screen - 0.5) * strength * wavelength);
        total += weight;
    }
    return sum / total;
}
