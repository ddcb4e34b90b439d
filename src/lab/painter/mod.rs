//! Draws on a thread of its own, so that the window never waits. The newest order wins.

mod easel;
mod scopes;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use image::RgbaImage;
use scopes::Findings;

pub use scopes::{Histogram, Histograms, Scopes};

use super::studio::{Outlook, Reading, Studio, Work};
use super::terrains::{Land, Progress, Quarry, Terrains};
use super::{Wake, lock, worker};
use crate::compile::{Camera, Plan, StepId};
use crate::diagnostic::Diagnostic;
use easel::Easel;

/// A single picture that takes longer than this may never end, so a new edit gets a new painter.
const PATIENCE: Duration = Duration::from_secs(20);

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
    pub scopes: Scopes,
    /// The pixel to probe, as shares of the picture's width and height.
    pub pin: Option<[f32; 2]>,
}

/// The last good pictures, and how drawing is going.
#[derive(Clone, Debug, Default)]
pub struct Gallery {
    pub picture: Option<Arc<RgbaImage>>,
    pub outlook: Option<Outlook>,
    pub findings: Arc<Findings>,
    /// At the pinned pixel.
    pub readings: Arc<[Reading]>,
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
            scopes: Scopes::default(),
            pin: None,
        }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let wishes = |order: &Self| {
            (order.shown, order.size, order.camera, order.is_moving, order.time, order.is_playing, order.thumbnail_size)
        };
        Arc::ptr_eq(&self.plan, &other.plan)
            && wishes(self) == wishes(other)
            && (&self.thumbnails, self.scopes, self.pin) == (&other.thumbnails, other.scopes, other.pin)
    }

    /// The terrains of the viewport, and those of the thumbnails.
    fn terrains(&self) -> [Vec<StepId>; 2] {
        [self.plan.terrains_for(self.shown), self.plan.terrains_for(self.thumbnails.iter().copied())]
    }
}

impl Painter {
    pub fn start(wake: Wake, terrains: Arc<Terrains>) -> Self {
        Self::resume(wake, terrains, Gallery::default())
    }

    fn resume(wake: Wake, terrains: Arc<Terrains>, gallery: Gallery) -> Self {
        let ((messages, inbox), gallery) = (mpsc::channel(), Arc::new(Mutex::new(gallery)));
        let (studio, deliveries, board, alert) =
            (Studio::sharing(terrains.clone()), messages.clone(), gallery.clone(), wake.clone());
        let report = move |progress: Option<Progress>| {
            let before = std::mem::replace(&mut lock(&board).progress, progress.clone());
            // Each wake draws the whole window, which a software driver would take from the simulation.
            let stage = |progress: Option<Progress>| progress.map(|progress| progress.percent / 4);
            if stage(before) != stage(progress) {
                alert();
            }
        };
        let quarry =
            Quarry::start(studio.terrains.clone(), move |land| _ = deliveries.send(Message::Land(land)), report);
        let easel = Easel::new(studio, gallery.clone(), wake.clone());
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
