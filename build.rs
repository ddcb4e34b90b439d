//! Rebuilds when an embedded file changes, fingerprints the code whose results are cached on disk, and gives the
//! packaged Windows program its icon.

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
    #[cfg(feature = "package")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        add_windows_resources()?;
    }
    Ok(())
}

/// The icon, and the version from `Cargo.toml`.
#[cfg(feature = "package")]
fn add_windows_resources() -> io::Result<()> {
    let png = fs::read("assets/icon.png")?;
    // An icon file with one picture of 256² and 32 bits, which begins at byte 22.
    let header = [0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 32, 0];
    let icon = Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join("icon.ico");
    fs::write(&icon, [&header[..], &(png.len() as u32).to_le_bytes(), &22_u32.to_le_bytes(), &png].concat())?;
    winresource::WindowsResource::new().set_icon(&icon.to_string_lossy()).compile()
}

fn hash_files(folder: &Path, hasher: &mut impl Hasher) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| {
        if path.is_dir() { hash_files(path, hasher) } else { fs::read(path).map(|bytes| hasher.write(&bytes)) }
    })
}
