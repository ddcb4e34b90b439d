//! Joins files and generated code into one text, and remembers where each part came from.

mod directives;
mod linked_text;
mod linker;
mod model_members;
mod module;
mod names;

pub use linked_text::LinkedText;
pub use linker::{LinkedFunction, Linker};
pub use model_members::{MODEL_MEMBERS, MODEL_SURFACE};
pub use module::{Module, PRELUDE, TranslationUnit, include_directive, included_path};
pub use names::{NameAllocator, ascii_words};
