//! `dunelab render`

mod frames;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;

use super::flags::{GlobalFlags, ViewFlags};
use super::watch::write_after_each_save;
use super::{print_to_stderr, progress, warn};
use crate::compile::StepId;
use crate::compile::passes::Subject;
use crate::diagnostic::{Diagnostic, Error};
use crate::evaluate::{Encoding, Evaluator, RenderSettings};
use crate::export::{self, VideoWriter};
use crate::library::Stage;
use crate::session::Document;
use crate::tools::{Destination, Output, Sequence, local_subject};

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// The image to write: .png (8-bit sRGB) or .exr (linear, unclipped). A video is .gif, .mp4 or .webm
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Draw this node's preview instead of the graph's output
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// Draw this `let` or `var` of that node
    #[arg(long, value_name = "NAME", requires = "node")]
    local: Option<String>,
    /// Samples in each pixel, which smooth the edges of hills
    #[arg(long, value_name = "N", default_value_t = RenderSettings::SAMPLES, value_parser = clap::value_parser!(u32).range(1..=256))]
    samples: u32,
    /// Draw each frame from A to B, both included; OUT is a video, or holds #### where the number goes
    #[arg(long, value_name = "A..B", value_parser = frames::range, conflicts_with = "watch")]
    frames: Option<RangeInclusive<u32>>,
    /// Frames a second: frame N shows the time N / FPS, plus --time [default: 30]
    #[arg(long, value_name = "N", value_parser = frames::rate)]
    fps: Option<f64>,
    /// Leave out the frames whose files exist, to resume a sequence
    #[arg(long, requires = "frames")]
    skip_existing: bool,
    /// Keep running, and draw again whenever the graph or a shader is saved
    #[arg(long)]
    watch: bool,
}

impl Flags {
    fn fps(&self) -> f64 {
        self.fps.unwrap_or(30.0)
    }

    /// What `--node` and `--local` ask to be drawn.
    fn subject(&self, document: &Document, evaluator: &mut Evaluator) -> Result<(StepId, Subject), Error> {
        let step = document.step_to_draw(self.node.as_deref())?;
        match (&self.node, &self.local) {
            (Some(id), Some(name)) => Ok(local_subject(evaluator, document.plan(), id, step, name)?),
            _ => Ok((step, Subject::Picture(step))),
        }
    }
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.view.graph)?;
    let is_video = VideoWriter::is_video(&flags.output);
    let whole_shot = |seconds: f32| 0..=((f64::from(seconds) * flags.fps()).round() as u32).saturating_sub(1);
    let duration = document.graph().duration.filter(|_| is_video && !flags.watch);
    let frames = flags.frames.clone().or(duration.map(whole_shot));
    let encoding = match (is_video, &frames) {
        (true, Some(_)) => Encoding::Display,
        (true, None) => {
            let cause = "a video needs --frames A..B, or a \"duration\" in the graph; a picture's name must end in .png or .exr";
            return Err(Diagnostic::file("write", &flags.output, cause).into());
        }
        (false, None) if flags.fps.is_some() => {
            return Err(Diagnostic::error("--fps is for a video, or for --frames A..B").into());
        }
        (false, None) => export::encoding_for(&flags.output)?,
        (false, Some(_)) => export::encoding_for(&flags.output).map_err(|mut error| {
            error.message += ", and a video's in .mp4, .webm or .gif";
            error
        })?,
    };
    let settings_for =
        |document: &Document| RenderSettings { samples: flags.samples, encoding, ..flags.view.settings(document) };
    settings_for(&document).check_size()?;
    if let Some(range) = frames {
        return frames::render(flags, range, settings_for(&document), &document);
    }
    let mut evaluator = progress::evaluator();
    let mut render = |document: &Document, allows_draft| -> Result<bool, Error> {
        let (step, subject) = flags.subject(document, &mut evaluator)?;
        document.check_overwrite(&flags.output)?;
        warn(document.problems());
        let terrain_set = progress::terrain_set(&evaluator, document.plan(), [step]);
        let settings = RenderSettings { allows_draft, ..settings_for(document) };
        let mut evaluation = evaluator.on(&terrain_set, document.plan(), &settings);
        let is_drawn = document.plan()[step].node_type.stage != Stage::Terrain;
        if is_drawn && document.plan().has_state() {
            progress::with_bar(|progress| evaluation.simulate(subject, Some(progress)))?;
        }
        let is_draft = allows_draft && is_drawn && evaluation.drawing(subject)?.is_draft();
        let output = Output { destination: Destination::File(flags.output.clone()), settings, frame: None };
        // The true picture may not have a draft's NaN.
        Sequence::new(evaluation, (step, subject), (!is_draft).then_some(&mut print_to_stderr)).write([Ok(output)])?;
        Ok(is_draft)
    };
    if flags.watch {
        write_after_each_save(document, &format!("wrote {}", flags.output.display()), render)
    } else {
        render(&document, false).map(drop)
    }
}
