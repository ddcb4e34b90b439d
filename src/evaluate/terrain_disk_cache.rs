//! Keeps simulated terrains on disk. After any error here, the terrain is simply built again.

use std::fs::{self, File};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::cache::hash_of;
use crate::source::{UserFolder, write_atomically};
use crate::terrain::Heightfield;

const EXTENSION: &str = "terrain";

pub struct TerrainDiskCache {
    pub folder: PathBuf,
    /// Past this many bytes, the least recently used files are removed.
    pub budget: u64,
    /// A result that is built faster than this is not stored.
    pub min_build_time: Duration,
}

impl TerrainDiskCache {
    /// In the user's cache folder, unless the user has turned that off.
    pub fn of_user() -> Option<Self> {
        let cache =
            Self { folder: UserFolder::Cache.path(), budget: 1 << 30, min_build_time: Duration::from_millis(150) };
        (!UserFolder::Cache.has_empty_variable()).then_some(cache)
    }

    /// The `count` numbers that are stored for a simulation of the terrain `source`, or else those that `run` gives.
    /// `settings` are all else that they depend on.
    pub fn load_or_run<E>(
        &self,
        (source, settings): (&Heightfield, impl Hash),
        count: usize,
        run: impl FnOnce() -> Result<Vec<f32>, E>,
    ) -> Result<Vec<f32>, E> {
        let heights: &[u8] = bytemuck::cast_slice(source.heights());
        let content = (source.grid(), source.cell().to_bits(), heights, source.obstacle_points());
        let key = hash_of((env!("TERRAIN_SOURCE_DIGEST"), settings, content));
        let path = self.folder.join(format!("{key:016x}.{EXTENSION}"));
        if let Some(numbers) = read(&path, key, count) {
            return Ok(numbers);
        }
        let started = Instant::now();
        let numbers = run()?;
        let bytes: &[u8] = bytemuck::cast_slice(&numbers);
        if started.elapsed() >= self.min_build_time {
            _ = write_atomically(&path, &[bytes, &hash_of((key, bytes)).to_le_bytes()].concat());
            self.trim();
        }
        Ok(numbers)
    }

    fn trim(&self) {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let is_cache_file = |path: &Path| {
            path.extension().is_some_and(|extension| extension == EXTENSION)
                && path.file_stem().is_some_and(|stem| stem.len() == 16)
        };
        let entries = entries.filter(|entry| is_cache_file(&entry.path()));
        let mut files: Vec<_> = entries.filter_map(|entry| Some((entry.metadata().ok()?, entry.path()))).collect();
        files.sort_by_key(|(metadata, _)| std::cmp::Reverse(metadata.modified().ok()));
        let mut total = 0;
        for (metadata, path) in files {
            total += metadata.len();
            if total > self.budget {
                _ = fs::remove_file(path);
            }
        }
    }
}

/// A file holds the numbers, then a hash of them and of its key.
fn read(path: &Path, key: u64, count: usize) -> Option<Vec<f32>> {
    if fs::metadata(path).ok()?.len() != 4 * count as u64 + 8 {
        return None;
    }
    let content = fs::read(path).ok()?;
    let (bytes, checksum) = content.split_last_chunk()?;
    if bytes.len() != 4 * count || hash_of((key, bytes)) != u64::from_le_bytes(*checksum) {
        return None;
    }
    // The modification time records the last use.
    _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
    Some(bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect())
}
