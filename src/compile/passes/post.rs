//! The passes of a graph of post nodes, and the targets that they share.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::pass::{Blend, Draw, Input, Number, Pass, Target, mip_levels};
use crate::compile::emit::FIRST_IMAGE_BINDING;
use crate::compile::post::{PostImage, PostPass};
use crate::compile::{Plan, ProgramKind, StepId};
use crate::library::{DISTANCE_BINDING, Scale, Stage};

/// A list for pictures of any size has levels for one of this height.
const GREATEST_HEIGHT: u32 = 8192;
/// In group 0, as `shaders/lib/image.wgsl` declares it.
const SAMPLER_BINDING: u32 = 14;

/// The passes from the scenes to the picture of one post node.
pub struct PostPasses {
    pub passes: Vec<Pass>,
    pub result: Target,
    /// How many of the passes are only for the nodes before those that share the last pass.
    pub upstream_count: usize,
}

struct PostPassBuilder<'a> {
    plan: &'a Plan,
    height: u32,
    passes: Vec<Pass>,
    drawn: HashMap<PostImage, Target>,
    has_distances: bool,
    target_count: u32,
}

impl PostPasses {
    pub fn new(plan: &Plan, last: StepId, height: Option<u32>) -> Self {
        let others = plan.other_scenes(last).into_iter().zip((0..).map(Target::OtherScene));
        let scenes = plan.scene_of(last).map(|scene| (scene, Target::Scene)).into_iter().chain(others);
        let mut builder = PostPassBuilder {
            plan,
            height: height.unwrap_or(GREATEST_HEIGHT),
            passes: Vec::new(),
            drawn: scenes.map(|(scene, target)| (PostImage::Stored(scene), target)).collect(),
            has_distances: false,
            target_count: 0,
        };
        let last = plan.image_origin(last);
        let mut upstream_count = 0;
        for (step, pass) in passes_up_to(plan, last) {
            upstream_count = builder.passes.len();
            builder.add_nodes(step, &pass);
        }
        let mut result = builder.target_of(PostImage::Stored(last));
        if plan[last].scale() != Scale::FULL {
            let enlarged = builder.new_target(Scale::FULL, false);
            builder.passes.push(resample("enlarge", Input::Texture(result), enlarged, 0));
            result = enlarged;
        }
        let mut passes = builder.passes;
        Self { result: share_targets(&mut passes, result), passes, upstream_count }
    }
}

/// The passes that `last` needs, each with its last node, and each after those that it reads.
fn passes_up_to(plan: &Plan, last: StepId) -> Vec<(StepId, PostPass)> {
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

impl PostPassBuilder<'_> {
    fn add_nodes(&mut self, last: StepId, nodes: &PostPass) {
        let images: Vec<Target> = nodes.images.iter().map(|&image| self.target_of(image)).collect();
        let target = self.new_target(self.plan[last].scale(), false);
        let entry = if nodes.is_one_pixel { "paint" } else { "paint_from_images" };
        let sources = [images.first().copied().unwrap_or(Target::Blank), Target::Geometry];
        let pass = Pass::full_screen(ProgramKind::Post(last), entry, sources, target);
        self.add(pass, if nodes.is_one_pixel { &[] } else { &images }, &nodes.steps);
        self.drawn.insert(PostImage::Stored(last), target);
    }

    /// Adds a pass that runs code of `steps`, with what `lib/image.wgsl` reads.
    fn add(&mut self, mut pass: Pass, images: &[Target], steps: &[StepId]) {
        pass.inputs.extend((FIRST_IMAGE_BINDING..).zip(images.iter().copied().map(Input::Texture)));
        pass.inputs.insert(SAMPLER_BINDING, Input::ClampingSampler);
        if steps.iter().any(|&step| self.plan[step].post_code().is_some_and(|post| post.reads_distance)) {
            if !std::mem::replace(&mut self.has_distances, true) {
                let program = ProgramKind::Pass("distance");
                self.passes.push(Pass::full_screen(program, "paint", [Target::Geometry; 2], Target::Distance));
            }
            pass.inputs.insert(DISTANCE_BINDING, Input::Texture(Target::Distance));
        }
        self.passes.push(pass);
    }

    /// Mip levels and prepasses are added when they are first needed.
    fn target_of(&mut self, image: PostImage) -> Target {
        let target = match (self.drawn.get(&image), image) {
            (Some(target), _) => *target,
            // Only a bypassed scene is never drawn.
            (None, PostImage::Stored(_)) => Target::Blank,
            (None, PostImage::WithMips(step)) => {
                let source = self.target_of(PostImage::Stored(step));
                self.add_mips(source)
            }
            (None, PostImage::Prepass(step)) if self.plan[step].post_code().is_some_and(|post| post.blurs) => {
                let source = self.add_prepass(step);
                self.add_mips(source)
            }
            (None, PostImage::Prepass(step)) => self.add_prepass(step),
        };
        self.drawn.insert(image, target);
        target
    }

    fn add_mips(&mut self, source: Target) -> Target {
        let target = self.new_target(source.scale(), true);
        self.passes.push(resample("copy", Input::Texture(source), target, 0));
        for level in 1..mip_levels(source.scale().of(self.height)) {
            self.passes.push(resample("halve", Input::Level(target, level - 1), target, level));
        }
        target
    }

    /// A pyramid halves its first level until it is one pixel high, and then goes back up.
    fn add_prepass(&mut self, step: StepId) -> Target {
        let images: Vec<Target> =
            self.plan.prepass_images(step).into_iter().map(|image| self.target_of(image)).collect();
        let prepass = self.plan[step].post_code().and_then(|post| post.prepass.as_ref());
        let is_pyramid = prepass.is_some_and(|prepass| prepass.functions.len() > 1);
        let level_count = if is_pyramid { self.height.next_power_of_two().ilog2().max(1) } else { 1 };
        let mut add_level = |entry, level: u32, sources: &[Target]| {
            let target = self.new_target(Scale::halved(level + 1), false);
            let draw = Draw::FullScreen { target, level: 0, blend: Blend::Replace };
            let inputs = (1..).zip(sources.iter().copied().map(Input::Texture)).chain([(0, Input::Frame)]);
            let pass = Pass::new(ProgramKind::Prepass(step), entry, draw, inputs);
            self.add(pass.with_numbers(10, [Number::Integer(level)]), &images, &[step]);
            target
        };
        let mut finer_levels = Vec::new();
        let mut coarsest = add_level("paint_first", 0, &[]);
        for level in 1..level_count {
            finer_levels.push(coarsest);
            coarsest = add_level("paint_down", level, &[coarsest]);
        }
        let upward = (0..level_count - 1).zip(finer_levels).rev();
        upward.fold(coarsest, |coarser, (level, finer)| add_level("paint_up", level, &[finer, coarser]))
    }

    fn new_target(&mut self, scale: Scale, has_mips: bool) -> Target {
        self.target_count += 1;
        Target::Image { slot: self.target_count, scale, has_mips }
    }
}

fn resample(entry: &'static str, source: Input, target: Target, level: u32) -> Pass {
    let draw = Draw::FullScreen { target, level, blend: Blend::Replace };
    Pass::new(ProgramKind::Pass("resample"), entry, draw, [(1, source), (3, Input::ClampingSampler)])
}

/// Renumbers the images, so that one whose last reader has run gives its texture to a later one. Returns `result`.
fn share_targets(passes: &mut [Pass], result: Target) -> Target {
    let reads = passes.iter().enumerate().flat_map(|(index, pass)| pass.textures_read().map(move |read| (read, index)));
    let last_reads: HashMap<Target, usize> = reads.collect();
    let mut shared: HashMap<Target, Target> = HashMap::new();
    let mut in_use: HashSet<Target> = HashSet::new();
    for (index, pass) in passes.iter_mut().enumerate() {
        if let Some(target @ Target::Image { scale, has_mips, .. }) = pass.target() {
            let mut slots = (0..).map(|slot| Target::Image { slot, scale, has_mips });
            shared.entry(target).or_insert_with(|| slots.find(|slot| in_use.insert(*slot)).unwrap_or(target));
        }
        for finished in pass.textures_read().filter(|read| last_reads[read] == index) {
            in_use.remove(shared.get(&finished).unwrap_or(&finished));
        }
        pass.replace_targets(|target| shared.get(&target).copied().unwrap_or(target));
    }
    shared.get(&result).copied().unwrap_or(result)
}
