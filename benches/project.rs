//! A project in a temporary folder, for the benchmarks that edit one and wait for the result.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use dunelab::internals::{BUILT_IN, Edit, Input, Project, presets};
use serde_json::{Value as Json, json};

/// A wait that takes longer than this fails, so that a picture which never comes cannot hang a benchmark.
pub const WAIT_LIMIT: Duration = Duration::from_secs(120);

/// With this variable set, the benchmark acts as the `dunelab` program.
pub const AS_PROGRAM: &str = "DUNELAB_BENCH_AS_PROGRAM";

pub struct TempProject {
    folder: tempfile::TempDir,
    shader_saves: u32,
    number_saves: u32,
}

impl TempProject {
    pub fn new(graph: &Json) -> Self {
        let folder = tempfile::tempdir().expect("a folder");
        fs::create_dir_all(folder.path().join("shaders/nodes")).expect("a folder");
        fs::write(folder.path().join("g.json"), graph.to_string()).expect("a file");
        Self { folder, shader_saves: 0, number_saves: 0 }
    }

    pub fn journey() -> Self {
        let (_, text) = presets().find(|(name, _)| *name == "journey").expect("the preset");
        Self::new(&serde_json::from_str(text).expect("JSON"))
    }

    pub fn locate(&self) -> Project {
        Project::locate(&self.folder.path().join("g.json"), None, &[]).expect("a graph")
    }

    /// Runs a command, which must succeed, in a new process. Returns its stdout and stderr. `line` is split at spaces.
    pub fn run(&self, line: &str) -> [String; 2] {
        let mut command = Command::new(std::env::current_exe().expect("its own path"));
        let output =
            command.args(line.split(' ')).env(AS_PROGRAM, "1").current_dir(&self.folder).output().expect("a process");
        let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "{line}: {}", texts[1]);
        texts
    }

    pub fn write_node(&self, name: &str, code: &str) {
        self.write(&format!("shaders/nodes/{name}.wgsl"), code);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).and_then(|()| fs::write(&path, text)).expect("a file");
    }

    /// Saves a `rim.wgsl` whose code is in no cache.
    pub fn save_new_shader(&mut self) {
        self.shader_saves += 1;
        self.save_rim();
    }

    /// Saves the last `rim.wgsl` with one number changed.
    pub fn save_new_number(&mut self) {
        self.number_saves += 1;
        self.save_rim();
    }

    fn save_rim(&self) {
        let rim = built_in_node("rim").expect("rim.wgsl");
        let axes = swizzles(self.shader_saves, "normal");
        let code = rim.replace("return color", &format!("return (1.{:03} + 0.01 * {axes}) * color", self.number_saves));
        assert!(code != rim, "rim.wgsl no longer has the text that the benchmark edits");
        self.write_node("rim", &code);
    }
}

/// The code of a built-in node, unless it is not written in WGSL.
pub fn built_in_node(name: &str) -> Option<&'static str> {
    BUILT_IN.get_file(format!("nodes/{name}.wgsl"))?.contents_utf8()
}

pub fn set_number(id: &str, input: &str, value: f64) -> Edit {
    Edit::set(id, input, Some(Input::Value(json!(value))))
}

/// An `f32` made of a `vec3f`, as code that differs for each `edit` below 3⁸ in more than its numbers.
pub fn swizzles(edit: u32, vector: &str) -> String {
    let axes: String = (0..8).map(|digit| ['x', 'y', 'z'][(edit / 3_u32.pow(digit) % 3) as usize]).collect();
    format!("dot({vector}.{}, sin({vector}.{}))", &axes[..4], &axes[4..])
}
