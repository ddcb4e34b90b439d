// A function that takes an Image and returns one is a post node. Wire it after the scene.

/// Darkens every few rows of the picture.
/// @category Custom
fn new_node(
    image: Image,
    lines: f32,    // = 120 [10, 500] From the top to the bottom.
    strength: f32, // = 0.3 [0, 1]
) -> Image {
    let wave = 0.5 + 0.5 * sin(6.2832 * lines * surface.screen.y);
    return image * (1.0 - strength * wave);
}
