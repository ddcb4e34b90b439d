//! WGSL as a language: its syntax tree, the linker, validation, the transforms, and help for editors.

mod dialects;
pub mod ir;
mod link;
mod naga_errors;
mod shader;
mod size;
pub mod symbols;
mod syntax;
pub mod transforms;
mod usage;
pub mod wesl;

pub use link::{
    Imports, LinkedFunction, Linker, MODEL_MEMBERS, MODEL_SURFACE, Module, NameAllocator, PRELUDE, ShaderFiles,
    TranslationUnit, ascii_words, include_directive,
};
pub use naga_errors::without_debug_text;
pub use shader::{CAPABILITIES, Shader, ShaderIr};
pub use size::check_inlined_size;
pub use syntax::{Kind, Node, Patch, Tree, lexer};
pub use usage::Usage;
