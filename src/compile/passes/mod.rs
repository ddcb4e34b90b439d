//! Builds the render graph of a picture. A new kind of pass is added here, and needs no change in either player.

mod builder;
mod contact;
mod culling;
mod ground;
mod models;
mod particles;
mod post;
mod request;
mod scopes;
mod state;
mod surface;
mod vertices;

use std::collections::HashMap;
use std::sync::Arc;

use wgpu_types::TextureFormat;

pub use ground::GROUND_HEIGHTS;
pub use request::{
    ContactModels, Frame, InputTexture, Options, Outputs, Overlay, SceneData, StepResources, Subject, UsedProgram,
};
pub use scopes::MEASUREMENT_WORDS;
pub use state::FAILURE_BYTES;
pub use surface::cached_output;
pub use vertices::MODEL_BOUNDS;

use self::builder::{Builder, Entry, FULL_SIZE, HDR, Inputs, frame, numbers};
use self::models::Geometry;
use self::post::{PostBuilder, passes_up_to};
use super::post::PostImage;
use super::{Driver, Plan, ProgramKind, Programs, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};
use crate::model::ModelNode;
use crate::render_graph::{Attachment, Binding, Lifetime, ResourceId, Size};
use crate::wgsl::transforms::locals::LocalSelector;

/// The width of the texture that a probe writes, as `preview.wgsl` and `locals.wgsl` have it.
const TEXELS_PER_ROW: u32 = 256;
/// Of `shown_local` in `assets/passes/locals.wgsl`.
const SHOWN_LOCAL_BINDING: u32 = 30;

/// Gives the ground, the models and the textures for a scene and for the steps that are shown on it.
pub type SceneDataFn<'a> = &'a mut dyn FnMut(Option<StepId>, Vec<StepId>) -> Result<SceneData, Diagnostic>;

struct FrameBuilder<'a> {
    builder: Builder<'a>,
    scene_data: SceneDataFn<'a>,
    subject: Subject,
    outputs: Outputs,
}

impl Frame {
    pub fn new(
        plan: &Plan,
        subject: Subject,
        options: &Options,
        programs: &mut Programs,
        scene_data: SceneDataFn,
    ) -> Result<Self, Diagnostic> {
        let (scene, shown) = subject.scene_and_steps(plan);
        // All previews share one shader, which binds every `contact` though few of them show one.
        let draws_contacts =
            !matches!(subject, Subject::Preview(_)) || plan.shows_contact(shown.iter().copied().chain(scene));
        let data = Arc::new(scene_data(scene, shown)?);
        let node = scene.map_or("scene", |scene| &plan[scene].id).into();
        let (graph, used_programs) = Default::default();
        let builder =
            Builder { plan, options, programs, graph, used_programs, data: data.clone(), node, draws_contacts };
        let mut frame = FrameBuilder { builder, scene_data, subject, outputs: Outputs::default() };
        frame.add(subject)?;
        let FrameBuilder { builder, outputs, .. } = frame;
        let supports_tiles = builder.used_programs.iter().all(|used| used.bound.program.supports_tiles);
        Ok(Self { supports_tiles, graph: builder.graph, scene_data: data, outputs, programs: builder.used_programs })
    }

    /// Whether a fresh compile may give another picture.
    pub fn is_draft(&self) -> bool {
        self.programs.iter().any(|used| !used.bound.program.constants.is_empty())
    }
}

impl Subject {
    /// The scene that it is drawn on, and the steps whose inputs it reads.
    pub fn scene_and_steps(self, plan: &Plan) -> (Option<StepId>, Vec<StepId>) {
        let step = match self {
            Self::Picture(step)
            | Self::Preview(step)
            | Self::CachedOutput(step, _)
            | Self::Local(step, _)
            | Self::ProbeLocals(step)
            | Self::Displace(step, _)
            | Self::Shading(ProgramKind::Picture(step) | ProgramKind::Timing { step, .. }) => step,
            Self::Bake(socket) => socket.place().0,
            Self::Steps(step) => return (plan.state_scene(), plan.state_group(step)),
            Self::Probe(scene) => return (scene, plan.probed_steps()),
            Self::Shading(_) => return (plan.main_scene(), plan.probed_steps()),
        };
        (plan.scene_of(step), vec![step])
    }
}

impl<'a> FrameBuilder<'a> {
    fn add(&mut self, subject: Subject) -> Result<(), Diagnostic> {
        let (plan, builder) = (self.builder.plan, &mut self.builder);
        let values = |builder: &mut Builder, format, size| {
            builder.target(builder.label("values", 0), Lifetime::Transient, format, size)
        };
        let (program, inputs, result) = match subject {
            Subject::Picture(step) | Subject::Preview(step) => {
                return self.add_picture(step, subject == Subject::Preview(step));
            }
            Subject::Local(step, local) => return self.add_local(step, local),
            Subject::Shading(program) => return self.add_surface((program, "paint"), Vec::new()),
            Subject::Steps(step) => return self.add_steps(&plan.state_group(step)),
            Subject::CachedOutput(step, output) => {
                // It shares the geometry buffer of the picture that it is a part of.
                let geometry = builder.geometry(plan.main_scene().map(ProgramKind::Picture))?;
                let shown = builder.showing([Some(Socket::Output(step, output)); 2]);
                let inputs = [builder.surface_inputs(geometry.buffer, geometry), shown].concat();
                (
                    (ProgramKind::Previews, "paint"),
                    inputs,
                    builder.target(builder.label("output", 0), Lifetime::Cached, HDR, FULL_SIZE),
                )
            }
            Subject::Probe(_) => {
                let geometry = builder.geometry([ProgramKind::Previews])?;
                let texels = values(builder, TextureFormat::Rgba32Float, probe_size(plan.sockets().len() as u32));
                ((ProgramKind::Previews, "probe"), builder.surface_inputs(geometry.buffer, geometry), texels)
            }
            Subject::ProbeLocals(step) => {
                let kind = ProgramKind::locals(plan, step);
                let slot_count = builder.program(kind)?.program.locals.as_ref().map_or(0, |locals| locals.slot_count);
                let texels = values(builder, TextureFormat::Rgba32Uint, probe_size(2 * slot_count));
                ((kind, "probe_locals"), self.inputs_of_locals(step)?, texels)
            }
            Subject::Displace(step, socket) => {
                let heights = values(builder, TextureFormat::R32Float, FULL_SIZE);
                ((ProgramKind::Displace(step, socket), "paint"), vec![(0, frame())], heights)
            }
            Subject::Bake(socket) => {
                let ground = builder.target(
                    builder.label("ground from above", 0),
                    Lifetime::Transient,
                    TextureFormat::Rgba32Float,
                    FULL_SIZE,
                );
                builder.read_ground("from_above", true, None, ground)?;
                let inputs = [builder.screen_inputs([ground; 2]), builder.showing([Some(socket), None])].concat();
                ((ProgramKind::Bake, "paint"), inputs, values(builder, TextureFormat::Rgba32Float, FULL_SIZE))
            }
        };
        self.outputs.result = result;
        self.builder.full_screen(self.builder.label("values", 0), program, inputs, Attachment::new(result))
    }

    fn add_steps(&mut self, steps: &[StepId]) -> Result<(), Diagnostic> {
        self.outputs.steps = steps.iter().map(|&step| self.builder.step(step)).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn add_picture(&mut self, step: StepId, is_preview: bool) -> Result<(), Diagnostic> {
        let plan = self.builder.plan;
        let output = plan.shown_output(step);
        let state = plan[step].node_type.state().filter(|_| plan[step].has_state());
        match (plan[step].node_type.stage, plan.state_scene()) {
            (Stage::Surface, _) if is_preview && let Some(state) = state => {
                self.outputs.scene = self.builder.grid_preview(step, state.outputs[output])?;
                self.outputs.result = self.outputs.scene;
            }
            (Stage::Surface, _) => {
                let socket = Socket::Output(step, output);
                self.add_sockets([Some(socket), plan.feeds(step, Scene::SKY).then_some(socket)])?;
            }
            (Stage::Model, Some(scene)) => self.add_sockets(colors_of(scene))?,
            (Stage::Model, None) => {
                let mut own = [step].into_iter().chain(plan[step].model_source());
                let model = own.find(|&own| plan.model_number(own).is_some());
                self.add_sockets([model.map(|model| Socket::Input(model, ModelNode::SURFACE)), None])?;
            }
            (Stage::Particles, scene) => {
                let shown = self.builder.showing(scene.map_or([None; 2], colors_of));
                let systems = Vec::from_iter(state.map(|_| step));
                self.outputs.result = self.add_shaded((ProgramKind::Previews, "paint"), shown, &systems, &[])?.1;
            }
            (Stage::Terrain | Stage::Scene | Stage::Post, _) => self.add_image(step, is_preview, None)?,
        }
        if let Driver::Browser = self.builder.programs.driver {
            let ground = self.builder.ground_shape();
            self.outputs.ground = self.builder.group(ground).iter().filter_map(Binding::resource).collect();
            let data = self.builder.data.clone();
            let motion = data.scene.followed.and_then(|walker| data.motion(walker));
            self.outputs.motion = motion.map(|motion| self.builder.motion_table(Some(motion.clone())));
            self.add_steps(&self.builder.data.states.clone())?;
        }
        self.builder.display(step, plan[step].output_type(output) == Type::Direction, &mut self.outputs)
    }

    fn add_local(&mut self, step: StepId, LocalSelector(local): LocalSelector) -> Result<(), Diagnostic> {
        let plan = self.builder.plan;
        let shown =
            vec![(SHOWN_LOCAL_BINDING, numbers(local.into_iter().chain([plan.feeds(step, Scene::SKY).into()])))];
        if plan[step].node_type.stage != Stage::Post {
            let inputs = [shown, self.step_inputs_of_locals(step)?].concat();
            self.add_surface((ProgramKind::locals(plan, step), "paint_surface_local"), inputs)?;
        } else {
            self.add_image(step, false, Some(((ProgramKind::Locals(step), "paint_post_local"), shown)))?;
        }
        self.builder.display(step, false, &mut self.outputs)
    }

    /// Bind group 0 of the pass that runs the code of `step`.
    fn inputs_of_locals(&mut self, step: StepId) -> Result<Inputs, Diagnostic> {
        if self.builder.plan[step].node_type.stage != Stage::Post {
            let geometry = self.builder.geometry([ProgramKind::locals(self.builder.plan, step)])?;
            let blank = self.builder.blank(Size::Fixed([1; 2]));
            return Ok([self.builder.surface_inputs(blank, geometry), self.step_inputs_of_locals(step)?].concat());
        }
        let own = self.builder.plan.post_pass(step);
        self.add_images_before(step, false)?.inputs(&own)
    }

    /// The further bindings that the locals of a node with state read.
    fn step_inputs_of_locals(&mut self, step: StepId) -> Result<Inputs, Diagnostic> {
        if !self.builder.plan[step].takes_steps() {
            return Ok(Vec::new());
        }
        let has_shadows = self.builder.program(ProgramKind::StepLocals(step))?.program.reads_shadow();
        self.builder.step_inputs(step, has_shadows)
    }

    /// Makes these sockets of the preview shader the ground and the sky of the whole picture.
    fn add_sockets(&mut self, shown: [Option<Socket>; 2]) -> Result<(), Diagnostic> {
        self.add_surface((ProgramKind::Previews, "paint"), self.builder.showing(shown))
    }

    /// Makes one surface shader the whole picture.
    fn add_surface(&mut self, program: Entry, inputs: Inputs) -> Result<(), Diagnostic> {
        self.outputs.result = self.add_shaded(program, inputs, &[], &[])?.1;
        Ok(())
    }

    /// Shades the ground, the models and the sky, and draws the particle `systems` over them. `post` are the post
    /// nodes that end the passes which follow. Returns the geometry that those see, and the whole image.
    fn add_shaded(
        &mut self,
        program: Entry,
        inputs: Inputs,
        systems: &[StepId],
        post: &[StepId],
    ) -> Result<(Geometry, ResourceId), Diagnostic> {
        let (plan, builder) = (self.builder.plan, &mut self.builder);
        // An incremental shader shares the geometry buffer of the whole one.
        let whole =
            if let ProgramKind::Incremental(scene) = program.0 { ProgramKind::Picture(scene) } else { program.0 };
        let lights = systems.iter().map(|&step| ProgramKind::ParticleLight(step));
        let mut geometry =
            builder.geometry(post.iter().map(|&step| ProgramKind::Post(step)).chain(lights).chain([whole]))?;
        let shaded = builder.shade(program, geometry, inputs)?;
        self.outputs.geometry = Some(geometry.buffer);
        let mut painted = shaded;
        let is_enlarged = matches!(self.subject, Subject::Preview(step) if systems.contains(&step));
        if let Some(sprites) = builder.light_particles(systems, &geometry, is_enlarged)? {
            painted = builder.paint_particles(&sprites, shaded)?;
            let reads_distances = |step: StepId| plan[step].post_code().is_some_and(|post| post.reads_distance);
            let mut needs_depth = post.iter().flat_map(|&last| plan.post_pass(last).steps).any(reads_distances);
            for &last in post {
                needs_depth |= builder.program(ProgramKind::Post(last))?.program.reads_surface("distance");
            }
            if needs_depth {
                geometry.buffer = builder.store_particle_depth(&sprites)?;
            }
        }
        let image = builder.join_tiles(painted)?;
        self.outputs.scene = if builder.options.is_tiled { image } else { shaded };
        Ok((geometry, image))
    }

    /// Adds the scenes that `last` comes from, and the post nodes up to it. Its own pass may run `other_program`.
    fn add_image(
        &mut self,
        last: StepId,
        is_preview: bool,
        other_program: Option<(Entry, Inputs)>,
    ) -> Result<(), Diagnostic> {
        let plan = self.builder.plan;
        if plan.scene_of(last).is_none_or(|scene| plan[scene].bypass) {
            self.outputs.scene = self.builder.blank(FULL_SIZE);
            self.outputs.result = self.outputs.scene;
            return Ok(());
        }
        let last = plan.image_origin(last);
        let mut post = self.add_images_before(last, is_preview)?;
        self.outputs.result = match plan[last].node_type.stage {
            Stage::Post => post.add_nodes(&(last, plan.post_pass(last)), other_program, true)?,
            Stage::Terrain | Stage::Surface | Stage::Model | Stage::Particles | Stage::Scene => {
                post.images[&PostImage::Stored(last)]
            }
        };
        Ok(())
    }

    /// Adds the scenes that `last` comes from, and all post passes but its own.
    fn add_images_before(&mut self, last: StepId, is_preview: bool) -> Result<PostBuilder<'_, 'a>, Diagnostic> {
        let plan = self.builder.plan;
        let passes = passes_up_to(plan, last);
        let mut images = HashMap::new();
        for other in plan.other_scenes(last) {
            let data = Arc::new((self.scene_data)(Some(other), vec![other])?);
            let first = (
                std::mem::replace(&mut self.builder.data, data),
                std::mem::replace(&mut self.builder.node, plan[other].id.as_str().into()),
            );
            images.insert(PostImage::Stored(other), self.add_scene(other, is_preview, &[])?.1);
            (self.builder.data, self.builder.node) = first;
        }
        let scene = plan.scene_of(last).unwrap_or(last);
        let readers: Vec<StepId> = passes.iter().map(|(step, _)| *step).collect();
        let (geometry, shaded) = self.add_scene(scene, is_preview, &readers)?;
        images.insert(PostImage::Stored(scene), shaded);
        let mut post = PostBuilder { builder: &mut self.builder, geometry, images };
        for pass in passes.iter().filter(|(step, _)| *step != last) {
            post.add_nodes(pass, None, false)?;
        }
        Ok(post)
    }

    /// As [`Self::add_shaded`], for a scene node.
    fn add_scene(
        &mut self,
        scene: StepId,
        is_preview: bool,
        post: &[StepId],
    ) -> Result<(Geometry, ResourceId), Diagnostic> {
        let builder = &mut self.builder;
        let (program, inputs) = if is_preview {
            (ProgramKind::Previews, builder.showing(colors_of(scene)))
        } else if !builder.options.cached_outputs.is_empty() && builder.plan.main_scene() == Some(scene) {
            (ProgramKind::Incremental(scene), builder.cached_outputs())
        } else {
            (ProgramKind::Picture(scene), Vec::new())
        };
        let systems = builder.plan.with_others(builder.data.scene.particles);
        self.add_shaded((program, "paint"), inputs, &systems, post)
    }
}

/// The sockets of a scene's ground and sky.
fn colors_of(scene: StepId) -> [Option<Socket>; 2] {
    [Scene::SURFACE, Scene::SKY].map(|input| Some(Socket::Input(scene, input)))
}

fn probe_size(texel_count: u32) -> Size {
    Size::Fixed([texel_count.clamp(1, TEXELS_PER_ROW), texel_count / TEXELS_PER_ROW + 1])
}
