//! Where the lab keeps things from one run to the next, and what it remembers there.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::lab::{Shelf, autosave};
use crate::source::{read_text, tidy_path, write_atomically};

const MOST_RECENT: usize = 10;

pub struct Home {
    pub autosave: PathBuf,
    pub preferences: PathBuf,
    pub shelf: Option<Shelf>,
    /// The command that opens a file for editing. Without one, the system chooses.
    pub editor: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub panels: Json,
}

impl Home {
    pub fn of_user() -> Self {
        let usual = || directories::BaseDirs::new().map_or_else(std::env::temp_dir, |own| own.config_dir().to_owned());
        let folder = std::env::var_os("DUNELAB_CONFIG").map_or_else(|| usual().join("dunelab"), PathBuf::from);
        Self {
            autosave: autosave::usual_folder(),
            preferences: folder.join("preferences.json"),
            shelf: Shelf::of_user(),
            editor: std::env::var("DUNELAB_EDITOR").ok(),
        }
    }

    /// A missing or damaged file gives the defaults.
    pub fn recall(&self) -> Preferences {
        read_text(&self.preferences).ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
    }

    /// Reads the file afresh, since another window may have changed it. None of it is worth an error.
    pub fn remember(&self, change: impl FnOnce(&mut Preferences)) -> Preferences {
        let mut preferences = self.recall();
        change(&mut preferences);
        _ = serde_json::to_vec(&preferences).map(|bytes| write_atomically(&self.preferences, &bytes));
        preferences
    }

    pub fn open_in_editor(&self, file: &Path) -> std::io::Result<()> {
        let mut words = self.editor.iter().flat_map(|line| line.split_whitespace());
        let Some(program) = words.next() else { return open::that_detached(file) };
        let mut editor = std::process::Command::new(program).args(words).arg(file).spawn()?;
        std::thread::Builder::new().spawn(move || editor.wait()).map(drop)
    }
}

impl Preferences {
    pub fn add_recent(&mut self, file: &Path) {
        let file = tidy_path(&std::path::absolute(file).unwrap_or(file.to_owned()));
        self.recent.retain(|other| *other != file && other.exists());
        self.recent.insert(0, file);
        self.recent.truncate(MOST_RECENT);
    }
}
