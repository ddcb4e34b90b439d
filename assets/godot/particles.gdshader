shader_type particles;
render_mode disable_force, disable_velocity, keep_data;

// LOOK
void start() {
	USERDATA1 = vec4(0.0);
	USERDATA2 = vec4(0.0);
	USERDATA3 = vec4(0.0);
	USERDATA4 = vec4(0.0);
	USERDATA5 = vec4(0.0);
}

// sprite.gdshader draws what this leaves in the transform, the colour and the custom data.
void process() {
	mat4 dunelab_kept = mat4(USERDATA1, USERDATA2, USERDATA3, USERDATA4);
	vec4 dunelab_extra = USERDATA5;
	mat4 dunelab_drawn = dunelab_step_particle(INDEX, dunelab_kept, dunelab_extra);
	USERDATA1 = dunelab_kept[0];
	USERDATA2 = dunelab_kept[1];
	USERDATA3 = dunelab_kept[2];
	USERDATA4 = dunelab_kept[3];
	USERDATA5 = dunelab_extra;
	TRANSFORM = mat4(1.0);
	TRANSFORM[3].xyz = dunelab_drawn[0].xyz;
	COLOR = dunelab_drawn[1];
	CUSTOM = vec4(dunelab_drawn[2].xyz, dunelab_drawn[0].w);
}
