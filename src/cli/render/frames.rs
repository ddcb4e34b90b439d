//! `render --frames`: a numbered picture for each frame, or a video.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use indicatif::ProgressIterator;

use super::Flags;
use crate::cli::flags::pair;
use crate::cli::interrupt::stop_flag;
use crate::cli::{print_to_stderr, progress, warn};
use crate::diagnostic::{Diagnostic, Error};
use crate::evaluate::RenderSettings;
use crate::export::VideoWriter;
use crate::session::Document;
use crate::tools::{Destination, Output, Sequence};

pub fn render(
    flags: &Flags,
    range: RangeInclusive<u32>,
    settings: RenderSettings,
    document: &Document,
) -> Result<(), Error> {
    let (output, fps, skip_existing) = (&flags.output, flags.fps(), flags.skip_existing);
    let mut evaluator = progress::evaluator();
    let (step, subject) = flags.subject(document, &mut evaluator)?;
    warn(document.problems());
    let is_video = VideoWriter::is_video(output);
    let first = if is_video { output.to_owned() } else { numbered(output, *range.start())? };
    document.check_overwrite(&first)?;
    // Every file is written whole or not at all, so one that exists is complete.
    let is_skipped = |path: &Path| skip_existing && path.metadata().is_ok_and(|file| file.len() > 0);
    if is_video && is_skipped(output) {
        let message = format!("{} exists, so nothing is drawn; only pictures can be resumed", output.display());
        warn(vec![Diagnostic::warning(message)]);
        return Ok(());
    }
    let video = is_video.then(|| VideoWriter::start(output, settings.size, fps)).transpose()?;
    warn(video.iter().filter_map(VideoWriter::warning).collect());

    let terrain_set = progress::terrain_set(&evaluator, document.plan(), [step]);
    let is_stopped = stop_flag();
    let bar = progress::bar(u64::from(range.end() - range.start()) + 1, "{bar:40} {pos}/{len} frames, {eta} left{msg}");
    let advice = if is_video { "no video was written" } else { "--skip-existing goes on from there" };
    let stopped = || Diagnostic::error(format!("stopped before the last frame; {advice}"));
    let unless_stopped = |frame| if is_stopped.load(Ordering::Relaxed) { Err(stopped()) } else { Ok(frame) };
    let frames = range.progress_with(bar.clone()).map(unless_stopped);
    let replaying = |fraction: f32| {
        bar.set_message(format!("; simulating, {:.0}%", 100.0 * fraction));
        unless_stopped(0).map(drop)
    };

    let mut print = |warning: Diagnostic| print_to_stderr(warning);
    let sequence =
        Sequence::new(evaluator.on(&terrain_set, document.plan(), &settings), (step, subject), Some(&mut print))
            .reporting_replays_to(&replaying);
    let picture = |frame: Result<u32, Diagnostic>| {
        let frame = frame?;
        bar.set_message("");
        let path = numbered(output, frame)?;
        document.check_overwrite(&path)?;
        Ok((!is_skipped(&path)).then(|| Output::of_frame(Destination::File(path), settings, frame, fps)))
    };
    let written = match video {
        Some(video) => sequence.write_video(video, frames, fps),
        None => sequence.write(frames.map(picture).filter_map(Result::transpose)),
    };
    // Ctrl+C stops ffmpeg too, which is not worth an error of its own.
    Ok(written.map_err(|problem| if is_stopped.load(Ordering::Relaxed) { stopped() } else { problem })?)
}

/// `A..B`, which includes both ends.
pub fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let ends = pair(text.split_once("..")).map(|[first, last]| first..=last);
    ends.filter(|frames| !frames.is_empty()).ok_or("expected a first and a last frame, such as 0..119")
}

pub fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|rate| (1e-3..=1e6).contains(rate)).ok_or("expected frames a second, such as 30")
}

/// `pattern` with its name's last run of `#` replaced by the frame's number, padded with zeros.
fn numbered(pattern: &Path, frame: u32) -> Result<PathBuf, Diagnostic> {
    let name = pattern.file_name().unwrap_or_default().to_string_lossy();
    let no_placeholder = || {
        let cause = "with --frames the name needs # signs for the number, as in dune_####.png, or must be a video's";
        Diagnostic::file("write", pattern, cause)
    };
    let (head, tail) = name.split_at(name.rfind('#').ok_or_else(no_placeholder)? + 1);
    let stem = head.trim_end_matches('#');
    Ok(pattern.with_file_name(format!("{stem}{frame:0width$}{tail}", width = head.len() - stem.len())))
}
