//! Progress bars for long work. They show only on a terminal.

use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::compile::{Plan, Step, StepId};
use crate::lab::{Land, Pace, Shelf, Studio, Witness, lock};
use crate::terrain::Snapshot;

#[derive(Default)]
pub struct Bar(Mutex<Option<ProgressBar>>);

impl Witness for Bar {
    fn begin(&self, _: &Step) {
        *lock(&self.0) = None;
    }

    fn progress(&self, step: &Step, share: f32, _: Snapshot) {
        let new = || bar(1000, "{msg} {bar:40} {percent}%, {eta} left").with_message(format!("{:?}", step.id));
        lock(&self.0).get_or_insert_with(new).set_position((share * 1000.0) as u64);
    }
}

pub fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub fn paced<T>(work: impl FnOnce(Pace) -> T) -> T {
    let bar = bar(1000, "{bar:40} {percent}%");
    work(&|share| {
        bar.set_position((share * 1000.0) as u64);
        Ok(())
    })
}

/// A studio that uses the user's cache of terrains.
pub fn studio() -> Studio {
    Studio::new(Shelf::of_user())
}

/// Builds the terrains that the pictures of `steps` need.
pub fn land(studio: &Studio, plan: &Plan, steps: impl IntoIterator<Item = StepId>) -> Land {
    studio.terrains.build_for(plan, steps, &Bar::default())
}
