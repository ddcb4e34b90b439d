//! Videos: GIF by itself, and MP4 and WebM through `ffmpeg`. A file appears only once it is complete.

mod ffmpeg;
mod gif;

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use image::RgbaImage;

use self::ffmpeg::Ffmpeg;
use self::gif::Gif;
use crate::diagnostic::Diagnostic;
use crate::source::{check_writable, extension_of, write_atomically_with};

/// Dropping a writer before [`Self::finish`] leaves no file.
pub struct VideoWriter {
    path: PathBuf,
    encoder: Encoder,
}

enum Encoder {
    Gif(Gif),
    Ffmpeg(Ffmpeg),
}

impl VideoWriter {
    pub const EXTENSIONS: [&str; 3] = ["mp4", "webm", "gif"];

    pub fn is_video(path: &Path) -> bool {
        Self::EXTENSIONS.contains(&extension_of(path).as_str())
    }

    /// Fails at once if the video could not be written in the end.
    pub fn start(path: &Path, size: [u32; 2], fps: f64) -> Result<Self, Diagnostic> {
        let encoder = check_writable(path).and_then(|()| match extension_of(path).as_str() {
            "gif" => Gif::start(size, fps).map(Encoder::Gif),
            container => Ffmpeg::start(container, size, fps).map(Encoder::Ffmpeg),
        });
        Ok(Self { encoder: encoder.map_err(|error| Diagnostic::file("write", path, error))?, path: path.to_owned() })
    }

    /// What the user should know before playing the video.
    pub fn warning(&self) -> Option<Diagnostic> {
        let is_too_fast = matches!(&self.encoder, Encoder::Gif(gif) if gif.fps > 50.0);
        is_too_fast
            .then(|| Diagnostic::warning("most players slow a GIF down greatly if it has over 50 frames a second"))
    }

    pub fn add_frame(&mut self, frame: &RgbaImage) -> Result<(), Diagnostic> {
        let added = match &mut self.encoder {
            Encoder::Gif(gif) => gif.add_frame(frame),
            Encoder::Ffmpeg(ffmpeg) => ffmpeg.add_frame(frame),
        };
        added.map_err(|error| Diagnostic::file("write", &self.path, error))
    }

    pub fn finish(self) -> Result<(), Diagnostic> {
        let keep = |mut video: File| {
            video.rewind()?;
            write_atomically_with(&self.path, |file| io::copy(&mut video, file).map(drop))
        };
        let kept = match self.encoder {
            Encoder::Gif(gif) => gif.finish().and_then(keep),
            Encoder::Ffmpeg(mut ffmpeg) => ffmpeg.finish().and_then(keep),
        };
        kept.map_err(|error| Diagnostic::file("write", &self.path, error))
    }
}
