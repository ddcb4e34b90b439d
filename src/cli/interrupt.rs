//! Turns Ctrl+C or `kill` into a flag, so that the files in progress can be finished or removed. A second one ends the program.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[cfg(not(windows))]
pub fn stop_flag() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        _ = signal_hook::flag::register_conditional_default(signal, flag.clone());
        _ = signal_hook::flag::register(signal, flag.clone());
    }
    flag
}

/// `signal-hook` goes through the C runtime on Windows, and crashes with Wine's.
#[cfg(windows)]
pub fn stop_flag() -> Arc<AtomicBool> {
    static FLAG: std::sync::LazyLock<Arc<AtomicBool>> = std::sync::LazyLock::new(Arc::default);
    extern "system" fn is_handled(_: u32) -> i32 {
        (!FLAG.swap(true, std::sync::atomic::Ordering::Relaxed)).into()
    }
    // SAFETY: the handler only sets a flag, and lives as long as the program.
    unsafe { windows_sys::Win32::System::Console::SetConsoleCtrlHandler(Some(is_handled), 1) };
    FLAG.clone()
}
