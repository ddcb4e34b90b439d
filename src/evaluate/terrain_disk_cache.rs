//! Keeps simulated terrains on disk. Whatever goes wrong here, the terrain is simply made again.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::library::hash_of;
use crate::source::write_atomically;
use crate::terrain::{Heightfield, TerrainError, TerrainInputs};

const EXTENSION: &str = "terrain";

pub struct TerrainDiskCache {
    pub folder: PathBuf,
    /// Past this many bytes, the files that were used longest ago are removed.
    pub budget: u64,
    /// A result that comes sooner than this is not worth a file.
    pub worth_keeping: Duration,
}

impl TerrainDiskCache {
    /// In the folder that `DUNELAB_CACHE` names, or else the user's cache. If that is empty, none.
    pub fn of_user() -> Option<Self> {
        let usual = || Some(directories::BaseDirs::new()?.cache_dir().join("dunelab"));
        let folder = std::env::var_os("DUNELAB_CACHE").map(PathBuf::from).or_else(usual)?;
        (folder != Path::new("")).then_some(Self { folder, budget: 1 << 30, worth_keeping: Duration::from_millis(150) })
    }

    /// The stored result of a simulation, or else that of `run`. It has its first terrain's grid.
    pub fn fetch_or(
        &self,
        node: &str,
        job: &TerrainInputs,
        run: impl FnOnce() -> Result<Heightfield, TerrainError>,
    ) -> Result<Heightfield, TerrainError> {
        let source = &job.terrains[0];
        let content = (source.grid(), source.cell().to_bits(), bytemuck::cast_slice::<f32, u8>(source.heights()));
        let key = hash_of((env!("TERRAIN_SOURCE_DIGEST"), node, &job.settings.0, content));
        let path = self.folder.join(format!("{key:016x}.{EXTENSION}"));
        if let Some(heights) = read(&path, key, source.heights().len()) {
            return Ok(source.with_heights(heights));
        }
        let started = Instant::now();
        let field = run()?;
        let bytes: &[u8] = bytemuck::cast_slice(field.heights());
        if started.elapsed() >= self.worth_keeping {
            _ = write_atomically(&path, &[bytes, &hash_of((key, bytes)).to_le_bytes()].concat());
            self.trim();
        }
        Ok(field)
    }

    fn trim(&self) {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let is_own = |path: &Path| {
            path.extension().is_some_and(|own| own == EXTENSION)
                && path.file_stem().is_some_and(|stem| stem.len() == 16)
        };
        let own = entries.filter(|entry| is_own(&entry.path()));
        let mut files: Vec<_> = own.filter_map(|entry| Some((entry.metadata().ok()?, entry.path()))).collect();
        files.sort_by_key(|(about, _)| std::cmp::Reverse(about.modified().ok()));
        let mut total = 0;
        for (about, path) in files {
            total += about.len();
            if total > self.budget {
                _ = fs::remove_file(path);
            }
        }
    }
}

/// A file holds the heights, then a digest of them and of its key.
fn read(path: &Path, key: u64, count: usize) -> Option<Vec<f32>> {
    fs::metadata(path).ok().filter(|about| about.len() == 4 * count as u64 + 8)?;
    let content = fs::read(path).ok()?;
    let (bytes, seal) = content.split_last_chunk()?;
    (bytes.len() == 4 * count && hash_of((key, bytes)) == u64::from_le_bytes(*seal)).then_some(())?;
    _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
    Some(bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect())
}
