//! Adds files to the user's `shaders/nodes/`. None is ever replaced.

use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::export;
use crate::library::Library;
use crate::source::read_text;

/// The example that a new node type starts as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Template {
    pub kind: &'static str,
    pub help: &'static str,
    code: &'static str,
}

pub const TEMPLATES: [Template; 4] = [
    Template {
        kind: "Surface",
        help: "Gives a colour or a number for each point of the ground.",
        code: include_str!("../../assets/templates/surface.wgsl"),
    },
    Template {
        kind: "Post",
        help: "Changes the finished image.",
        code: include_str!("../../assets/templates/post.wgsl"),
    },
    Template {
        kind: "Simulation",
        help: "Keeps a grid on the ground, and changes it step by step.",
        code: include_str!("../../assets/templates/simulation.wgsl"),
    },
    Template {
        kind: "Particles",
        help: "Moves many points through the air.",
        code: include_str!("../../assets/templates/particles.wgsl"),
    },
];

/// Writes the file of a new node type, from a template.
pub fn create(name: &str, template: Template, shaders: &Path, library: &Library) -> Result<PathBuf, Diagnostic> {
    check_name(name, library)?;
    add(&format!("{name}.wgsl"), &template.code.replace("new_node", name), shaders)
}

/// Fails unless a new node type can have this name.
pub fn check_name(name: &str, library: &Library) -> Result<(), Diagnostic> {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let cause = if !is_word {
        "a node type's name is letters, digits and _, and starts with a letter".to_owned()
    } else if naga::keywords::wgsl::RESERVED_SET.contains(name) {
        format!("{name:?} is a reserved word of WGSL")
    } else if library.entry(name).is_some() {
        format!("there is already a node type {name:?}")
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(cause))
}

pub fn add(file_name: &str, text: &str, shaders: &Path) -> Result<PathBuf, Diagnostic> {
    let path = shaders.join("nodes").join(file_name);
    if path.symlink_metadata().is_err() {
        export::write(&path, text)?;
    } else if read_text(&path).ok().as_deref() != Some(text) {
        return Err(Diagnostic::file("create", &path, "another file has that name"));
    }
    Ok(path)
}
