//! The passes that display, measure or mark a finished picture.

use wgpu_types::{BufferUsages, TextureFormat};

use super::builder::{Builder, Entry, FULL_SIZE, numbers};
use super::request::{Outputs, Overlay};
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Scale;
use crate::render_graph::{Attachment, BindingValue, Lifetime, ResourceId, Size, Work};

const DISPLAY: ProgramKind = ProgramKind::Pass("display");
const SCOPES: ProgramKind = ProgramKind::Pass("scopes");
/// The display pass encodes sRGB itself, so that it can dither.
const DISPLAYED: TextureFormat = TextureFormat::Rgba8Unorm;
/// `WORKGROUPS` in `shaders/passes/scopes.wgsl`.
const WORKGROUPS: [u32; 3] = [256, 1, 1];
/// Of `Measurements` in `scopes.wgsl`: eleven words for NaN, one for the pixels over white, and six histograms.
pub const MEASUREMENT_WORDS: usize = 11 + 1 + 6 * 128;

impl Builder<'_> {
    /// Fills in the outputs that are made from the picture of `step`.
    pub(super) fn display(
        &mut self,
        step: StepId,
        is_direction: bool,
        outputs: &mut Outputs,
    ) -> Result<(), Diagnostic> {
        let options = self.options;
        // Each node's preview has a texture of its own, which the window shows.
        let label =
            if options.thumbnail.is_some() { self.label_of(step, "preview", 0) } else { self.label("display", 0) };
        let (factor, has_marks) = options.thumbnail.unwrap_or((1, false));
        let size = Size::Picture(Scale::new(1.0 / f64::from(factor)));
        outputs.display = self.target(label, Lifetime::Cached, DISPLAYED, size);
        let mut drawn = outputs.display;
        if factor > 1 {
            drawn = self.target(self.label("large preview", 0), Lifetime::Transient, DISPLAYED, FULL_SIZE);
        }
        let before_and_after = [outputs.scene, outputs.result];
        self.filter((DISPLAY, "paint"), [outputs.result; 2], Some((0, &[is_direction.into()])), drawn)?;
        // A mistake in the scopes' own shader must not cost the preview. `check` reports it.
        if has_marks && self.program(SCOPES).is_ok() {
            self.filter((SCOPES, "mark"), before_and_after, None, drawn)?;
        }
        if factor > 1 {
            self.filter((DISPLAY, "shrink"), [drawn; 2], Some((10, &[factor])), outputs.display)?;
        }
        if options.overlay != Overlay::default() {
            let overlay =
                *outputs.overlay.insert(self.target(self.label("overlay", 0), Lifetime::Cached, DISPLAYED, FULL_SIZE));
            let flags = [options.overlay.shows_false_color, options.overlay.marks_non_finite].map(u32::from);
            self.filter((SCOPES, "overlay"), before_and_after, Some((0, &flags)), overlay)?;
        }
        for (index, image) in (0..).zip(before_and_after).filter(|_| options.is_measured) {
            outputs.measurements.push(self.measure("find_non_finite", index, &[image])?);
        }
        if options.has_histograms {
            outputs.measurements.push(self.measure("count_histograms", 0, &[outputs.scene, outputs.display])?);
        }
        Ok(())
    }

    /// `constants` are the binding and the words of the pass's own uniforms.
    fn filter(
        &mut self,
        program: Entry,
        sources: [ResourceId; 2],
        constants: Option<(u32, &[u32])>,
        target: ResourceId,
    ) -> Result<(), Diagnostic> {
        let mut inputs = self.screen_inputs(sources);
        inputs.extend(constants.map(|(binding, words)| (binding, numbers(words.iter().copied()))));
        let name = if program == (DISPLAY, "paint") { "display" } else { program.1 };
        self.full_screen(self.label(name, 0), program, inputs, Attachment::new(target))
    }

    fn measure(&mut self, entry: &'static str, index: u32, images: &[ResourceId]) -> Result<ResourceId, Diagnostic> {
        let label = self.label(entry, index);
        let counts = self.storage(label.clone(), 4 * MEASUREMENT_WORDS, BufferUsages::COPY_SRC, true);
        let inputs = (1..)
            .zip(images.iter().copied())
            .chain([(13, counts)])
            .map(|(binding, id)| (binding, BindingValue::Resource(id)));
        self.pass(label, SCOPES, inputs.collect(), Work::Compute { entry, workgroups: WORKGROUPS }).map(|()| counts)
    }
}
