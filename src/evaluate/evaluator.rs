//! Renders the picture of any node. The window and the commands both draw through this.

use std::collections::HashMap;
use std::sync::Arc;

use image::DynamicImage;

use super::drawing::Drawing;
use super::ground_view::GroundView;
use super::progress::{CancelToken, TerrainProgress};
use super::relief::relief;
use super::renderer::{Renderer, RendererSlot};
use super::scene_data::scene_data;
use super::settings::RenderSettings;
use super::simulator::Simulator;
use super::terrain_cache::TerrainCache;
use super::terrain_disk_cache::TerrainDiskCache;
use super::terrain_set::TerrainSet;
use crate::cache::hash_of;
use crate::compile::passes::{SceneData, Subject};
use crate::compile::{Plan, Scene, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Gpu, Progress};
use crate::library::Stage;

/// Caches terrains, shaders and geometry from one picture to the next.
pub struct Evaluator {
    pub terrains: Arc<TerrainCache>,
    pub renderer: RendererSlot,
    timed_plan: TimedPlan,
    /// The result of [`content_key`] for each step, and the revision that those are for.
    content_keys: (u64, HashMap<StepId, u64>),
    /// The keys of the textures that have been drawn for an incremental shader.
    pub(super) cached_outputs: Vec<u64>,
}

/// An evaluator at work on one plan, with that plan's terrains.
pub struct Evaluation<'a> {
    pub evaluator: &'a mut Evaluator,
    pub terrain_set: &'a TerrainSet,
    pub plan: &'a Plan,
    pub settings: RenderSettings,
}

/// The last result of [`Plan::at`], with the serial and the time that it is for. All pictures of a frame share it.
#[derive(Default)]
struct TimedPlan(Option<((u64, u32), Plan)>);

impl TimedPlan {
    fn get<'a>(&'a mut self, plan: &'a Plan, time: f32) -> &'a Plan {
        if !plan.has_keyframes() {
            return plan;
        }
        let key = (plan.serial, time.to_bits());
        self.0.take_if(|(known, _)| *known != key);
        &self.0.get_or_insert_with(|| (key, plan.at(time).into_owned())).1
    }
}

type ImageResult = Result<DynamicImage, Diagnostic>;

impl Evaluator {
    pub fn new(disk_cache: Option<TerrainDiskCache>) -> Self {
        Self::sharing(Arc::new(TerrainCache::new(disk_cache)), None)
    }

    /// Without the window's device, it opens its own.
    pub fn sharing(terrains: Arc<TerrainCache>, window_gpu: Option<Gpu>) -> Self {
        let (timed_plan, content_keys, cached_outputs) = Default::default();
        Self { terrains, renderer: RendererSlot::new(window_gpu), timed_plan, content_keys, cached_outputs }
    }

    pub fn on<'a>(&'a mut self, set: &'a TerrainSet, plan: &'a Plan, settings: &RenderSettings) -> Evaluation<'a> {
        Evaluation { evaluator: self, terrain_set: set, plan, settings: *settings }
    }

    /// Builds the terrains that a picture needs, and draws it.
    pub fn draw(&mut self, plan: &Plan, step: StepId, settings: &RenderSettings) -> ImageResult {
        let terrain_set = self.terrains.build_for(plan, [step], &());
        self.on(&terrain_set, plan, settings).image(step)
    }

    /// [`Self::draw`] of the plan's picture, as a part of long work that may be cancelled.
    pub fn draw_cancellable(&mut self, plan: &Plan, settings: &RenderSettings, cancel: CancelToken) -> ImageResult {
        let terrain_set = self.terrains.build_for(plan, [plan.picture()?], &cancel);
        cancel.check()?;
        self.on(&terrain_set, plan, settings).image(plan.picture()?)
    }

    /// Builds the ground of a step's scene, and the textures that the step's picture reads.
    pub fn scene_data(
        &self,
        plan: &Plan,
        step: StepId,
        progress: &dyn TerrainProgress,
    ) -> Result<SceneData, Diagnostic> {
        let terrain_set = self.terrains.build_for(plan, [step], progress);
        scene_data(&self.terrains, &terrain_set, plan, plan.scene_of(step), vec![step])
    }

    /// The warnings about the files that the terrains were read from, and about a camera that is under them.
    pub fn warnings(&self, terrain_set: &TerrainSet, plan: &Plan) -> Vec<Diagnostic> {
        self.terrains.warnings(plan).into_iter().chain(terrain_set.camera_warning(plan)).collect()
    }
}

impl Evaluation<'_> {
    pub fn renderer(&mut self) -> Result<&mut Renderer, Diagnostic> {
        self.evaluator.renderer.get()
    }

    /// A terrain's relief, a surface node's value on the scene, or an image node's image.
    pub fn image(&mut self, step: StepId) -> ImageResult {
        if self.plan[step].node_type.stage == Stage::Terrain {
            return relief(self.terrain_set, self.plan, step, &self.settings);
        }
        Ok(self.picture(step)?.start_still(false, None)?.read()?.image)
    }

    /// The picture of a step that is not a terrain.
    pub fn picture(&mut self, step: StepId) -> Result<Drawing<'_>, Diagnostic> {
        self.drawing(if self.settings.quality.is_preview() { Subject::Preview(step) } else { Subject::Picture(step) })
    }

    pub fn drawing(&mut self, subject: Subject) -> Result<Drawing<'_>, Diagnostic> {
        let Self { terrain_set, settings, .. } = *self;
        settings.check_size()?;
        let imports = self.simulate(subject, None)?;
        let Evaluator { terrains, renderer, timed_plan, .. } = self.evaluator;
        let (plan, renderer) = (timed_plan.get(self.plan, settings.time), renderer.get()?);
        renderer.set_revision(revision(terrain_set, plan));
        let scene_data = Box::new(move |scene, shown| scene_data(terrains, terrain_set, plan, scene, shown));
        let mut drawing = Drawing::new(renderer, plan, subject, settings, scene_data);
        drawing.imports = imports;
        Ok(drawing)
    }

    /// Takes the steps of the simulations and particles that `subject` shows, and returns a hash of their state.
    ///
    /// A drawing does that itself. Call this before it, to follow or to cancel a long replay.
    pub fn simulate(&mut self, subject: Subject, progress: Option<Progress>) -> Result<u32, Diagnostic> {
        let Self { terrain_set, plan, settings, .. } = *self;
        let Evaluator { terrains, renderer, .. } = self.evaluator;
        let shown = if plan.has_state() { subject.scene_and_steps(plan).1 } else { Vec::new() };
        let scene_data = &|plan: &Plan, scene, shown| scene_data(terrains, terrain_set, plan, scene, shown);
        let (renderer, terrain_revision) = (renderer.get()?, terrain_set.revision());
        Simulator { renderer, plan, settings, scene_data, terrain_revision, progress }.prepare(&shown)
    }

    /// The ground and the camera of a scene's picture, without drawing it.
    pub fn ground_view(&self, scene: StepId) -> Result<GroundView, Diagnostic> {
        let plan = self.plan.at(self.settings.time);
        let data = scene_data(&self.evaluator.terrains, self.terrain_set, &plan, Some(scene), Vec::new())?;
        Ok(GroundView::new(&data, &self.settings))
    }

    /// A hash of all that a picture depends on.
    pub fn key(&mut self, step: StepId) -> u64 {
        let RenderSettings { size, encoding, camera, time, samples, quality, playback, .. } = self.settings;
        let plan = self.evaluator.timed_plan.get(self.plan, time);
        let (known_revision, keys) = &mut self.evaluator.content_keys;
        if std::mem::replace(known_revision, revision(self.terrain_set, plan)) != *known_revision {
            keys.clear();
        }
        let content = *keys.entry(step).or_insert_with(|| content_key(self.terrain_set, plan, step));
        let view = (
            camera.map(|camera| camera.to_bits()),
            time.to_bits(),
            samples,
            quality,
            plan.has_state().then_some(playback),
        );
        hash_of((content, size, encoding, (plan[step].node_type.stage != Stage::Terrain).then_some(view)))
    }
}

/// Changes whenever the plan or a terrain does.
fn revision(terrain_set: &TerrainSet, plan: &Plan) -> u64 {
    hash_of((plan.revision, terrain_set.revision()))
}

/// A hash of all that a picture takes from the plan and the terrains.
fn content_key(terrain_set: &TerrainSet, plan: &Plan, step: StepId) -> u64 {
    let scene_inputs = (plan[step].node_type.stage != Stage::Terrain).then(|| {
        let scene = plan.scene_settings(step);
        let shows_scene = matches!(plan[step].node_type.stage, Stage::Model | Stage::Particles);
        // The steps of a simulation may have read the camera and the sun of any earlier time.
        let keyframes = plan.state_scene().filter(|_| plan.has_state()).map(|scene| plan[scene].keyframes_hash());
        (
            terrain_set.ground(plan, &scene).map(|(ground, key)| (key, scene.camera_over(&ground).to_bits())),
            scene.lifted.map(|scene| (plan.input_hash(scene, Scene::LIFT), plan.lift_shadows(scene))),
            [scene.models, scene.followed].map(|models| models.map(|models| plan.models_hash(models))),
            plan.main_scene().filter(|_| shows_scene).map(|scene| plan[scene].value_hash),
            keyframes,
            scene.sun.to_array().map(f32::to_bits),
            plan.feeds(step, Scene::SKY),
            plan.library.pass_revision(),
        )
    });
    let terrains = terrain_set.key(plan, plan.terrains_for([step]));
    hash_of((terrains, plan[step].value_hash, plan.shown_output(step), scene_inputs))
}
