// What the nodes that are wired into a model's `offset` know about a vertex, besides `surface`. Anywhere else it is zeros.

struct OwnVertex {
    position: vec3f, // Metres along the model's axes. On a walker +X is ahead, +Z is to the right, and the soles are at Y = 0.
    axes: mat3x3f,   // Those axes in the world.
    travelled: f32,  // Metres that its walker has come.
    speed: f32,      // Of its walker, in metres a second. It rises and falls smoothly.
    slide: f32,      // From 0 while that walks to 1 while it slides.
    gradient: vec2f, // Of the ground beneath it.
}

var<private> own_vertex: OwnVertex;
