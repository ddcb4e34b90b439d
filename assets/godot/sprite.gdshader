// Draws each particle as a soft disc or streak. Its custom data is the way to its tail, and its size.
shader_type spatial;
render_mode unshaded, skip_vertex_transform, cull_disabled, depth_draw_never, fog_disabled;

// In pixels. A smaller particle is drawn at this radius and fainter, so that it does not flicker.
const float MIN_RADIUS = 0.85;
const float SOFTNESS = 0.45;

varying vec4 place; // Along the streak and across it, and then its length and its soft edge, in radii.

void vertex() {
	vec3 head = MODELVIEW_MATRIX[3].xyz;
	vec2 streak = (VIEW_MATRIX * vec4(INSTANCE_CUSTOM.xyz, 0.0)).xy;
	float pixel = 2.0 * abs(head.z / PROJECTION_MATRIX[1][1]) / VIEWPORT_SIZE.y;
	float true_radius = 0.5 * max(INSTANCE_CUSTOM.w, 0.0);
	float radius = max(true_radius, MIN_RADIUS * pixel);
	float span = length(streak);
	vec2 along = span > 1e-6 ? streak / span : vec2(1.0, 0.0);
	float edge = max(SOFTNESS * radius, MIN_RADIUS * pixel);
	float area = PI * (radius * radius + 0.2 * edge * edge) + 2.0 * radius * span;
	COLOR.a *= true_radius * (PI * true_radius + 2.0 * span) / area;
	COLOR.a *= smoothstep(1.0, 4.0, -head.z / max(INSTANCE_CUSTOM.w, 0.02));
	vec2 corner = sign(VERTEX.xy) * (radius + edge) + vec2(step(0.0, VERTEX.x) * span, 0.0);
	place = vec4(corner, span, edge) / radius;
	VERTEX = head + vec3(corner.x * along + corner.y * vec2(-along.y, along.x), 0.0) * float(COLOR.a > 0.0);
}

void fragment() {
	float away = length(place.xy - vec2(clamp(place.x, 0.0, place.z), 0.0));
	ALPHA = COLOR.a * (1.0 - smoothstep(1.0 - place.w, 1.0 + place.w, away));
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	ALBEDO = 1.055 * pow(max(COLOR.rgb, vec3(0.0031308)), vec3(1.0 / 2.4)) - 0.055;
#else
	ALBEDO = COLOR.rgb;
#endif
}
