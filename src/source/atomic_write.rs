//! Replaces a file atomically, so that it is never seen half-written, even after a crash.

use std::fs;
use std::io::{self, Cursor, Seek, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::folder_of;

/// On Windows, a virus scanner or an indexer that has just opened a file blocks its renaming. These are the waits
/// before each further try.
const RETRY_MILLISECONDS: &[u64] = if cfg!(windows) { &[10, 20, 40, 80, 160, 320, 640] } else { &[] };

/// A temporary file's name is this and six letters or digits.
const TEMP_PREFIX: &str = ".dunelab-";

pub trait WriteSeek: Write + Seek {}

impl<T: Write + Seek> WriteSeek for T {}

/// Writes `bytes` to `path`, making its folder if needed. On failure the old file is untouched.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_atomically_with(path, |file| file.write_all(bytes))
}

/// As [`write_atomically`], with content that `write` produces.
pub fn write_atomically_with(path: &Path, write: impl FnOnce(&mut dyn WriteSeek) -> io::Result<()>) -> io::Result<()> {
    // Resolve symlinks. Otherwise the rename would replace the link and leave its target unchanged.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device must be written to, never replaced.
        let mut content = Cursor::new(Vec::new());
        write(&mut content)?;
        return fs::write(path, content.into_inner());
    }
    // A rename would succeed even on a read-only file, so check for that first.
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(read_only_error());
    }
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    // `create_new` gives ordinary permissions. By default, tempfile makes files that only their owner can read.
    let mut temp_file =
        tempfile::Builder::new().prefix(TEMP_PREFIX).make_in(folder, |path| fs::File::create_new(path))?;
    // The lock tells `remove_abandoned_files` that the file is in use. Without locks, no file is removed.
    _ = temp_file.as_file().lock();
    write(temp_file.as_file_mut())?;
    if let Some(existing) = existing {
        temp_file.as_file().set_permissions(existing.permissions())?;
    }
    temp_file.as_file().sync_data()?;
    let (file, mut temp_path) = temp_file.into_parts();
    // On Windows, the lock would keep readers from the renamed file.
    let _locked = (!cfg!(windows)).then_some(file);
    retry_while_blocked(RETRY_MILLISECONDS, || fs::rename(&temp_path, path))?;
    temp_path.disable_cleanup(true);
    Ok(())
}

/// Removes the temporary files that a killed process has left in `folder`.
pub fn remove_abandoned_files(folder: &Path) {
    let is_temporary = |name: &str| {
        name.strip_prefix(TEMP_PREFIX)
            .is_some_and(|rest| rest.len() == 6 && rest.bytes().all(|it| it.is_ascii_alphanumeric()))
    };
    let entries = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_str().is_some_and(is_temporary)) {
        // A new and empty file may be about to be locked.
        let is_old = |time: SystemTime| time.elapsed().is_ok_and(|age| age.as_secs() > 10);
        let is_begun =
            entry.metadata().is_ok_and(|it| it.is_file() && (it.len() > 0 || it.modified().is_ok_and(is_old)));
        if is_begun && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok()) {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Fails if [`write_atomically`] would, for any reason that can be told before long work.
pub fn check_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(existing) if existing.permissions().readonly() => Err(read_only_error()),
        _ => fs::create_dir_all(folder_of(path)).and_then(|()| tempfile::tempfile_in(folder_of(path)).map(drop)),
    }
}

fn read_only_error() -> io::Error {
    io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only")
}

fn retry_while_blocked(waits: &[u64], mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    /// Windows' `ERROR_SHARING_VIOLATION`, for which Rust has no `ErrorKind`.
    const SHARING_VIOLATION: i32 = 32;
    let is_blocked = |error: &io::Error| {
        error.kind() == io::ErrorKind::PermissionDenied || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    for &milliseconds in waits {
        match attempt() {
            Err(error) if is_blocked(&error) => std::thread::sleep(Duration::from_millis(milliseconds)),
            result => return result,
        }
    }
    attempt()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_a_blocked_rename_is_tried_again_and_not_for_ever() {
        let attempts = |kind: io::ErrorKind, failures: usize| {
            let mut count = 0;
            let result = retry_while_blocked(&[0; 3], || {
                count += 1;
                if count > failures { Ok(()) } else { Err(kind.into()) }
            });
            (result.is_ok(), count)
        };
        assert_eq!(attempts(io::ErrorKind::PermissionDenied, 2), (true, 3));
        assert_eq!(attempts(io::ErrorKind::PermissionDenied, 9), (false, 4));
        assert_eq!(attempts(io::ErrorKind::NotFound, 9), (false, 1));
    }

    #[test]
    fn writing_through_a_symlink_changes_its_target_and_leaves_no_temp_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("target");
        let link = folder.path().join("link");
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), "new");
        assert!(link.is_symlink());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_temp_file_that_is_being_written_is_not_taken_for_abandoned() {
        let folder = tempfile::tempdir().unwrap();
        let write = |file: &mut dyn WriteSeek| file.write_all(b"new").map(|()| remove_abandoned_files(folder.path()));
        write_atomically_with(&folder.path().join("a"), write).unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("a")).unwrap(), "new");
    }
}
