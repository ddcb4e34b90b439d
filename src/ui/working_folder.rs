//! Where the window keeps a preset's edited shaders, and first offers to save.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::diagnostic::Diagnostic;
use crate::session::Project;

/// Makes `dunelab` in the user's documents the current directory, if the present one is no place for their files.
pub fn enter_working_folder(project: &Project) -> Result<(), Diagnostic> {
    let Some(user) = directories::UserDirs::new().filter(|_| !project.names_files()) else { return Ok(()) };
    let program = env::current_exe().unwrap_or_default();
    if suits_work(Path::new("."), [user.home_dir(), program.parent().unwrap_or(&program)]) {
        return Ok(());
    }
    let folder: PathBuf = user.document_dir().unwrap_or(user.home_dir()).join("dunelab");
    let entered = fs::create_dir_all(&folder).and_then(|()| env::set_current_dir(&folder));
    entered.map_err(|error| Diagnostic::file("keep your files in", &folder, error))
}

/// Whether `folder` has shaders, or is writable and not one of the `unchosen`, in which launchers start programs.
fn suits_work(folder: &Path, unchosen: [&Path; 2]) -> bool {
    let is_unchosen = unchosen.iter().any(|other| other.canonicalize().ok() == folder.canonicalize().ok());
    folder.join("shaders").is_dir() || !is_unchosen && tempfile::tempfile_in(folder).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TempDir;

    #[test]
    fn a_folder_suits_if_it_has_shaders_or_was_chosen_and_can_be_written() {
        let root = TempDir::new();
        for file in ["home/a", "program/a", "chosen/a"] {
            root.write(file, "");
        }
        let suits = |name: &str| suits_work(&root.path(name), [&root.path("home"), &root.path("program")]);
        assert_eq!(["chosen", "home", "chosen/../program", "chosen/a"].map(suits), [true, false, false, false]);
        root.write("home/shaders/nodes/a.wgsl", "");
        assert!(suits("home"));
    }
}
