//! `dunelab render`

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use clap::Args;
use indicatif::ProgressIterator;

use super::flags::{GlobalFlags, ViewFlags};
use super::sequence::{Output, Sequence};
use super::{frames, print_to_stderr, progress, warn};
use crate::diagnostic::Error;
use crate::evaluate::Evaluator;
use crate::export;
use crate::gpu::RenderSettings;
use crate::session::Document;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// The picture to write: .png (8-bit sRGB) or .exr (linear, unclipped)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Draw this node's preview instead of the graph's output
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// Samples in each pixel, which smooth the edges of hills
    #[arg(long, value_name = "N", default_value_t = RenderSettings::SAMPLES, value_parser = clap::value_parser!(u32).range(1..=256))]
    samples: u32,
    /// Draw each frame from A to B, both included; OUT holds #### where the number goes
    #[arg(long, value_name = "A..B", value_parser = frames::range, conflicts_with = "watch")]
    frames: Option<RangeInclusive<u32>>,
    /// Frames a second: frame N shows the time N / FPS, plus --time
    #[arg(long, value_name = "N", default_value_t = 30.0, value_parser = frames::rate, requires = "frames")]
    fps: f64,
    /// Keep running, and draw again whenever the graph or a shader is saved
    #[arg(long)]
    watch: bool,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let settings = RenderSettings {
        samples: flags.samples,
        encoding: export::encoding_for(&flags.output)?,
        ..flags.view.settings()
    };
    settings.check_size()?;
    let mut document = global.open(&flags.view.graph)?;
    let mut evaluator = progress::evaluator();
    if let Some(frames) = flags.frames.clone() {
        return render_frames(flags, frames, &document, &mut evaluator, settings);
    }
    let mut render = |document: &Document| -> Result<(), Error> {
        let step = document.step_to_draw(flags.node.as_deref())?;
        document.check_overwrite(&flags.output)?;
        warn(document.problems());
        let terrain_set = progress::terrain_set(&evaluator, document.plan(), [step]);
        let output = Output { path: flags.output.clone(), settings, frame: None };
        Ok(Sequence::new(&mut evaluator, &terrain_set, document.plan(), step).write([Ok(output)])?)
    };
    if !flags.watch {
        return render(&document);
    }

    let (wake, woken) = mpsc::channel();
    document.watch(Arc::new(move || _ = wake.send(())));
    loop {
        let started = Instant::now();
        match render(&document) {
            Ok(()) => {
                print_to_stderr(format!("wrote {} in {} ms", flags.output.display(), started.elapsed().as_millis()));
            }
            Err(error) => print_to_stderr(error),
        }
        while woken.recv().is_ok() && !document.refresh() {}
    }
}

fn render_frames(
    flags: &Flags,
    frames: RangeInclusive<u32>,
    document: &Document,
    evaluator: &mut Evaluator,
    settings: RenderSettings,
) -> Result<(), Error> {
    let step = document.step_to_draw(flags.node.as_deref())?;
    warn(document.problems());
    let terrain_set = progress::terrain_set(evaluator, document.plan(), [step]);
    let bar = progress::bar(u64::from(frames.end() - frames.start()) + 1, "{bar:40} {pos}/{len} frames, {eta} left");
    let output = |frame| {
        let path = frames::numbered(&flags.output, frame)?;
        document.check_overwrite(&path)?;
        let time = f64::from(settings.time) + f64::from(frame) / flags.fps;
        Ok(Output { path, settings: RenderSettings { time: time as f32, ..settings }, frame: Some(frame) })
    };
    Ok(Sequence::new(evaluator, &terrain_set, document.plan(), step).write(frames.progress_with(bar).map(output))?)
}
