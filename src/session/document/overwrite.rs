//! Refuses to let an output replace a file that the document is made from.

use std::path::Path;

use super::Document;
use crate::diagnostic::Diagnostic;
use crate::source::is_same_file;

impl Document {
    /// For an output that is not this graph.
    pub fn check_overwrite(&self, output: &Path) -> Result<(), Diagnostic> {
        if self.is_graph_file(output) {
            Err(overwrite_error(output, "it is the graph itself"))
        } else {
            self.check_overwrite_of_sources(output)
        }
    }

    /// For an output that may replace the graph's own file.
    pub fn check_overwrite_of_sources(&self, output: &Path) -> Result<(), Diagnostic> {
        let is_output = |file: &Path| is_same_file(file, output);
        if !output.exists() || self.is_graph_file(output) {
            Ok(())
        } else if self.loaded.extends(output) {
            Err(overwrite_error(output, "this graph extends it"))
        } else if self.plan.files.iter().any(|file| is_output(&file.path)) {
            Err(overwrite_error(output, "this graph reads it"))
        } else if self.plan.library.dependencies().iter().any(|file| file.is_file() && is_output(file)) {
            Err(overwrite_error(output, "it is one of this graph's shaders"))
        } else {
            Ok(())
        }
    }

    fn is_graph_file(&self, file: &Path) -> bool {
        self.project.file().is_some_and(|graph_file| is_same_file(graph_file, file))
    }
}

fn overwrite_error(output: &Path, cause: &str) -> Diagnostic {
    Diagnostic::file("replace", output, format!("{cause}; choose another name"))
}
