//! The inputs and outputs of nodes: their types, their editors and their values.

mod editor;
mod keyframes;
mod port;
mod port_values;
mod settings;
mod strokes;
mod tags;
mod types;
mod value;

pub use editor::{Editor, FileKind};
pub use keyframes::{Ease, Keyframes};
pub use port::{InputAccess, Port, PortDefault};
pub use settings::Settings;
pub use strokes::{BrushStroke, BrushTool};
pub use types::Type;
pub use value::Value;
