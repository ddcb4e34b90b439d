
/// On a model, and on ground that is steeper than 60°, patterns are projected from the side that the point faces.
fn dunelab_map_patterns(normal: vec3f, uv: vec2f, pixel: f32, base_color: vec3f, above_ground: f32) {
    let is_level = abs(normal.y) > 0.5;
    let side = select(vec3f(1.0), vec3f(-1.0), normal < vec3f(0.0));
    let along_wall = select(vec3f(side.z, 0.0, 0.0), vec3f(0.0, 0.0, -side.x), abs(normal.x) > abs(normal.z));
    model_surface.index = u32(above_ground >= 0.0 || normal.y < 0.5);
    model_surface.uv = uv;
    model_surface.uv_footprint = pixel;
    model_surface.base_color = base_color;
    model_surface.above_ground = max(above_ground, 0.0);
    model_surface.right = select(along_wall, vec3f(1.0, 0.0, 0.0), is_level);
    model_surface.down = select(vec3f(0.0, -1.0, 0.0), vec3f(0.0, 0.0, side.y), is_level);
}
