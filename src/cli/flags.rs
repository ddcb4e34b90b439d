//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;

use crate::diagnostic::Diagnostic;
use crate::evaluate::{Encoding, RenderSettings};
use crate::export::encoding_for;
use crate::graph::Override;
use crate::session::{Document, Project};

#[derive(Args)]
pub struct GlobalFlags {
    /// Change one input; VALUE is JSON, or else a bare string. May be repeated
    #[arg(long = "set", value_name = "ID.INPUT=VALUE", global = true)]
    pub overrides: Vec<Override>,
    /// The folder of node files [default: the `shaders` beside the graph, or beside its folder]
    #[arg(long, value_name = "DIR", global = true)]
    pub shaders: Option<PathBuf>,
    /// Check files for changes five times a second, as network drives and shared folders need
    #[arg(long, global = true)]
    poll: bool,
}

impl GlobalFlags {
    pub fn locate(&self, graph: &Path) -> Result<Project, Diagnostic> {
        Project::locate(graph, self.shaders.as_deref(), &self.overrides).map(|project| project.polling(self.poll))
    }

    pub fn open(&self, graph: &Path) -> Result<Document, Diagnostic> {
        self.locate(graph).map(Document::open)
    }
}

/// Selects a graph, and the size and time of its image.
#[derive(Args)]
pub struct ViewFlags {
    /// A graph file, or the name of a preset
    pub graph: PathBuf,
    /// The image's size in pixels [default: the graph's "size", or else 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// The time of keyframes, and the value of `surface.time`
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = seconds, allow_negative_numbers = true)]
    time: f32,
}

impl ViewFlags {
    pub fn settings(&self, document: &Document) -> RenderSettings {
        RenderSettings { time: self.time, ..RenderSettings::new(self.size.unwrap_or(document.graph().shot_size())) }
    }
}

pub fn check_sheet_name(path: &Path) -> Result<(), Diagnostic> {
    match encoding_for(path) {
        Ok(Encoding::Display) => Ok(()),
        _ => Err(Diagnostic::file("write", path, "a sheet's name must end in .png")),
    }
}

/// Two numbers, from the halves of a text that has been split.
pub fn pair<T: FromStr>(halves: Option<(&str, &str)>) -> Option<[T; 2]> {
    let (first, second) = halves?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

pub fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let size = pair(text.split_once(['x', 'X', '×']));
    size.filter(|size| !size.contains(&0)).ok_or("expected a width and a height above 0, such as 1280x720")
}

pub fn seconds(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|time: &f32| time.is_finite()).ok_or("expected a number of seconds")
}
