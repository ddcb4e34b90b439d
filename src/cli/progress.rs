//! Progress bars for long work. They show only on a terminal.

use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::compile::{Plan, Step, StepId};
use crate::evaluate::{Evaluator, ProgressCallback, TerrainDiskCache, TerrainProgress, TerrainSet, lock};
use crate::terrain::SnapshotFn;

#[derive(Default)]
pub struct Bar(Mutex<Option<ProgressBar>>);

impl TerrainProgress for Bar {
    fn begin(&self, _: &Step) {
        *lock(&self.0) = None;
    }

    fn advance(&self, step: &Step, fraction: f32, _: SnapshotFn) {
        let new = || bar(1000, "{msg} {bar:40} {percent}%, {eta} left").with_message(format!("{:?}", step.id));
        lock(&self.0).get_or_insert_with(new).set_position((fraction * 1000.0) as u64);
    }
}

pub fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub fn with_bar<T>(work: impl FnOnce(ProgressCallback) -> T) -> T {
    let bar = bar(1000, "{bar:40} {percent}%");
    work(&|fraction| {
        bar.set_position((fraction * 1000.0) as u64);
        Ok(())
    })
}

/// An evaluator that uses the user's terrain disk cache.
pub fn evaluator() -> Evaluator {
    Evaluator::new(TerrainDiskCache::of_user())
}

/// Builds the terrains that the pictures of `steps` need, and prints the warnings about them.
pub fn terrain_set(evaluator: &Evaluator, plan: &Plan, steps: impl IntoIterator<Item = StepId>) -> TerrainSet {
    let terrain_set = evaluator.terrains.build_for(plan, steps, &Bar::default());
    super::warn(evaluator.warnings(&terrain_set, plan));
    terrain_set
}
