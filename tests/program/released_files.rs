//! Every preset and built-in shader that was released is either unchanged or recorded in `released/`.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::test_dir::repository;

const ADVICE: &str = "run scripts/record-release with the last release's number and commit";

/// The paths of the files in and below `folder`, relative to it, with `/` between the parts.
fn files_in(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            found.extend(files_in(&entry.path()).into_iter().map(|inner| format!("{name}/{inner}")));
        } else {
            found.push(name);
        }
    }
    found.sort();
    found
}

fn read(path: &Path) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.replace('\r', ""))
}

#[test]
fn no_preset_or_shader_has_changed_since_the_releases_were_last_recorded() {
    let recorded = read(&repository().join("released/checksums.txt")).unwrap();
    let mut count = 0;
    for folder in ["graphs", "shaders"] {
        for file in files_in(&repository().join(folder)) {
            let hash = Sha256::digest(read(&repository().join(folder).join(&file)).unwrap());
            let hex: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
            assert!(recorded.contains(&format!("{hex} {folder}/{file}\n")), "{folder}/{file} has changed: {ADVICE}");
            count += 1;
        }
    }
    assert_eq!(count, recorded.lines().count(), "a file has been removed: {ADVICE}");
}

#[test]
fn every_released_file_is_unchanged_or_recorded() {
    for release in [1, 2] {
        let since = (release..100).map(|number| repository().join(format!("released/{number}")));
        let folders: Vec<PathBuf> = since.filter(|folder| folder.exists()).chain([repository().to_owned()]).collect();
        for (fixtures, folder) in [("presets", "graphs"), ("project/shaders", "shaders")] {
            let fixtures = repository().join(format!("tests/fixtures/v{release}/looks/{fixtures}"));
            for file in files_in(&fixtures) {
                let oldest = folders.iter().find_map(|base| read(&base.join(folder).join(&file)));
                assert!(
                    oldest == read(&fixtures.join(&file)),
                    "{folder}/{file} is not as release {release} had it: {ADVICE}"
                );
            }
        }
    }
}
