//! The definition of a group: a node type that is implemented by a graph, in a file `NAME.group.json`.

use std::path::PathBuf;
use std::sync::Arc;

use crate::graph::Graph;
use crate::source::Source;

#[derive(Debug)]
pub struct Group {
    /// Its file paths are absolute, since graphs in other folders use the group.
    pub graph: Graph,
    pub source: Arc<Source>,
    /// Relative to the `shaders/` folder.
    pub path: PathBuf,
    /// The number of nodes after all nested groups are inlined.
    pub size: usize,
}
