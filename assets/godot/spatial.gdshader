shader_type spatial;
#ifdef MODEL
render_mode world_vertex_coords, ambient_light_disabled, specular_disabled, cull_disabled;
#else
render_mode world_vertex_coords, ambient_light_disabled, specular_disabled;
#endif

// LOOK
#ifdef MODEL
uniform sampler2D dunelab_base_color : source_color, hint_default_white, filter_linear_mipmap, repeat_enable;
#endif
#ifdef LIFTED
/** Whether the scene's `lift` moves this mesh. */
uniform bool dunelab_lift = true;
#endif
#ifndef OWN_SHADOWS
/** The look has no `sun_shadow`, so it is multiplied by this in shadow. */
uniform vec3 dunelab_shadow_color : source_color = vec3(0.76, 0.7, 0.74);
#endif
/** Omni and spot lights light this plain colour, and not the look. */
uniform vec3 dunelab_lamp_albedo : source_color = vec3(0.8, 0.8, 0.8);

#ifdef DETAILED
/** The X and Z of the middle of the fine mesh, and half its size. */
uniform vec3 dunelab_detail_area;
#endif

varying vec3 dunelab_position;
varying float dunelab_above_ground;
varying vec3 dunelab_normal;
varying vec3 dunelab_material_color;
varying float dunelab_pixel;

void vertex() {
#ifdef DETAILED
	// The fine mesh, whose vertices are a transparent magenta, lies on the terrain. Below it the terrain sinks out of sight.
	vec4 dunelab_below = dunelab_terrain_at(VERTEX.xz);
	vec2 dunelab_to_edge = dunelab_detail_area.z - abs(VERTEX.xz - dunelab_detail_area.xy);
	if (COLOR == vec4(1.0, 0.0, 1.0, 0.0)) {
		VERTEX.y = dunelab_below.x;
		NORMAL = dunelab_below.yzw;
	} else if (min(dunelab_to_edge.x, dunelab_to_edge.y) > dunelab_terrain_cell && abs(VERTEX.y - dunelab_below.x) < 0.01) {
		VERTEX.y -= 4.0;
	}
#endif
#ifdef LIFTED
	if (dunelab_lift) {
		VERTEX.y += dunelab_vertex_lift(VERTEX, normalize(NORMAL), MAIN_CAM_INV_VIEW_MATRIX[3].xyz, TIME);
	}
#endif
	dunelab_position = VERTEX;
#ifdef MODEL
	dunelab_above_ground = max(VERTEX.y - MODEL_MATRIX[3].y, 0.0);
#else
	dunelab_above_ground = -1.0;
#endif
}

void fragment() {
	float dunelab_width = 2.0 * (PROJECTION_MATRIX * vec4(VERTEX, 1.0)).w / (abs(PROJECTION_MATRIX[1][1]) * VIEWPORT_SIZE.y);
	vec3 dunelab_facing = normalize((INV_VIEW_MATRIX * vec4(NORMAL, 0.0)).xyz);
#ifdef LIFTED
	if (dunelab_lift) {
		dunelab_facing = dunelab_lifted_normal(dunelab_position, dunelab_facing, CAMERA_POSITION_WORLD, dunelab_width, TIME);
	}
#endif
	dunelab_pixel = dunelab_width;
	dunelab_normal = dunelab_facing;
#ifdef MODEL
	// The vertex colour is sRGB. Its alpha is 1 where nothing is cut out, and otherwise scales the texture's.
	vec4 dunelab_texel = texture(dunelab_base_color, UV);
	bool dunelab_is_cut = COLOR.a < 0.998;
	if (dunelab_is_cut && 7.97 * COLOR.a * dunelab_texel.a < 0.5) {
		discard;
	}
	float dunelab_coverage = dunelab_is_cut ? dunelab_texel.a : 1.0;
	dunelab_material_color = dunelab_from_srgb(COLOR.rgb) * dunelab_source_color(dunelab_texel.rgb) / dunelab_coverage;
#else
	dunelab_material_color = vec3(1.0);
#endif
	ALBEDO = vec3(1.0);
}

// Only here does Godot tell a light's direction and its shadow, so the whole look is computed here, for a sun.
void light() {
	vec3 dunelab_light = normalize((INV_VIEW_MATRIX * vec4(LIGHT, 0.0)).xyz);
	vec3 dunelab_lit;
	if (LIGHT_IS_DIRECTIONAL) {
		dunelab_lit = dunelab_surface_color(
			dunelab_position, dunelab_normal, INV_VIEW_MATRIX[3].xyz, dunelab_light, dunelab_pixel, VIEWPORT_SIZE.y, TIME,
			ATTENUATION, SCREEN_UV, UV, dunelab_material_color, dunelab_above_ground);
#ifndef OWN_SHADOWS
		dunelab_lit *= mix(dunelab_source_color(dunelab_shadow_color), vec3(1.0), ATTENUATION);
#endif
	} else {
		float dunelab_reach = ATTENUATION * max(dot(dunelab_normal, dunelab_light), 0.0);
		dunelab_lit = dunelab_source_color(dunelab_lamp_albedo) * dunelab_material_color * dunelab_reach;
	}
	DIFFUSE_LIGHT += max(dunelab_lit, vec3(0.0)) * LIGHT_COLOR / PI;
}
