use std::env;

fn main() -> std::process::ExitCode {
    // Outside a desktop, Mesa's device-select layer warns on stderr that it cannot reach Wayland.
    if ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().all(|name| env::var_os(name).is_none()) {
        // SAFETY: no other thread has been started yet.
        unsafe { env::set_var("NODEVICE_SELECT", "1") };
    }
    dunelab::main()
}
