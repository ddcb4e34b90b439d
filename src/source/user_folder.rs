//! The folders in which the program keeps its own files for one user.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use directories::BaseDirs;

#[derive(Clone, Copy)]
pub enum UserFolder {
    Autosave,
    Cache,
    Config,
}

impl UserFolder {
    /// The folder that the environment variable names, or else the system's usual one.
    pub fn path(self) -> PathBuf {
        self.named_or_usual(self.variable())
    }

    pub fn has_empty_variable(self) -> bool {
        self.variable().is_some_and(|name| name.is_empty())
    }

    fn variable(self) -> Option<OsString> {
        env::var_os(match self {
            Self::Autosave => "DUNELAB_AUTOSAVE",
            Self::Cache => "DUNELAB_CACHE",
            Self::Config => "DUNELAB_CONFIG",
        })
    }

    /// An empty name counts as none: files would be written into the current folder, and never found again.
    fn named_or_usual(self, name: Option<OsString>) -> PathBuf {
        let (base, within): (fn(&BaseDirs) -> &Path, &[&str]) = match self {
            Self::Autosave => (BaseDirs::data_local_dir, &["dunelab", "autosave"]),
            Self::Cache => (BaseDirs::cache_dir, &["dunelab"]),
            Self::Config => (BaseDirs::config_dir, &["dunelab"]),
        };
        name.filter(|name| !name.is_empty()).map(PathBuf::from).unwrap_or_else(|| {
            let mut folder = BaseDirs::new().map_or_else(env::temp_dir, |folders| base(&folders).to_owned());
            folder.extend(within);
            folder
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_variable_gives_the_usual_folder() {
        for folder in [UserFolder::Autosave, UserFolder::Cache, UserFolder::Config] {
            assert_eq!(folder.named_or_usual(Some("".into())), folder.named_or_usual(None));
            assert_eq!(folder.named_or_usual(Some("mine".into())), PathBuf::from("mine"));
        }
    }
}
