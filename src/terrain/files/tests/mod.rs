mod formats;
mod real_land;

use super::*;
use crate::testing::TempDir;

/// The node's defaults, except that `height` is 1.
const SCALING: Scaling = Scaling {
    size: 400.0,
    height: 1.0,
    is_size_set: false,
    is_height_set: false,
    normalize: false,
    floats: Floats::Auto,
};
const DEFAULTS: ReadOptions = with_scaling(SCALING);

const fn with_scaling(scaling: Scaling) -> ReadOptions {
    ReadOptions { raw_layout: RawLayout { is_big_endian: false, bytes: None, columns: None }, encoding: None, scaling }
}

fn read_bytes(name: &str, bytes: impl AsRef<[u8]>, options: ReadOptions) -> Result<(Heightfield, Vec<String>), String> {
    let folder = TempDir::new();
    folder.write(name, bytes);
    read(&folder.stamp(name), options)
}
