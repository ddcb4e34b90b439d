//! Decides which post nodes share a pass, and which images each pass reads.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexSet;

use super::{Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{MAX_IMAGES, Scale, Stage, Type};

/// The most post nodes of a graph that may need a pass of their own.
pub const MAX_POST_PASSES: usize = 256;

/// A texture that a post pass reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PostImage {
    /// The picture of a scene or a post node.
    Stored(StepId),
    /// The picture of a scene or a post node, with mip levels.
    WithMips(StepId),
    /// What a node's prepass draws.
    Prepass(StepId),
}

/// The post nodes that one shader runs.
pub struct PostPass {
    /// Each after its sources.
    pub steps: Vec<StepId>,
    /// In the order of their bindings.
    pub images: IndexSet<PostImage>,
    /// Whether it reads just one pixel of one image, at full size.
    pub is_one_pixel: bool,
}

/// Where an image input of a node gets its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageRead {
    /// From a node of the same pass.
    Fused(StepId),
    Texture(PostImage),
}

impl Step {
    /// The size of a post node's target.
    pub fn scale(&self) -> Scale {
        self.post_code().map_or(Scale::FULL, |post| post.scale)
    }

    /// The image inputs that its function is called with.
    pub(super) fn image_inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.args.len()).filter(|&input| !self.bypass && self.args[input].ty() == Some(Type::Image))
    }

    fn reads_whole(&self, input: usize) -> bool {
        self.post_code().is_some_and(|post| post.reads_whole(&self.node_type.inputs[input]))
    }

    fn has_prepass(&self) -> bool {
        self.post_code().is_some_and(|post| post.prepass.is_some())
    }

    /// Whether it reads just its own pixel of one image, at full size.
    fn is_one_pixel(&self) -> bool {
        let reads_one_pixel =
            self.image_inputs().count() <= 1 && !self.image_inputs().any(|input| self.reads_whole(input));
        reads_one_pixel && !self.has_prepass() && self.scale() == Scale::FULL
    }
}

impl Plan {
    /// The step that makes the picture of `step`: itself or, if it is bypassed, one before it.
    pub fn image_origin(&self, step: StepId) -> StepId {
        let passed_through = |&step: &StepId| {
            let is_skipped = self[step].bypass && self[step].node_type.stage == Stage::Post;
            is_skipped.then(|| self[step].dependencies().next()).flatten()
        };
        std::iter::successors(Some(step), passed_through).last().unwrap_or(step)
    }

    /// The scenes and post steps that the picture of `last` is made of, each after its sources.
    pub fn image_steps(&self, last: StepId) -> Vec<StepId> {
        self.upstream_through([last], |step| step.node_type.stage == Stage::Post)
            .into_iter()
            .filter(|&step| self[step].node_type.stage.makes_image())
            .collect()
    }

    /// The scenes that reach `step`, apart from [`Self::scene_of`].
    pub fn other_scenes(&self, step: StepId) -> Vec<StepId> {
        let first = self.scene_of(step);
        let mut scenes = self.image_steps(step);
        scenes.retain(|&scene| {
            self[scene].node_type.stage == Stage::Scene && !self[scene].bypass && Some(scene) != first
        });
        scenes
    }

    /// The pass whose last node is `last`.
    pub fn post_pass(&self, last: StepId) -> PostPass {
        let mut pending = BTreeSet::from([last]);
        let mut steps = Vec::new();
        while let Some(step) = pending.pop_last() {
            pending.extend(self.fused_sources(step));
            steps.push(step);
        }
        steps.reverse();
        let mut images = IndexSet::new();
        for &step in &steps {
            images.extend(self.image_reads(step).filter_map(ImageRead::texture));
            images.extend(self[step].has_prepass().then_some(PostImage::Prepass(step)));
        }
        let is_full_size =
            |image: &PostImage| matches!(*image, PostImage::Stored(source) if self[source].scale() == Scale::FULL);
        let is_one_pixel =
            images.len() == 1 && images.iter().all(is_full_size) && steps.iter().all(|&step| self[step].is_one_pixel());
        PostPass { steps, images, is_one_pixel }
    }

    /// The textures that the prepass of `step` reads.
    pub fn prepass_images(&self, step: StepId) -> IndexSet<PostImage> {
        let inputs = self[step].image_inputs().filter(|&input| self[step].reads_whole(input));
        inputs.filter_map(|input| self.image_read(step, input)?.texture()).collect()
    }

    /// The post steps just before `step` that share its pass.
    pub fn fused_sources(&self, step: StepId) -> impl Iterator<Item = StepId> {
        self.image_reads(step).filter_map(|read| if let ImageRead::Fused(source) = read { Some(source) } else { None })
    }

    pub(super) fn image_reads(&self, step: StepId) -> impl Iterator<Item = ImageRead> {
        self[step].image_inputs().filter_map(move |input| self.image_read(step, input))
    }

    pub(super) fn image_read(&self, reader: StepId, input: usize) -> Option<ImageRead> {
        let source = self.image_origin(self[reader].args[input].source()?);
        let blurs = self[reader].reads_whole(input) && self[reader].post_code().is_some_and(|post| post.blurs);
        Some(if !self.ends_pass(source) && self.can_fuse(source, reader, input) {
            ImageRead::Fused(source)
        } else {
            ImageRead::Texture(if blurs { PostImage::WithMips(source) } else { PostImage::Stored(source) })
        })
    }

    fn can_fuse(&self, source: StepId, reader: StepId, input: usize) -> bool {
        let both = [&self[source], &self[reader]];
        let may_mix = || self.library.pass("post").is_ok_and(|unit| self.library.supports(unit, "whole_images"));
        self[source].node_type.stage == Stage::Post
            && !self[reader].reads_whole(input)
            && both.iter().all(|step| step.scale() == Scale::FULL)
            && (both.iter().all(|step| step.is_one_pixel()) || may_mix())
    }

    /// The post steps that end a pass. Any other joins the pass that all its readers are in.
    ///
    /// A reader that does not reach the output has no say, so that a side branch costs the picture no pass.
    pub(super) fn find_pass_ends(&self) -> BTreeSet<StepId> {
        let output = self.output.clone().ok().flatten();
        let needed: HashSet<StepId> = output.into_iter().flat_map(|output| self.image_steps(output)).collect();
        let is_drawn = |&step: &StepId| self[step].node_type.stage == Stage::Post && self.image_origin(step) == step;
        let posts: Vec<StepId> = self.steps().map(|(step, _)| step).filter(is_drawn).collect();
        // For each step, the passes that could take it in, or `None` for a reader that cannot.
        let mut offers: HashMap<StepId, HashSet<Option<StepId>>> = HashMap::new();
        let mut image_counts: HashMap<StepId, usize> = HashMap::new();
        for &step in posts.iter().rev() {
            let count = self[step].image_inputs().count() + usize::from(self[step].has_prepass());
            let only_offer =
                offers.remove(&step).filter(|offers| offers.len() == 1).and_then(|offers| *offers.iter().next()?);
            let pass = only_offer.filter(|pass| image_counts[pass] + count <= MAX_IMAGES + 1).unwrap_or(step);
            // The step's own images replace the one that it would have been.
            image_counts
                .insert(pass, image_counts.get(&pass).map_or(count, |before| (before + count).saturating_sub(1)));
            for input in self[step].image_inputs() {
                let source = self[step].args[input].source().map(|source| self.image_origin(source));
                if let Some(source) = source.filter(|source| needed.contains(&step) || !needed.contains(source)) {
                    offers.entry(source).or_default().insert(self.can_fuse(source, step, input).then_some(pass));
                }
            }
        }
        image_counts.into_keys().collect()
    }

    /// An error on the first node past [`MAX_POST_PASSES`].
    pub(super) fn too_many_passes(&self, pass_ends: &BTreeSet<StepId>) -> Option<Diagnostic> {
        let step = &self[*pass_ends.iter().nth(MAX_POST_PASSES)?];
        let message =
            format!("{} post nodes need a pass of their own, and the limit is {MAX_POST_PASSES}", pass_ends.len());
        Some(step.locate(Diagnostic::error(message)))
    }
}

impl ImageRead {
    fn texture(self) -> Option<PostImage> {
        if let Self::Texture(image) = self { Some(image) } else { None }
    }
}
