//! Joins files and generated code into one text, and remembers where each part came from.

mod directives;
mod imports;
mod linked_text;
mod linker;
mod lookup;
mod model_members;
mod module;
mod names;
mod unit;

pub use imports::Imports;
pub use linked_text::LinkedText;
pub use linker::{LinkedFunction, Linker};
pub use lookup::{ShaderFiles, find_item, find_module};
pub use model_members::{MODEL_MEMBERS, MODEL_SURFACE};
pub use module::{Module, PRELUDE, include_directive, included_path};
pub use names::{NameAllocator, ascii_words};
pub use unit::TranslationUnit;
