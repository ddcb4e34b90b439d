//! Opens the system's window, and runs the app in it.

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};
use eframe::{EframeWinitApplication, UserEvent};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

use super::app::{App, Restart, UserConfig};
use super::state::set_render_state;
use super::working_folder::enter_working_folder;
use crate::diagnostic::Diagnostic;
use crate::gpu::{Gpu, device_descriptor, instance_descriptor, suits_sharing, usable_backends, with_apt_advice};
use crate::session::Project;

const NO_DISPLAY: &str = "The lab needs a display; `dunelab render journey -o journey.png` does not";
const PANICKED: &str = "the window failed. Any unsaved edits will be offered when you start dunelab again. \
    If the message above names a library, install it";

/// Passes the system's events on to eframe.
struct EventHandler<'a> {
    eframe: EframeWinitApplication<'a>,
    /// The window's device, once it has been opened.
    gpu: &'a OnceLock<Gpu>,
    /// From `DUNELAB_SIMULATE_LOSS`. When this file appears, it is removed and the device is lost.
    loss_trigger: Option<OsString>,
}

/// Runs the lab until its window is closed.
pub fn open_window(project: Project) -> Result<(), Diagnostic> {
    // winit panics over a missing system library.
    catch_unwind(AssertUnwindSafe(|| run(project))).unwrap_or_else(|_| {
        Err(Diagnostic::error(with_apt_advice(PANICKED, "libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1")))
    })
}

fn run(project: Project) -> Result<(), Diagnostic> {
    let restart = Restart::install();
    let event_loop = event_loop().map_err(cannot_open)?;
    let options = options()?;
    enter_working_folder(&project)?;
    let gpu = OnceLock::new();
    let start: eframe::AppCreator = Box::new(|creation| {
        let state = creation.wgpu_render_state.clone().ok_or("the window has no wgpu device")?;
        let on_lost = restart.clone();
        let adopt = || Gpu::new(&state.adapter, state.device.clone(), state.queue.clone(), move || on_lost.run());
        let gpu = gpu.get_or_init(adopt).clone();
        let shared_gpu = is_sharing_forced().unwrap_or(suits_sharing(&state.adapter)).then_some(gpu);
        set_render_state(&creation.egui_ctx, state);
        let app = App::new(&creation.egui_ctx, project, UserConfig::from_env(), shared_gpu);
        Ok(Box::new(app.restarting_with(restart.clone())))
    });
    let eframe = eframe::create_native("dunelab", options, start, &event_loop);
    let loss_trigger = std::env::var_os("DUNELAB_SIMULATE_LOSS");
    event_loop.run_app(&mut EventHandler { eframe, gpu: &gpu, loss_trigger }).map_err(cannot_open)?;
    match gpu.get() {
        Some(_) => Ok(()),
        None => Err(Diagnostic::error(format!("the graphics driver cannot draw a window here. {NO_DISPLAY}"))),
    }
}

/// `DUNELAB_SHARE_GPU` is 1 or 0 to say whether the renderer uses the window's device.
fn is_sharing_forced() -> Option<bool> {
    std::env::var_os("DUNELAB_SHARE_GPU").filter(|value| !value.is_empty()).map(|value| value != "0")
}

fn event_loop() -> Result<EventLoop<UserEvent>, winit::error::EventLoopError> {
    let mut builder = EventLoop::with_user_event();
    // The Quit of winit's menu would end the program at once. Without the menu, Cmd+Q is ours, and asks first.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    builder.build()
}

fn options() -> Result<eframe::NativeOptions, Diagnostic> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("dunelab")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default())
        .with_inner_size([1600.0, 900.0])
        .with_min_inner_size([800.0, 500.0]);
    // The pictures are dithered already, and must reach the screen as they are.
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    options.wgpu_options.wgpu_setup = WgpuSetup::CreateNew(WgpuSetupCreateNew {
        instance_descriptor: instance_descriptor(usable_backends()?),
        device_descriptor: Arc::new(device_descriptor),
        ..WgpuSetupCreateNew::without_display_handle()
    });
    Ok(options)
}

fn cannot_open(error: winit::error::EventLoopError) -> Diagnostic {
    // winit's message starts with a location in its own source.
    let text = error.to_string();
    let cause = text.rsplit(": ").next().unwrap_or_default().trim_end_matches('.');
    Diagnostic::error(format!("cannot open a window: {cause}. {NO_DISPLAY}"))
}

impl ApplicationHandler<UserEvent> for EventHandler<'_> {
    fn window_event(&mut self, event_loop: &ActiveEventLoop, window: WindowId, event: WindowEvent) {
        let is_resize = matches!(event, WindowEvent::Resized(_));
        let _held = self.gpu.get().filter(|_| is_resize).map(Gpu::hold_submissions);
        self.eframe.window_event(event_loop, window, event);
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.resumed(event_loop);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.eframe.new_events(event_loop, cause);
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.eframe.user_event(event_loop, event);
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, device: DeviceId, event: DeviceEvent) {
        self.eframe.device_event(event_loop, device, event);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let (Some(trigger), Some(gpu)) = (&self.loss_trigger, self.gpu.get())
            && std::fs::remove_file(trigger).is_ok()
        {
            gpu.lose();
        }
        self.eframe.about_to_wait(event_loop);
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.suspended(event_loop);
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.exiting(event_loop);
    }
}
