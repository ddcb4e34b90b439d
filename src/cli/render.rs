//! `dunelab render`

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use clap::Args;
use indicatif::ProgressIterator;

use super::flags::{Common, View};
use super::{frames, progress, tell, warn};
use crate::diagnostic::Error;
use crate::export;
use crate::gpu::Shot;
use crate::lab::{Document, Studio};

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    view: View,
    /// The picture to write: .png (8-bit sRGB) or .exr (linear, unclipped)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Draw this node's preview in place of the graph's output
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// Samples in each pixel, which smooth the edges of hills
    #[arg(long, value_name = "N", default_value_t = Shot::SAMPLES, value_parser = clap::value_parser!(u32).range(1..=256))]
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

pub fn run(flags: &Flags, common: &Common) -> Result<(), Error> {
    let shot = Shot { samples: flags.samples, encoding: export::encoding_for(&flags.output)?, ..flags.view.shot() };
    shot.check_size()?;
    let (mut document, mut studio) = (common.open(&flags.view.graph)?, progress::studio());
    if let Some(frames) = flags.frames.clone() {
        return render_frames(flags, frames, &document, &mut studio, shot);
    }
    let mut render = |document: &Document| -> Result<(), Error> {
        let step = document.subject(flags.node.as_deref())?;
        document.protect(&flags.output)?;
        warn(document.problems());
        let land = progress::land(&studio, document.plan(), [step]);
        export::write_picture(&flags.output, &studio.draw_on(&land, document.plan(), step, &shot)?)?;
        if let Some(fault) = studio.trace(&land, document.plan(), step, &shot)? {
            tell(&fault.problem);
        }
        Ok(())
    };
    if !flags.watch {
        return render(&document);
    }

    let (wake, woken) = mpsc::channel();
    document.watch(Arc::new(move || _ = wake.send(())));
    loop {
        let started = Instant::now();
        match render(&document) {
            Ok(()) => tell(format!("wrote {} in {} ms", flags.output.display(), started.elapsed().as_millis())),
            Err(error) => tell(error),
        }
        while woken.recv().is_ok() && !document.refresh() {}
    }
}

fn render_frames(
    flags: &Flags,
    frames: RangeInclusive<u32>,
    document: &Document,
    studio: &mut Studio,
    shot: Shot,
) -> Result<(), Error> {
    let step = document.subject(flags.node.as_deref())?;
    warn(document.problems());
    let land = progress::land(studio, document.plan(), [step]);
    let bar = progress::bar(u64::from(frames.end() - frames.start()) + 1, "{bar:40} {pos}/{len} frames, {eta} left");
    let mut is_clean = true;
    for frame in frames.progress_with(bar) {
        let (path, time) =
            (frames::numbered(&flags.output, frame)?, f64::from(shot.time) + f64::from(frame) / flags.fps);
        let shot = Shot { time: time as f32, ..shot };
        document.protect(&path)?;
        export::write_picture(&path, &studio.draw_on(&land, document.plan(), step, &shot)?)?;
        // One warning is enough for a whole film.
        if is_clean && let Some(fault) = studio.trace(&land, document.plan(), step, &shot)? {
            tell(format!("{}\n  in frame {frame}", fault.problem));
            is_clean = false;
        }
    }
    Ok(())
}
