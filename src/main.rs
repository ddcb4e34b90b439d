#![cfg_attr(feature = "package", windows_subsystem = "windows")]

use std::env;

fn main() -> std::process::ExitCode {
    // Outside a desktop, Mesa's device-select layer warns on stderr that it cannot reach Wayland.
    if ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().all(|name| env::var_os(name).is_none()) {
        // SAFETY: no other thread has been started yet.
        unsafe { env::set_var("NODEVICE_SELECT", "1") };
    }
    // wgpu draws into float textures only if OpenGL lists this extension. It is part of OpenGL 3, so Mesa may not.
    if env::var_os("MESA_EXTENSION_OVERRIDE").is_none() {
        // SAFETY: no other thread has been started yet.
        unsafe { env::set_var("MESA_EXTENSION_OVERRIDE", "+GL_ARB_color_buffer_float") };
    }
    dunelab::main()
}
