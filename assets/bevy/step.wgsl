
@group(0) @binding(7) var dunelab_next_grids: texture_storage_2d_array<rgba32float, write>;
@group(0) @binding(8) var<uniform> dunelab_step_index: u32;

@compute @workgroup_size(8, 8)
fn dunelab_take_step(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < textureDimensions(dunelab_next_grids)) {
        textureStore(dunelab_next_grids, id.xy, id.z, dunelab_step_cell(dunelab_step_index, id.z, id.xy));
    }
}
