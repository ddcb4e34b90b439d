//! The painter's own thread: draws what is stale, the most wanted first.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::{Gallery, Message, Order};
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::gpu::{Quality, Shot};
use crate::lab::{Land, Studio, Wake, lock};
use crate::library::{Stage, digest};

/// If a new view takes longer than this, a moving camera gets drafts at half the size.
const FLUID_FRAME: Duration = Duration::from_millis(25);

/// A finished thumbnail is shrunk from a picture of about this height.
const FINE_LINES: u32 = 288;

pub struct Easel {
    studio: Studio,
    land: Land,
    gallery: Arc<Mutex<Gallery>>,
    wake: Wake,
    /// The keys of the pictures in the gallery. The picture's is that of its first sample.
    picture: (u64, u32),
    /// Each with how many times larger it was drawn.
    thumbnails: HashMap<String, (u64, u32)>,
    /// Stands for all that the readings in the gallery depend on.
    probed: Option<u64>,
    is_slow: bool,
    thumbnail_time: f32,
}

impl Easel {
    pub fn new(studio: Studio, gallery: Arc<Mutex<Gallery>>, wake: Wake) -> Self {
        let (land, thumbnails) = Default::default();
        Self {
            studio,
            land,
            gallery,
            wake,
            picture: (0, 0),
            thumbnails,
            probed: None,
            is_slow: true,
            thumbnail_time: 0.0,
        }
    }

    pub(super) fn serve(mut self, inbox: &mpsc::Receiver<Message>) {
        let (mut next, mut current) = (None, None);
        while let Some(first) = next.take().or_else(|| inbox.recv().ok()) {
            for message in [first].into_iter().chain(inbox.try_iter()) {
                match message {
                    Message::Order(number, order) => current = Some((number, order)),
                    Message::Land(land) => self.land = land,
                    Message::Stop => return,
                }
            }
            let Some((number, order)) = &current else { continue };
            let mut is_outdated = || {
                next = next.take().or_else(|| inbox.try_recv().ok());
                next.is_some()
            };
            if self.fill(order, &mut is_outdated) {
                let is_growing = !self.land.is_final(&order.plan, &order.terrains().concat());
                self.publish(|gallery| gallery.is_busy = is_growing || gallery.ordered > *number);
            }
        }
    }

    /// Draws the picture, then the thumbnails, then the picture's further samples, then finer thumbnails.
    /// Returns false if it stopped for a newer order.
    fn fill(&mut self, order: &Order, is_outdated: &mut dyn FnMut() -> bool) -> bool {
        let full = Shot { camera: order.camera, time: order.time, ..Shot::new(order.size) };
        let draft = Shot { size: order.size.map(|side| side.div_ceil(2)), quality: Quality::Draft, ..full };
        let is_growing = !self.land.is_final(&order.plan, &order.plan.terrains_for(order.shown));
        let first = Shot {
            samples: 1,
            ..if (order.is_moving || order.is_playing || is_growing) && self.is_slow { draft } else { full }
        };
        self.paint_picture(order, &first, 1);
        if order.is_moving {
            return true;
        }

        self.thumbnails.retain(|id, _| order.plan.find(id).is_some());
        // A node that is at fault keeps its last good preview.
        if order.plan.problems.is_empty() {
            lock(&self.gallery).thumbnails.retain(|id, _| self.thumbnails.contains_key(id));
        }
        self.thumbnail_time = if order.is_playing { self.thumbnail_time } else { order.time };
        let shot = Shot { size: order.thumbnail_size, time: self.thumbnail_time, quality: Quality::Thumbnail, ..first };
        if !self.paint_thumbnails(order, &shot, false, is_outdated) {
            return false;
        }
        self.probe(order, &first);
        if order.is_playing || is_growing {
            return true;
        }

        for samples in 2..=full.samples {
            if is_outdated() {
                return false;
            }
            self.paint_picture(order, &first, samples);
        }
        self.studio.rest();
        !is_outdated() && self.paint_thumbnails(order, &shot, true, is_outdated)
    }

    fn paint_picture(&mut self, order: &Order, first: &Shot, samples: u32) {
        let Some(step) = order.shown else {
            let mut gallery = lock(&self.gallery);
            (gallery.picture_problem, gallery.findings, self.picture) = (None, Arc::default(), (0, 0));
            return;
        };
        let key = digest((Studio::key(&self.land, &order.plan, step, first), order.scopes));
        if self.picture.0 == key && self.picture.1 >= samples {
            return;
        }
        let (started, before) = (Instant::now(), self.studio.work());
        match self.draw(order, step, &Shot { samples, ..*first }) {
            Ok(picture) => {
                self.picture = (key, samples.max(self.studio.samples(first.quality)));
                if first.quality == Quality::Full && self.studio.work().geometry_passes > before.geometry_passes {
                    self.is_slow = started.elapsed() > FLUID_FRAME;
                }
                let outlook = Studio::outlook(&self.land, &order.plan, step, first);
                self.publish(|gallery| {
                    (gallery.picture, gallery.outlook, gallery.picture_problem) =
                        (Some(picture.clone()), outlook, None);
                    gallery.picture_time = if samples == 1 { started.elapsed() } else { gallery.picture_time };
                });
                if samples == 1 || samples == Shot::SAMPLES {
                    self.examine(order, step, &Shot { samples, ..*first }, &picture);
                }
            }
            Err(problem) if problem.is_error() => {
                // It is not tried again until something changes.
                self.picture = (key, u32::MAX);
                self.publish(|gallery| gallery.picture_problem = Some(problem));
            }
            Err(_terrain_is_not_ready) => {}
        }
    }

    /// Looks into the picture that was just drawn.
    fn examine(&mut self, order: &Order, step: StepId, shot: &Shot, picture: &RgbaImage) {
        let has_light = order.scopes.need_light() && order.plan[step].kind.stage != Stage::Terrain;
        let light = has_light.then(|| self.studio.light(shot, false).ok()).flatten();
        let fault = self.studio.trace(&self.land, &order.plan, step, shot).ok().flatten();
        let findings = order.scopes.examine(picture, light.as_ref(), fault);
        if !(findings.is_empty() && lock(&self.gallery).findings.is_empty()) {
            self.publish(|gallery| gallery.findings = Arc::new(findings));
        }
    }

    fn probe(&mut self, order: &Order, shot: &Shot) {
        let (plan, land) = (&order.plan, &self.land);
        let pixel = order
            .pin
            .map(|pin| [0, 1].map(|axis| ((pin[axis] * shot.size[axis] as f32) as u32).min(shot.size[axis] - 1)));
        let key = pixel.map(|pixel| {
            let nodes: Vec<_> =
                plan.steps().map(|(id, step)| (&step.id, step.signature, land.key(plan, [id]))).collect();
            digest((pixel, nodes, self.picture.0))
        });
        if std::mem::replace(&mut self.probed, key) != key {
            let readings = pixel.and_then(|pixel| self.studio.probe_all(land, plan, shot, pixel).ok());
            self.publish(|gallery| gallery.readings = readings.unwrap_or_default().into());
        }
    }

    /// Returns false if it stopped for a newer order.
    ///
    /// A `fine` thumbnail is drawn large and shrunk, so that its grain looks as the viewport's does.
    fn paint_thumbnails(
        &mut self,
        order: &Order,
        shot: &Shot,
        fine: bool,
        is_outdated: &mut dyn FnMut() -> bool,
    ) -> bool {
        let factor = if fine { (FINE_LINES / shot.size[1].max(1)).max(1) } else { 1 };
        let large = Shot {
            size: shot.size.map(|side| side * factor),
            quality: if fine { Quality::FineThumbnail } else { shot.quality },
            ..*shot
        };
        let mut problem = None;
        for &step in &order.thumbnails {
            let (id, key) = (&order.plan[step].id, Studio::key(&self.land, &order.plan, step, shot));
            if self.thumbnails.get(id).is_some_and(|&(own, own_factor)| own == key && own_factor >= factor) {
                continue;
            }
            match self.draw(order, step, &large) {
                Ok(picture) => {
                    let picture = Arc::new(image::imageops::thumbnail(&*picture, shot.size[0], shot.size[1]));
                    self.thumbnails.insert(id.clone(), (key, factor));
                    self.publish(|gallery| _ = gallery.thumbnails.insert(id.clone(), picture));
                }
                Err(fault) => problem = problem.or(Some(fault).filter(Diagnostic::is_error)),
            }
            // Asked after drawing, or a stream of orders would keep every thumbnail waiting.
            if is_outdated() {
                return false;
            }
        }
        lock(&self.gallery).thumbnail_problem = problem;
        true
    }

    fn draw(&mut self, order: &Order, step: StepId, shot: &Shot) -> Result<Arc<RgbaImage>, Diagnostic> {
        lock(&self.gallery).drawing_since = Some(Instant::now());
        let outcome = catch_unwind(AssertUnwindSafe(|| self.studio.draw_on(&self.land, &order.plan, step, shot)));
        lock(&self.gallery).drawing_since = None;
        match outcome {
            Ok(outcome) => Ok(Arc::new(outcome?.into_rgba8())),
            Err(_) => {
                self.studio.close_renderer();
                Err(Diagnostic::error("drawing failed inside dunelab or the driver; the terminal has the details"))
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut Gallery)) {
        let mut gallery = lock(&self.gallery);
        change(&mut gallery);
        gallery.work = self.studio.work();
        self.studio.adapter_name().unwrap_or_default().clone_into(&mut gallery.adapter);
        drop(gallery);
        (self.wake)();
    }
}
