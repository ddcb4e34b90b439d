// Draws the depth of a mesh below the ground, as `dunelab_read_contact` reads it.
shader_type spatial;
render_mode unshaded, cull_disabled, world_vertex_coords, fog_disabled;

// LOOK
varying vec3 position;

void vertex() {
	position = VERTEX;
}

void fragment() {
	float depth = max(dunelab_terrain_at(position.xz).x - position.y, 0.0);
	float code = min(round(4096.0 * depth / (depth + 1.0)), 4095.0);
	vec3 levels = (10.0 + mod(floor(code / vec3(256.0, 16.0, 1.0)), 16.0)) / 25.5;
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	ALBEDO = levels;
#else
	ALBEDO = dunelab_from_srgb(levels);
#endif
}
