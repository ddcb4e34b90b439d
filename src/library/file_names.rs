//! How shader files are named: in diagnostics, and as node types.

use std::path::Path;

/// The prefix of the source name of a file that is built into the program.
pub const BUILT_IN_PREFIX: &str = "<built-in>/";

/// The prefix of the source name of a file that is embedded in a graph.
pub const EMBEDDED_PREFIX: &str = "<embedded>/";

const SHADER_SUFFIXES: [&str; 2] = [".wgsl", ".wesl"];

/// The suffix of a group's file name.
pub const GROUP_SUFFIX: &str = ".group.json";

/// If `name` is the source name of a built-in or embedded file, that file's path in the `shaders/` folder.
pub fn bundled_path(name: &str) -> Option<&str> {
    name.strip_prefix(BUILT_IN_PREFIX).or(name.strip_prefix(EMBEDDED_PREFIX))
}

/// The node type that a file of this name defines, if it is a node file or a group.
pub fn node_name(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    SHADER_SUFFIXES.iter().chain([&GROUP_SUFFIX]).find_map(|suffix| name.strip_suffix(suffix)).map(str::to_owned)
}

pub fn is_shader_file(name: &str) -> bool {
    SHADER_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
}
