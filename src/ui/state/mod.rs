//! The parts of the editor's state that panels read.

mod brush;
mod inputs;
mod selection;
mod steering;
mod textures;
mod view;

pub use brush::Brush;
pub use inputs::PanelInputs;
pub use selection::Selection;
pub use steering::Steering;
pub use textures::{ImageTexture, RenderTextures, fitted, set_render_state, upload};
pub use view::{ShownLocal, Tool, ViewState};
