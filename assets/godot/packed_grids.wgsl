
// A viewport cannot hold 32-bit floats. So each cell of a grid is two by two texels, each with the bits of one number.

fn dunelab_load_cell(grid: texture_2d<f32>, cell: vec2i, level: i32) -> vec4f {
    let corner = 2 * cell;
    return bitcast<vec4f>(vec4u(
        pack4x8unorm(textureLoad(grid, corner, level)), pack4x8unorm(textureLoad(grid, corner + vec2i(1, 0), level)),
        pack4x8unorm(textureLoad(grid, corner + vec2i(0, 1), level)), pack4x8unorm(textureLoad(grid, corner + 1, level)),
    ));
}
