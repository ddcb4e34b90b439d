//! A temporary folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use image::{DynamicImage, RgbImage, Rgba32FImage};
use serde_json::{Value as Json, json};

pub struct TestDir(tempfile::TempDir);

/// A child process that is killed when this is dropped.
pub struct ChildGuard(pub Child);

impl Drop for ChildGuard {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl TestDir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A copy of one of the repository's folders.
    pub fn copy_of(folder: &str) -> Self {
        let dir = Self::new();
        copy_folder(&repository().join(folder), &dir.path(""));
        dir
    }

    /// A folder whose `g.json` has these nodes. The last of them is the output.
    pub fn with_graph(nodes: Json) -> Self {
        let dir = Self::new();
        let output = nodes.as_object().unwrap().keys().next_back().unwrap();
        dir.write("g.json", format!("{:#}", json!({ "version": 1, "nodes": nodes, "output": output })));
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn image(&self, name: &str) -> DynamicImage {
        image::open(self.path(name)).unwrap()
    }

    /// The program, with no display. `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dunelab"));
        command.args(line.split_whitespace()).current_dir(&self.0).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        // All tests share their simulated terrains. The key of each holds a hash of the code that made it.
        command
            .env("DUNELAB_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("terrains"))
            .env("DUNELAB_AUTOSAVE", self.path("autosave"));
        command.env("DUNELAB_CONFIG", self.path("config"));
        command
    }

    /// Runs a command that must succeed, and returns its stdout.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a command that must exit with `status`, and returns its stderr.
    #[track_caller]
    pub fn stderr_of(&self, line: &str, status: i32) -> String {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {stderr}");
        stderr
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Json {
        serde_json::from_str(&self.run(line)).unwrap()
    }

    /// The heights that `export` gives for these arguments, in metres.
    #[track_caller]
    pub fn heights(&self, arguments: &str) -> Vec<f32> {
        self.run(&format!("export {arguments} --format heightmap -o heights.r32"));
        self.read_floats("heights.r32")
    }

    pub fn read_floats(&self, name: &str) -> Vec<f32> {
        fs::read(self.path(name)).unwrap().as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
    }

    #[track_caller]
    fn picture(&self, arguments: &str, name: &str) -> DynamicImage {
        self.run(&format!("render {arguments} -o {name}"));
        self.image(name)
    }

    #[track_caller]
    pub fn png(&self, arguments: &str) -> RgbImage {
        self.picture(arguments, "out.png").into_rgb8()
    }

    #[track_caller]
    pub fn exr(&self, arguments: &str) -> Rgba32FImage {
        self.picture(arguments, "out.exr").into_rgba32f()
    }
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// The mean difference of two pictures, in 8-bit levels.
#[track_caller]
pub fn mean_difference(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

/// Adds the members of one JSON object to another, in place of those with the same keys.
pub fn merge(into: &mut Json, more: &Json) {
    into.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
}

pub fn node(kind: &str, inputs: Json) -> Json {
    json!({ "type": kind, "inputs": inputs })
}

pub fn wire(from: &str) -> Json {
    json!({ "from": from })
}

/// Waits for another process. The limit only keeps a failing test from hanging.
#[track_caller]
pub fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = poll() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
