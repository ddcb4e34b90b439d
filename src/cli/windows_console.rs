//! The packaged program has no console of its own, so that a double click opens none.

use std::ptr::null_mut;

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE,
    SetStdHandle,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW};

/// Prints to the console that started the program, if one did. What is redirected stays so.
pub fn attach() {
    // SAFETY: these calls take no pointers, and no other thread uses the handles yet.
    unsafe {
        let streams = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].map(|id| (id, GetStdHandle(id)));
        let is_redirected = |&(_, handle): &(_, _)| matches!(GetFileType(handle), FILE_TYPE_DISK | FILE_TYPE_PIPE);
        let redirected: Vec<_> = streams.into_iter().filter(is_redirected).collect();
        AttachConsole(ATTACH_PARENT_PROCESS);
        for (id, handle) in redirected {
            SetStdHandle(id, handle);
        }
    }
}

/// Shows an error in a message box, if there is nowhere to print it.
pub fn show_unprinted(error: &str) {
    let [text, title] = [error, "dunelab"].map(|text| text.encode_utf16().chain([0]).collect::<Vec<u16>>());
    // SAFETY: both texts end in a zero, and outlive the call.
    unsafe {
        if GetStdHandle(STD_ERROR_HANDLE).is_null() {
            MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR);
        }
    }
}
