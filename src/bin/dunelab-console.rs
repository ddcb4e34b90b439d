//! Runs the `dunelab.exe` beside it, and waits for its exit status. It is packaged as `dunelab.com`.
//!
//! Windows' shells do not wait for a program that has no console. For the word `dunelab`, they take a `.com` first.

use std::process::{Command, exit};
use std::{env, io};

fn main() {
    #[cfg(windows)]
    ignore_interrupts();
    exit(run().unwrap_or_else(|error| {
        eprintln!("error: cannot start the dunelab.exe beside this program: {error}");
        1
    }));
}

fn run() -> io::Result<i32> {
    let program = env::current_exe()?.with_file_name("dunelab.exe");
    Ok(Command::new(program).args(env::args_os().skip(1)).status()?.code().unwrap_or(1))
}

/// `dunelab.exe` gets Ctrl+C too, and may have a file to finish.
#[cfg(windows)]
fn ignore_interrupts() {
    extern "system" fn handled(_: u32) -> i32 {
        1
    }
    // SAFETY: the handler does nothing, and lives as long as the program.
    unsafe { windows_sys::Win32::System::Console::SetConsoleCtrlHandler(Some(handled), 1) };
}
