vec3 dunelab_from_srgb(vec3 dunelab_encoded) {
	vec3 dunelab_curved = pow((max(dunelab_encoded, vec3(0.0)) + 0.055) / 1.055, vec3(2.4));
	return mix(dunelab_curved, dunelab_encoded / 12.92, lessThan(dunelab_encoded, vec3(0.04045)));
}

// The Compatibility renderer leaves a `source_color` in sRGB, and the others decode it.
vec3 dunelab_source_color(vec3 dunelab_picked) {
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	return dunelab_from_srgb(dunelab_picked);
#else
	return dunelab_picked;
#endif
}
