/** The height and the normal of each vertex of the terrain's mesh. */
uniform highp sampler2D dunelab_terrain : hint_default_transparent, filter_nearest;
uniform float dunelab_terrain_cell = 1.0;

// The height and the normal of the terrain's mesh at an X and a Z, interpolated on its own triangles.
vec4 dunelab_terrain_at(vec2 dunelab_at) {
	ivec2 dunelab_last = textureSize(dunelab_terrain, 0) - 1;
	vec2 dunelab_extent = vec2(float(dunelab_last.x), float(dunelab_last.y));
	vec2 dunelab_exact = clamp(dunelab_at / dunelab_terrain_cell + 0.5 * dunelab_extent, vec2(0.0), dunelab_extent - 1e-3);
	ivec2 dunelab_corner = ivec2(int(dunelab_exact.x), int(dunelab_exact.y));
	vec2 dunelab_within = fract(dunelab_exact);
	ivec2 dunelab_side = dunelab_within.x > dunelab_within.y ? ivec2(1, 0) : ivec2(0, 1);
	float dunelab_far = max(dunelab_within.x, dunelab_within.y);
	float dunelab_near = min(dunelab_within.x, dunelab_within.y);
	return texelFetch(dunelab_terrain, dunelab_corner, 0) * (1.0 - dunelab_far)
		+ texelFetch(dunelab_terrain, dunelab_corner + dunelab_side, 0) * (dunelab_far - dunelab_near)
		+ texelFetch(dunelab_terrain, dunelab_corner + 1, 0) * dunelab_near;
}
