//! Fixtures shared by the unit tests.

mod tiff;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value as Json, json};

pub use self::tiff::{short, tiff_file};
use crate::compile::{Plan, built_in_library};
use crate::graph::Graph;
use crate::source::{FileStamp, Source};

/// A proptest configuration with a fixed seed, so that every run tries the same cases.
pub fn fixed_seed_config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2012), failure_persistence: None, ..Config::default() }
}

pub fn graph_text(nodes: Json, output: &str) -> String {
    format!("{:#}", json!({ "version": 1, "nodes": nodes, "output": output })).replace('\u{FFFD}', "\\uFFFD")
}

pub fn graph(nodes: Json, output: &str) -> Graph {
    Graph::read(&Source::new("g.json", graph_text(nodes, output))).unwrap().0
}

pub fn plan(nodes: Json, output: &str) -> Plan {
    Plan::new(&graph(nodes, output), built_in_library(), Path::new("."))
}

pub fn wire(from: &str) -> Json {
    json!({ "from": from })
}

/// A temporary directory that is removed when it is dropped.
pub struct TempDir(tempfile::TempDir);

impl TempDir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn stamp(&self, name: &str) -> FileStamp {
        FileStamp::of(self.path(name))
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }
}

/// Polls until `condition` is true. The timeout only keeps a failing test from hanging.
#[track_caller]
pub fn poll_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60), "timed out waiting for the condition");
        std::thread::sleep(Duration::from_millis(2));
    }
}
