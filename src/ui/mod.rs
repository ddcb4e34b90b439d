//! The lab's window. This is the only module that knows egui.

// Each module may use only those below it.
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

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::diagnostic::Diagnostic;
use crate::gpu::NO_ADAPTER;
use crate::session::Project;

const NO_DISPLAY: &str = "The lab needs a display; `dunelab render journey -o journey.png` does not";
const NO_LIBRARY: &str = "the window failed. Any unsaved edits will be offered when you start dunelab again. If the message above names a library, install it; on Debian and Ubuntu: \
    `sudo apt-get install libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1`";

/// Runs the lab until its window is closed.
pub fn open_window(project: Project) -> Result<(), Diagnostic> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("dunelab")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default())
        .with_inner_size([1600.0, 900.0])
        .with_min_inner_size([800.0, 500.0]);
    // The pictures are dithered already, and must reach the screen as they are.
    let options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    let start: eframe::AppCreator =
        Box::new(|creation| Ok(Box::new(app::App::new(&creation.egui_ctx, project, app::UserConfig::from_env()))));
    // winit panics over a missing system library.
    match catch_unwind(AssertUnwindSafe(|| eframe::run_native("dunelab", options, start))) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(error))) => Err(Diagnostic::error(format!("{NO_ADAPTER} ({error})"))),
        Ok(Err(error)) => {
            // winit's message starts with a location in its own source.
            let text = error.to_string();
            let cause = text.rsplit(": ").next().unwrap_or_default().trim_end_matches('.');
            Err(Diagnostic::error(format!("cannot open a window: {cause}. {NO_DISPLAY}")))
        }
        Err(_) => Err(Diagnostic::error(NO_LIBRARY)),
    }
}
