//! The user's folders, editor and preferences.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{external_editor, manual};
use crate::diagnostic::Diagnostic;
use crate::evaluate::TerrainDiskCache;
use crate::session::default_link_folder;
use crate::source::{UserFolder, absolute_path, read_text, write_atomically};

const MAX_RECENT_FILES: usize = 10;

pub struct UserConfig {
    pub autosave: PathBuf,
    pub preferences: PathBuf,
    /// The folder through which language servers get the values at the pinned pixel.
    pub editor_link: PathBuf,
    pub disk_cache: Option<TerrainDiskCache>,
    /// The command that opens a file for editing. Without one, the system chooses.
    pub editor: Option<String>,
    /// The command that opens a web page. Without one, the system chooses.
    pub browser: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub panels: Json,
}

impl UserConfig {
    pub fn from_env() -> Self {
        Self {
            autosave: UserFolder::Autosave.path(),
            preferences: UserFolder::Config.path().join("preferences.json"),
            editor_link: default_link_folder(),
            disk_cache: TerrainDiskCache::of_user(),
            editor: std::env::var("DUNELAB_EDITOR").ok(),
            browser: std::env::var("DUNELAB_BROWSER").ok(),
        }
    }

    /// Keeps autosaves and preferences in `folder`, and has no disk cache.
    #[cfg(any(test, feature = "bench"))]
    pub fn in_folder(folder: &Path, editor: Option<String>) -> Self {
        Self {
            autosave: folder.join("autosave"),
            preferences: folder.join("preferences.json"),
            editor_link: folder.join("editors"),
            disk_cache: None,
            browser: editor.clone(),
            editor,
        }
    }

    /// A missing or damaged file gives the defaults.
    pub fn read_preferences(&self) -> Preferences {
        read_text(&self.preferences).ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
    }

    /// Reads the file again first, since another window may have changed it. A failure to write it is ignored.
    pub fn update_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Preferences {
        let mut preferences = self.read_preferences();
        change(&mut preferences);
        _ = serde_json::to_vec(&preferences).map(|bytes| write_atomically(&self.preferences, &bytes));
        preferences
    }

    /// Writes the manual beside the preferences, opens one of its pages, and returns that page's file.
    pub fn open_manual(&self, page: &str) -> Result<PathBuf, Diagnostic> {
        let folder = self.preferences.with_file_name("manual");
        manual::write(&folder)?;
        let file = folder.join(format!("{page}.html"));
        external_editor::launch(self.browser.as_deref(), &file)
            .map_err(|error| Diagnostic::file("open a browser for", &file, error))?;
        Ok(file)
    }

    pub fn open_in_editor(&self, file: &Path) -> Result<(), Diagnostic> {
        external_editor::launch(self.editor.as_deref(), file)
            .map_err(|error| Diagnostic::file("open an editor for", file, error))
    }
}

impl Preferences {
    pub fn add_recent(&mut self, file: &Path) {
        let file = absolute_path(file);
        self.recent.retain(|other| *other != file && other.exists());
        self.recent.insert(0, file);
        self.recent.truncate(MAX_RECENT_FILES);
    }
}
