//! Draws on a thread of its own, so that the window never waits. The newest order wins.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::studio::{Outlook, Studio, Work};
use super::terrains::{Land, Progress, Quarry, Shelf, Terrains};
use super::{Wake, lock, worker};
use crate::compile::{Camera, Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Quality, Shot};

/// A single picture that takes longer than this may never end, so a new edit gets a new painter.
const PATIENCE: Duration = Duration::from_secs(20);
/// If a new view takes longer than this, a moving camera gets drafts at half the size.
const FLUID_FRAME: Duration = Duration::from_millis(25);

/// A finished thumbnail is shrunk from a picture of about this height.
const FINE_LINES: u32 = 288;

/// What the window wants to see.
#[derive(Clone, Debug)]
pub struct Order {
    pub plan: Arc<Plan>,
    /// The step whose picture fills the viewport.
    pub shown: Option<StepId>,
    pub size: [u32; 2],
    pub camera: Option<Camera>,
    /// Whether the camera is on the move, so that the previews can wait.
    pub is_moving: bool,
    pub time: f32,
    /// Whether time is running. The previews keep the time at which it last stood still.
    pub is_playing: bool,
    pub thumbnails: Vec<StepId>,
    pub thumbnail_size: [u32; 2],
}

/// The last good pictures, and how drawing is going.
#[derive(Clone, Debug, Default)]
pub struct Gallery {
    pub picture: Option<Arc<RgbaImage>>,
    pub outlook: Option<Outlook>,
    /// By node id.
    pub thumbnails: HashMap<String, Arc<RgbaImage>>,
    /// Why the picture is older than the graph, if it is.
    pub picture_problem: Option<Diagnostic>,
    pub thumbnail_problem: Option<Diagnostic>,
    /// How long the picture's first sample took.
    pub picture_time: Duration,
    /// Of the simulation that is running.
    pub progress: Option<Progress>,
    pub adapter: String,
    pub work: Work,
    /// Whether the last order is still being drawn.
    pub is_busy: bool,
    ordered: u64,
    /// When the picture that is being drawn was begun.
    drawing_since: Option<Instant>,
}

pub struct Painter {
    messages: mpsc::Sender<Message>,
    last: Option<Order>,
    gallery: Arc<Mutex<Gallery>>,
    threads: Option<(Quarry, JoinHandle<()>)>,
    terrains: Arc<Terrains>,
    wake: Wake,
    pub(super) patience: Duration,
}

enum Message {
    Order(u64, Order),
    Land(Land),
    Stop,
}

/// The painter's own thread.
struct Easel {
    studio: Studio,
    land: Land,
    gallery: Arc<Mutex<Gallery>>,
    wake: Wake,
    /// The keys of the pictures in the gallery. The picture's is that of its first sample.
    picture: (u64, u32),
    /// Each with how many times larger it was drawn.
    thumbnails: HashMap<String, (u64, u32)>,
    is_slow: bool,
    thumbnail_time: f32,
}

impl Order {
    /// An order for nothing yet, with a viewport and thumbnails of this size.
    pub fn new(plan: Arc<Plan>, size: [u32; 2]) -> Self {
        Self {
            plan,
            shown: None,
            size,
            camera: None,
            is_moving: false,
            time: 0.0,
            is_playing: false,
            thumbnails: Vec::new(),
            thumbnail_size: size,
        }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let wishes = |order: &Self| {
            (order.shown, order.size, order.camera, order.is_moving, order.time, order.is_playing, order.thumbnail_size)
        };
        Arc::ptr_eq(&self.plan, &other.plan) && wishes(self) == wishes(other) && self.thumbnails == other.thumbnails
    }

    /// The terrains of the viewport, and those of the thumbnails.
    fn terrains(&self) -> [Vec<StepId>; 2] {
        [self.plan.terrains_for(self.shown), self.plan.terrains_for(self.thumbnails.iter().copied())]
    }
}

impl Painter {
    pub fn start(wake: Wake, shelf: Option<Shelf>) -> Self {
        Self::resume(wake, Arc::new(Terrains::new(shelf)), Gallery::default())
    }

    fn resume(wake: Wake, terrains: Arc<Terrains>, gallery: Gallery) -> Self {
        let ((messages, inbox), gallery) = (mpsc::channel(), Arc::new(Mutex::new(gallery)));
        let (studio, deliveries, board, alert) =
            (Studio::sharing(terrains.clone()), messages.clone(), gallery.clone(), wake.clone());
        let report = move |progress: Option<Progress>| {
            let before = std::mem::replace(&mut lock(&board).progress, progress.clone());
            // Each wake draws the whole window, which a software driver would take from the simulation.
            let stage = |progress: Option<Progress>| progress.map(|progress| progress.percent / 4);
            (stage(before) != stage(progress)).then(&*alert);
        };
        let quarry =
            Quarry::start(studio.terrains.clone(), move |land| _ = deliveries.send(Message::Land(land)), report);
        let (land, thumbnails) = Default::default();
        let easel = Easel {
            studio,
            land,
            gallery: gallery.clone(),
            wake: wake.clone(),
            picture: (0, 0),
            thumbnails,
            is_slow: true,
            thumbnail_time: 0.0,
        };
        let threads = quarry.and_then(|quarry| Ok((quarry, worker("painter").spawn(move || easel.serve(&inbox))?)));
        lock(&gallery).picture_problem =
            threads.as_ref().err().map(|error| Diagnostic::error(format!("cannot start drawing: {error}")));
        Self { messages, last: None, gallery, threads: threads.ok(), terrains, wake, patience: PATIENCE }
    }

    /// Asks for pictures. Repeating the last order costs nothing.
    pub fn order(&mut self, order: Order) {
        if self.last.as_ref().is_some_and(|last| last.is_same_as(&order)) {
            return;
        }
        if self.is_stuck() && self.last.as_ref().is_some_and(|last| !Arc::ptr_eq(&last.plan, &order.plan)) {
            // The old thread and its device are left to themselves: nothing can interrupt a shader.
            *self = Self::resume(
                self.wake.clone(),
                self.terrains.clone(),
                Gallery { drawing_since: None, ..self.gallery() },
            );
        }
        let mut gallery = lock(&self.gallery);
        (gallery.ordered, gallery.is_busy) = (gallery.ordered + 1, true);
        _ = self.messages.send(Message::Order(gallery.ordered, order.clone()));
        if let (Some((quarry, _)), [viewport, previews]) = (&self.threads, order.terrains()) {
            quarry.order(&order.plan, viewport, previews);
        }
        self.last = Some(order);
    }

    pub fn is_stuck(&self) -> bool {
        lock(&self.gallery).drawing_since.is_some_and(|since| since.elapsed() > self.patience)
    }

    pub fn is_busy(&self) -> bool {
        lock(&self.gallery).is_busy
    }

    pub fn gallery(&self) -> Gallery {
        lock(&self.gallery).clone()
    }
}

impl Drop for Painter {
    /// Waits a little for the thread, since a driver may crash if the program ends while it draws.
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
        let (started, thread) = (Instant::now(), self.threads.take().map(|(_, thread)| thread));
        while thread.as_ref().is_some_and(|thread| !thread.is_finished())
            && !self.is_stuck()
            && started.elapsed().as_secs() < 5
        {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

impl Easel {
    fn serve(mut self, inbox: &mpsc::Receiver<Message>) {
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
        self.thumbnail_time = if order.is_playing { self.thumbnail_time } else { order.time };
        let shot = Shot { size: order.thumbnail_size, time: self.thumbnail_time, quality: Quality::Thumbnail, ..first };
        if !self.paint_thumbnails(order, &shot, false, is_outdated) {
            return false;
        }
        if order.is_playing || is_growing {
            return true;
        }

        for samples in 2..=full.samples {
            if is_outdated() {
                return false;
            }
            self.paint_picture(order, &first, samples);
        }
        !is_outdated() && self.paint_thumbnails(order, &shot, true, is_outdated)
    }

    fn paint_picture(&mut self, order: &Order, first: &Shot, samples: u32) {
        let Some(step) = order.shown else {
            lock(&self.gallery).picture_problem = None;
            return;
        };
        let key = Studio::key(&self.land, &order.plan, step, first);
        if self.picture.0 == key && self.picture.1 >= samples {
            return;
        }
        let (started, before) = (Instant::now(), self.studio.work());
        match self.draw(order, step, &Shot { samples, ..*first }) {
            Ok(picture) => {
                self.picture = (key, samples);
                if first.quality == Quality::Full && self.studio.work().geometry_passes > before.geometry_passes {
                    self.is_slow = started.elapsed() > FLUID_FRAME;
                }
                let outlook = Studio::outlook(&self.land, &order.plan, step, first);
                self.publish(|gallery| {
                    (gallery.picture, gallery.outlook, gallery.picture_problem) = (Some(picture), outlook, None);
                    gallery.picture_time = if samples == 1 { started.elapsed() } else { gallery.picture_time };
                });
            }
            Err(problem) if problem.is_error() => {
                // It is not tried again until something changes.
                self.picture = (key, u32::MAX);
                self.publish(|gallery| gallery.picture_problem = Some(problem));
            }
            Err(_terrain_is_not_ready) => {}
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
