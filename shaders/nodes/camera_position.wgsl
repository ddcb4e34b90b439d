struct CameraPosition {
    position: vec3f,
    ground: vec2f, // Its X and Z. Wire it into a simulation's `grid_center`, and the grid follows the camera.
}

/// Where the eye is. In a simulation it is the scene's own camera, wherever the viewport looks from.
/// @category Input
/// @alias eye
fn camera_position() -> CameraPosition {
    let eye = surface.position + surface.view * surface.distance;
    return CameraPosition(eye, eye.xz);
}
