//! Replaces a file atomically, so that it is never seen half-written, even after a crash.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::folder_of;

/// Writes `bytes` to `path`, making its folder if needed. On failure the old file is untouched.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Resolve symlinks. Otherwise the rename would replace the link and leave its target unchanged.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device must be written to, never replaced.
        return fs::write(path, bytes);
    }
    // A rename would succeed even on a read-only file, so check for that first.
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    // `create_new` gives ordinary permissions. By default, tempfile makes files that only their owner can read.
    let mut temp_file =
        tempfile::Builder::new().prefix(".dunelab-").make_in(folder, |path| fs::File::create_new(path))?;
    temp_file.write_all(bytes)?;
    if let Some(existing) = existing {
        temp_file.as_file().set_permissions(existing.permissions())?;
    }
    temp_file.as_file().sync_data()?;
    temp_file.persist(path)?;
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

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
}
