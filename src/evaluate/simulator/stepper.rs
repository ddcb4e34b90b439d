//! Takes the steps of one group of nodes, in submissions that are too short for a driver's watchdog.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{Vec2, Vec3};

use super::Simulator;
use crate::cache::hash_of;
use crate::compile::passes::{Frame, Options, StepResources, Subject};
use crate::compile::{Plan, StepClock, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::settings::{Playback, RenderSettings};
use crate::evaluate::state::{History, NodeState, SimulatedGroup, Snapshot, StepGraph};
use crate::gpu::{Player, Run};
use crate::render_graph::{Parameter, Parameters, View};
use crate::terrain::Frustum;

/// A submission takes about this long.
const BATCH_TIME: Duration = Duration::from_millis(40);
const MAX_BATCH_TICKS: u32 = 256;
/// While time plays, the GPU is asked for failures only this often, in seconds. A longer jump ahead is a seek.
const PLAYING_INTERVAL: f64 = 1.0;

impl Simulator<'_> {
    /// The group for the current plan. It keeps the state of the `known` one if that is right, or will do for a draft.
    pub(super) fn update_group(
        &mut self,
        known: Option<SimulatedGroup>,
        members: &[StepId],
    ) -> Result<SimulatedGroup, Diagnostic> {
        let RenderSettings { allows_draft, playback, time, .. } = self.settings;
        let revision = hash_of((self.plan.serial, self.terrain_revision, allows_draft));
        let mut group = match known {
            Some(group) if playback == Playback::Held => return Ok(group),
            Some(group) if group.steps.revision == revision => group,
            Some(group) => SimulatedGroup { steps: self.step_graph(revision, members)?, ..group },
            None => {
                let steps = self.step_graph(revision, members)?;
                SimulatedGroup {
                    history: History::new(steps.key, members.len()),
                    steps,
                    reports: Vec::new(),
                    batch_ticks: 1,
                }
            }
        };
        let (history, key) = (&mut group.history, group.steps.key);
        let longest_step = group.steps.clocks.iter().map(|clock| 1.0 / clock.rate).fold(0.0, f64::max);
        let is_just_ahead =
            (0.0..=PLAYING_INTERVAL + longest_step).contains(&(StepClock::shown_at(time) - history.time()));
        let carries_on = playback == Playback::Playing && is_just_ahead && history.failure.is_none();
        if history.key != key && carries_on {
            history.carry_on(key);
            group.batch_ticks = 1;
        } else if history.key != key || history.draft.is_some() && !carries_on {
            group.restart();
        }
        Ok(group)
    }

    fn step_graph(&mut self, revision: u64, members: &[StepId]) -> Result<StepGraph, Diagnostic> {
        let plan = self.plan;
        let frame = self.step_frame(&plan.at(0.0), members[0])?;
        let passes = || frame.outputs.steps.iter().filter_map(|step| frame.graph.writers[step.failure]);
        let parameters = passes().fold(Parameters::NONE, |all, pass| all | frame.graph.dependencies[pass].parameters);
        let reads_scene = parameters.has(Parameter::EYE) || parameters.has(Parameter::SUN);
        let of_scene = plan.state_scene().filter(|_| reads_scene).and_then(|scene| plan[scene].keyframes_hash());
        // A terrain is built with the values of time 0.
        let keyframes =
            if plan[members[0]].has_state() { [plan.keyframes_in_steps(members), of_scene] } else { [None; 2] };
        let versions: Vec<u64> =
            passes().map(|pass| frame.graph.dependencies[pass].version(&step_view(&frame, 0.0))).collect();
        let clocks: Vec<StepClock> = members.iter().map(|&member| plan[member].clock()).collect();
        let timing: Vec<_> = clocks.iter().map(|clock| (clock.rate.to_bits(), clock.warm_up)).collect();
        let data = &frame.scene_data;
        let followed = data
            .scene
            .followed
            .filter(|_| reads_scene && data.scene.camera.is_relative)
            .and_then(|walker| Some(data.motion(walker)?.key));
        let (key, is_keyed) = (hash_of((versions, timing, keyframes, followed)), keyframes != [None; 2]);
        Ok(StepGraph { revision, frame, clocks, key, is_keyed })
    }

    /// `plan` has the values of the step's time.
    fn step_frame(&mut self, plan: &Plan, member: StepId) -> Result<Arc<Frame>, Diagnostic> {
        let (programs, scene_data) = (&mut self.renderer.programs, self.scene_data);
        let options = Options { allows_draft: self.settings.allows_draft, ..Options::default() };
        // The programs of pictures have the values of another time.
        programs.forget_plan();
        let frame = Frame::new(plan, Subject::Steps(member), &options, programs, &mut |scene, shown| {
            scene_data(plan, scene, shown)
        });
        programs.forget_plan();
        frame.map(Arc::new)
    }

    /// Brings a group to the picture's time. If that is cancelled, the steps so far are kept.
    pub(super) fn seek(&mut self, group: &mut SimulatedGroup) -> Result<(), Diagnostic> {
        let target = StepClock::shown_at(self.settings.time);
        if let Some((_, problem)) = group.history.failure.as_ref().filter(|(since, _)| *since <= target) {
            return Err(problem.clone());
        } else if self.settings.playback == Playback::Held && group.history.current.is_some() {
            return Ok(());
        }
        self.check_step_count(group, target)?;
        self.jump_toward(group, target)?;
        let first = group.steps.clocks.iter().map(|clock| clock.time_of(0)).fold(0.0, f64::min);
        loop {
            let started = Instant::now();
            self.take_batch(group, target)?;
            let (is_there, history) = (group.next_time() > target, &group.history);
            let allowed = if self.settings.playback == Playback::Playing { PLAYING_INTERVAL } else { 0.0 };
            if is_there && history.time() <= history.checked_until + allowed {
                return Ok(());
            } else if self.find_failure(group)? {
                return self.seek(group);
            }
            if started.elapsed() < BATCH_TIME / 2 {
                group.batch_ticks = (group.batch_ticks * if is_there { 1 } else { 2 }).min(MAX_BATCH_TICKS);
            } else if started.elapsed() > BATCH_TIME * 2 {
                group.batch_ticks = group.batch_ticks.div_ceil(2);
            }
            if let Some(progress) = self.progress.filter(|_| !is_there) {
                progress(((group.history.time() - first) / (target - first)).clamp(0.0, 1.0) as f32)?;
            }
        }
    }

    fn check_step_count(&self, group: &SimulatedGroup, target: f64) -> Result<(), Diagnostic> {
        let mut nodes = group.steps.frame.outputs.steps.iter().zip(&group.steps.clocks);
        let Some((resources, clock)) = nodes.find(|(_, clock)| clock.steps_until(target) > StepClock::MAX_STEPS) else {
            return Ok(());
        };
        let (step, limit) = (&self.plan[resources.step], StepClock::MAX_STEPS);
        let end = clock.time_of(limit - 1);
        let message =
            format!("it takes at most {limit} steps, which end at {end:.0} s; lower its step_rate, or the time");
        Err(step.locate(Diagnostic::error(message)))
    }

    /// Goes to the nearest checkpoint before `time`, or else to the zeros before the first step.
    pub(super) fn jump_toward(&mut self, group: &mut SimulatedGroup, time: f64) -> Result<(), Diagnostic> {
        group.history.jump_toward(time);
        let (Frame { graph, outputs, .. }, player) = (&*group.steps.frame, &self.renderer.player);
        if group.history.current.is_none() {
            let zeros = outputs.steps.iter().map(|resources| new_state(player, &group.steps.frame, resources));
            group.history.current = Some(Snapshot::before_first_step(zeros.collect::<Result<_, _>>()?));
        }
        if group.reports.is_empty() {
            let reports = outputs.steps.iter().map(|resources| player.allocate(&graph.resources[resources.failure]));
            group.reports = reports.collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// Records as many steps as one submission should have, but none after `target`.
    pub(super) fn take_batch(&mut self, group: &mut SimulatedGroup, target: f64) -> Result<(), Diagnostic> {
        for _ in 0..group.batch_ticks {
            let time = group.next_time();
            if time <= target {
                self.take_steps(group, time)?;
            }
        }
        Ok(())
    }

    /// Records the step of each node that has one at `time`. All of them read the state from before that time.
    fn take_steps(&mut self, group: &mut SimulatedGroup, time: f64) -> Result<(), Diagnostic> {
        let mut frame = group.steps.frame.clone();
        if group.steps.is_keyed {
            frame = self.step_frame(&self.plan.at(time as f32), frame.outputs.steps[0].step)?;
        }
        let player = &mut self.renderer.player;
        group.bind_current(player);
        let mut written = Vec::new();
        for (node, (resources, clock)) in frame.outputs.steps.iter().zip(&group.steps.clocks).enumerate() {
            let index = clock.steps_until(group.history.time());
            if clock.time_of(index) == time {
                let next = group.history.take_spare(node).map_or_else(|| new_state(player, &frame, resources), Ok)?;
                let targets = resources.state.iter().map(|&[_, next]| next).zip(next.iter());
                for (resource, allocation) in targets.chain([(resources.failure, &group.reports[node])]) {
                    player.bind(&frame.graph.resources[resource], allocation);
                }
                let mut run = step_run(&frame, time as f32);
                (run.view.step_index, run.view.step_time) = (index, time as f32);
                player.run(run, &[resources.failure])?;
                written.push((node, next));
            }
        }
        group.history.advance(time, written);
        Ok(())
    }
}

fn new_state(player: &Player, frame: &Frame, resources: &StepResources) -> Result<NodeState, Diagnostic> {
    let allocations = resources.state.iter().map(|&[current, _]| player.allocate(&frame.graph.resources[current]));
    allocations.collect::<Result<_, _>>().map(Arc::new)
}

pub(super) fn step_run(frame: &Frame, time: f32) -> Run<'_> {
    Run { graph: &frame.graph, view: step_view(frame, time), owner: None, progress: None }
}

/// Of the scene, a step has only the sun and the place of the camera.
fn step_view(frame: &Frame, time: f32) -> View {
    let scene = &frame.scene_data.scene;
    let (eye, zero) = (frame.scene_data.camera_at(None, time).position, Vec3::ZERO);
    View::new(&Frustum { eye, right: zero, up: zero, forward: zero, spread: Vec2::ZERO }, scene.sun, [1; 2], 0.0)
}
