//! Rebuilds when an embedded file changes, and fingerprints the code whose results are cached on disk.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

fn main() -> io::Result<()> {
    for folder in ["assets", "docs/images/tutorial", "shaders", "graphs", "released", "src/terrain"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    let mut hasher = DefaultHasher::new();
    hash_files(Path::new("src/terrain"), &mut hasher)?;
    println!("cargo::rustc-env=TERRAIN_SOURCE_DIGEST={}", hasher.finish());
    Ok(())
}

fn hash_files(folder: &Path, hasher: &mut impl Hasher) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| {
        if path.is_dir() { hash_files(path, hasher) } else { fs::read(path).map(|bytes| hasher.write(&bytes)) }
    })
}
