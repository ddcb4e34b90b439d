//! The passes of a graph of post nodes.

use std::collections::{BTreeSet, HashMap};

use wgpu_types::{AddressMode, TextureFormat};

use super::builder::{Builder, Entry, FULL_SIZE, HDR, Inputs, frame, numbers};
use super::models::Geometry;
use crate::compile::emit::FIRST_IMAGE_BINDING;
use crate::compile::post::{PostImage, PostPass};
use crate::compile::{Plan, ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{DISTANCE_BINDING, Scale, Stage};
use crate::render_graph::{Attachment, BindingValue, Content, Levels, Lifetime, Resource, ResourceId, Size};

/// A graph for pictures of any size has levels for one of this height.
const GREATEST_HEIGHT: u32 = 8192;
/// The sampler's binding in group 0, as `shaders/lib/image.wgsl` declares it.
const SAMPLER_BINDING: u32 = 14;

pub struct PostBuilder<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    pub geometry: Geometry,
    /// The scenes, and the images that passes have been added for.
    pub images: HashMap<PostImage, ResourceId>,
}

/// The passes that `last` needs, each with its last node, and each after those that it reads.
pub fn passes_up_to(plan: &Plan, last: StepId) -> Vec<(StepId, PostPass)> {
    let mut pending = BTreeSet::from([last]);
    let mut passes = Vec::new();
    while let Some(step) = pending.pop_last() {
        if plan[step].node_type.stage == Stage::Post {
            let pass = plan.post_pass(step);
            pending.extend(pass.images.iter().filter_map(|image| match *image {
                PostImage::Stored(source) | PostImage::WithMips(source) => Some(source),
                PostImage::Prepass(_) => None,
            }));
            passes.push((step, pass));
        }
    }
    passes.reverse();
    passes
}

impl PostBuilder<'_, '_> {
    /// Adds a pass that draws the picture of `step`. `more_inputs` are for another program than the usual one.
    pub fn add_nodes(
        &mut self,
        (step, nodes): &(StepId, PostPass),
        other_program: Option<(Entry, Inputs)>,
        is_last: bool,
    ) -> Result<ResourceId, Diagnostic> {
        let scale = self.builder.plan[*step].scale();
        let usual = (ProgramKind::Post(*step), if nodes.is_one_pixel { "paint" } else { "paint_from_images" });
        let (program, more_inputs) = other_program.unwrap_or((usual, Vec::new()));
        let inputs = [self.inputs(nodes)?, more_inputs].concat();
        let is_result = is_last && scale == Scale::FULL;
        let mut target =
            if is_result { self.result() } else { self.target("image", *step, 0, scale, Levels::Count(1)) };
        if self.builder.options.is_timed && !is_last {
            self.builder.graph.resources[target].lifetime = Lifetime::Cached;
        }
        self.draw("post", *step, 0, program, inputs, Attachment::new(target))?;
        self.images.insert(PostImage::Stored(*step), target);
        if is_last && !is_result {
            let small = BindingValue::Resource(std::mem::replace(&mut target, self.result()));
            self.resample("enlarge", *step, small, Attachment::new(target))?;
        }
        Ok(target)
    }

    /// Bind group 0 of the pass of some nodes.
    pub fn inputs(&mut self, nodes: &PostPass) -> Result<Inputs, Diagnostic> {
        let images = nodes.images.iter().map(|&image| self.image(image)).collect::<Result<Vec<_>, _>>()?;
        let source = images.first().copied().unwrap_or_else(|| self.builder.blank(FULL_SIZE));
        let own = self.builder.surface_inputs(source, self.geometry);
        Ok([own, self.image_inputs(if nodes.is_one_pixel { &[] } else { &images }, &nodes.steps)?].concat())
    }

    /// What `lib/image.wgsl` reads, for a pass that runs code of `steps`.
    fn image_inputs(&mut self, images: &[ResourceId], steps: &[StepId]) -> Result<Inputs, Diagnostic> {
        let builder = &mut *self.builder;
        let mut inputs: Inputs =
            (FIRST_IMAGE_BINDING..).zip(images.iter().copied().map(BindingValue::Resource)).collect();
        inputs.push((SAMPLER_BINDING, builder.sampler([AddressMode::ClampToEdge; 2])));
        if steps.iter().any(|&step| builder.plan[step].post_code().is_some_and(|post| post.reads_distance)) {
            let label = builder.label("distance", 0);
            let distances = builder.target(label.clone(), Lifetime::Transient, TextureFormat::R32Float, FULL_SIZE);
            if builder.graph.writers[distances].is_none() {
                let reads = builder.screen_inputs([self.geometry.buffer; 2]);
                builder.full_screen(
                    label,
                    (ProgramKind::Pass("distance"), "paint"),
                    reads,
                    Attachment::new(distances),
                )?;
            }
            inputs.push((DISTANCE_BINDING, BindingValue::Resource(distances)));
        }
        Ok(inputs)
    }

    /// Mip levels and prepasses are added when they are first needed.
    fn image(&mut self, image: PostImage) -> Result<ResourceId, Diagnostic> {
        let plan = self.builder.plan;
        let id = match (self.images.get(&image), image) {
            (Some(id), _) => *id,
            // Only a bypassed scene is never drawn.
            (None, PostImage::Stored(_)) => self.builder.blank(FULL_SIZE),
            (None, PostImage::WithMips(step)) => {
                let source = self.image(PostImage::Stored(step))?;
                self.add_mips("mips", step, source, plan[step].scale())?
            }
            (None, PostImage::Prepass(step)) if plan[step].post_code().is_some_and(|post| post.blurs) => {
                let source = self.add_prepass(step)?;
                self.add_mips("prepass mips", step, source, Scale::halved(1))?
            }
            (None, PostImage::Prepass(step)) => self.add_prepass(step)?,
        };
        self.images.insert(image, id);
        Ok(id)
    }

    fn add_mips(
        &mut self,
        name: &'static str,
        step: StepId,
        source: ResourceId,
        scale: Scale,
    ) -> Result<ResourceId, Diagnostic> {
        let mips = self.target(name, step, 0, scale, Levels::DownToOneRow);
        self.resample("copy", step, BindingValue::Resource(source), Attachment::new(mips))?;
        for level in 1..Levels::DownToOneRow.at_height(scale.of(self.height())) {
            self.resample(
                "halve",
                step,
                BindingValue::Level(mips, level - 1),
                Attachment { level, ..Attachment::new(mips) },
            )?;
        }
        Ok(mips)
    }

    /// A pyramid halves its first level until it is one pixel high, and then goes back up.
    fn add_prepass(&mut self, step: StepId) -> Result<ResourceId, Diagnostic> {
        let plan = self.builder.plan;
        let images =
            plan.prepass_images(step).into_iter().map(|image| self.image(image)).collect::<Result<Vec<_>, _>>()?;
        let prepass = plan[step].post_code().and_then(|post| post.prepass.as_ref());
        let is_pyramid = prepass.is_some_and(|prepass| prepass.functions.len() > 1);
        let level_count = if is_pyramid { self.height().next_power_of_two().ilog2().max(1) } else { 1 };
        let common = self.image_inputs(&images, &[step])?;

        let mut add_level = |entry, level: u32, sources: &[ResourceId]| {
            let target = self.target(entry, step, level, Scale::halved(level + 1), Levels::Count(1));
            let mut inputs = [common.clone(), vec![(0, frame()), (10, numbers([level]))]].concat();
            inputs.extend((1..).zip(sources.iter().copied().map(BindingValue::Resource)));
            self.draw(entry, step, level, (ProgramKind::Prepass(step), entry), inputs, Attachment::new(target))
                .map(|()| target)
        };
        let mut finer_levels = Vec::new();
        let mut coarsest = add_level("paint_first", 0, &[])?;
        for level in 1..level_count {
            finer_levels.push(coarsest);
            coarsest = add_level("paint_down", level, &[coarsest])?;
        }
        let mut upward = (0..level_count - 1).zip(finer_levels).rev();
        upward.try_fold(coarsest, |coarser, (level, finer)| add_level("paint_up", level, &[finer, coarser]))
    }

    fn resample(
        &mut self,
        entry: &'static str,
        step: StepId,
        source: BindingValue,
        target: Attachment,
    ) -> Result<(), Diagnostic> {
        let inputs = vec![(1, source), (3, self.builder.sampler([AddressMode::ClampToEdge; 2]))];
        self.draw(entry, step, target.level, (ProgramKind::Pass("resample"), entry), inputs, target)
    }

    fn draw(
        &mut self,
        name: &'static str,
        step: StepId,
        index: u32,
        program: Entry,
        inputs: Inputs,
        target: Attachment,
    ) -> Result<(), Diagnostic> {
        self.builder.full_screen(self.builder.label_of(step, name, index), program, inputs, target)
    }

    fn target(&mut self, name: &'static str, step: StepId, index: u32, scale: Scale, levels: Levels) -> ResourceId {
        let content = Content::Target { format: HDR, size: Size::Picture(scale), levels };
        self.builder.graph.add_resource(Resource::new(
            self.builder.label_of(step, name, index),
            Lifetime::Transient,
            content,
        ))
    }

    fn result(&mut self) -> ResourceId {
        let lifetime = if self.builder.options.is_tiled { Lifetime::Transient } else { Lifetime::Cached };
        self.builder.target(self.builder.label("picture", 0), lifetime, HDR, FULL_SIZE)
    }

    fn height(&self) -> u32 {
        self.builder.options.height.unwrap_or(GREATEST_HEIGHT)
    }
}
