//! The worker's end of its channel. A message that arrives in the middle of a job is kept for after it.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use crate::evaluate::lock;
use crate::session::render_thread::messages::Message;

/// A clone sees the same messages, so that long work can look for one while it has the worker.
#[derive(Clone)]
pub struct Inbox(Arc<Mutex<Queue>>);

struct Queue {
    receiver: mpsc::Receiver<Message>,
    next: Option<Message>,
}

impl Inbox {
    pub fn new(receiver: mpsc::Receiver<Message>) -> Self {
        Self(Arc::new(Mutex::new(Queue { receiver, next: None })))
    }

    pub fn has_message(&self) -> bool {
        self.wait_for_message(Duration::ZERO)
    }

    pub fn wait_for_message(&self, timeout: Duration) -> bool {
        let mut queue = lock(&self.0);
        queue.next = queue.next.take().or_else(|| queue.receiver.recv_timeout(timeout).ok());
        queue.next.is_some()
    }

    /// The next message, if one has arrived.
    pub fn take(&self) -> Option<Message> {
        self.has_message().then(|| lock(&self.0).next.take())?
    }
}
