//! The panels that show WGSL.

mod buffer;
mod completion;
mod editor;
mod edits;
mod find;
mod generated;
mod highlight;
mod indenter;
mod literal_handles;
mod margin;
mod marks;
mod source;
mod text_view;

pub use generated::GeneratedPanel;
pub use source::SourcePanel;
