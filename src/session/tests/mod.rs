mod backends;
mod groups;
mod live_edits;
mod mutated_files;
mod properties;
mod reload;
mod saving;
mod state;
mod upgrades;
mod variants;

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use crate::evaluate::Evaluator;
use crate::session::{Document, Project};
use crate::testing::{TempDir, graph_text, wire};

/// A project on disk, which is open and watched.
struct Lab {
    folder: TempDir,
    document: Document,
    evaluator: Evaluator,
}

impl Lab {
    fn open(file: PathBuf, folder: TempDir) -> Self {
        Self { folder, document: open_watched(file), evaluator: Evaluator::new(None) }
    }
}

fn open_watched(file: PathBuf) -> Document {
    let mut document = Document::open(Project::at_file(file));
    document.watch(Arc::new(|| ()));
    document
}

/// The text of a graph in which `node` is the scene's surface.
fn surface_graph(id: &str, node: Json) -> String {
    graph_text(json!({ id: node, "scene": { "type": "scene", "inputs": { "surface": wire(id) } } }), "scene")
}
