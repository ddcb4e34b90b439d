//! The lab's window. This is the only module that knows egui.

// Each module may use only those below it.
mod window;
mod working_folder;

mod app;

mod dialogs;
mod panels;

mod widgets;

mod command;

mod state;

#[cfg(test)]
mod tests;

#[cfg(feature = "bench")]
pub use app::headless::HeadlessWindow;

pub use window::open_window;
