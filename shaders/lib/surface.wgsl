// What every node file may use without including anything.

/// A linear colour, which may exceed 1. It gets a colour picker.
alias Color = vec3f;
/// A vector of length 1.
alias Direction = vec3f;
/// A number, vector or colour: the widest that any of the node's `Any` inputs receives.
alias Any = vec3f;
/// One pixel of a picture. A node that takes one and returns one is a post node.
alias Image = vec3f;
/// All of a picture, for a post node that looks beyond its own pixel. `lib/image.wgsl` reads it.
alias WholeImage = texture_2d<f32>;
/// A picture, a `.cube` table, a terrain and a track. `lib/textures.wgsl` reads the first two,
/// and `lib/ground.wgsl` the others.
alias Texture = texture_2d<f32>;
alias Lut = texture_3d<f32>;
alias Terrain = texture_2d<f32>;
alias Track = texture_2d<f32>;

/// The point being shaded. Y is up and the unit is the metre.
struct Surface {
    position: vec3f,   // In world space.
    normal: Direction, // Away from the ground.
    view: Direction,   // Toward the eye.
    light: Direction,  // Toward the sun.
    distance: f32,     // From the eye.
    footprint: f32,    // The width of ground that the pixel covers, across the line of sight.
    stretch: f32,      // How many times longer the footprint is along the line of sight.
    shadow: f32,       // 1 in the sun, 0 behind a hill.
    time: f32,         // In seconds.
    screen: vec2f,     // From (0, 0) at the picture's top left to (1, 1).
    speck: f32,        // `footprint`, but above 720 lines it stays as wide as it is at 720.
}

var<private> surface: Surface;
