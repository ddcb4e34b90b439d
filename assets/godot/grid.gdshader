shader_type canvas_item;
render_mode unshaded, blend_disabled;

// LOOK
uniform uint dunelab_step_index;
uniform uint dunelab_grid_index;

// Each cell is two by two texels, and each of those holds the bits of one of its numbers.
void fragment() {
	vec2 dunelab_exact = 2.0 * UV * (float(dunelab_step_cells) + vec2(0.0, 1.0));
	uvec2 dunelab_texel = uvec2(uint(dunelab_exact.x), uint(dunelab_exact.y));
	vec4 dunelab_cell = dunelab_step_cell(dunelab_step_index, dunelab_grid_index, dunelab_texel / 2u);
	vec2 dunelab_pair = dunelab_texel.y % 2u == 0u ? dunelab_cell.xy : dunelab_cell.zw;
	COLOR = unpackUnorm4x8(floatBitsToUint(dunelab_texel.x % 2u == 0u ? dunelab_pair.x : dunelab_pair.y));
}
