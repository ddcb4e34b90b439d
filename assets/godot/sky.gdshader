shader_type sky;

// LOOK
void sky() {
	vec3 dunelab_light = LIGHT0_ENABLED ? LIGHT0_DIRECTION : vec3(0.0, 1.0, 0.0);
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	// Here SCREEN_UV is in pixels, and the picture's size is not known.
	vec2 dunelab_screen = vec2(0.5);
#else
	vec2 dunelab_screen = SCREEN_UV;
#endif
	vec3 dunelab_lit = dunelab_sky_color(EYEDIR, POSITION, dunelab_light, length(dFdy(EYEDIR)), 720.0, TIME, dunelab_screen);
	dunelab_lit = max(dunelab_lit, vec3(0.0));
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	COLOR = mix(1.055 * pow(dunelab_lit, vec3(1.0 / 2.4)) - 0.055, 12.92 * dunelab_lit, lessThan(dunelab_lit, vec3(0.0031308)));
#else
	COLOR = dunelab_lit;
#endif
}
