// The values that are looked up by an index: the stops of gradients and curves, and the colours of models.

/// As in src/compile/values/table.rs.
const DUNELAB_TABLE_WIDTH = 256u;

@group(1) @binding(2) var dunelab_table: texture_2d<f32>;

fn dunelab_table_row(index: u32) -> vec4f {
    return textureLoad(dunelab_table, vec2u(index % DUNELAB_TABLE_WIDTH, index / DUNELAB_TABLE_WIDTH), 0);
}
