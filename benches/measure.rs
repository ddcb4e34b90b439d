//! Timing and reporting.

use std::hint::black_box;
use std::time::Instant;

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// In milliseconds.
pub fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64() * 1e3
}

/// The median of each contender's results. They take turns, so that a noisy machine slows all alike.
pub fn race<const N: usize>(rounds: usize, mut contenders: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let results: Vec<[f64; N]> = (0..rounds).map(|_| contenders.each_mut().map(|contender| contender())).collect();
    std::array::from_fn(|index| {
        let mut own: Vec<f64> = results.iter().map(|round| round[index]).collect();
        own.sort_by(f64::total_cmp);
        own[rounds / 2]
    })
}

/// The most megabytes that `work` holds at once.
pub fn memory<T>(work: impl FnOnce() -> T) -> f64 {
    let before = crate::ALLOCATOR.current_usage();
    crate::ALLOCATOR.reset_peak_usage();
    black_box(work());
    (crate::ALLOCATOR.peak_usage() - before) as f64 / 1e6
}

pub fn report(what: &str, figure: f64, target: Target, basis: &str) {
    let (is_met, goal) = match target {
        Target::AtLeast(least) => (figure >= least, format!(">= {least}")),
        Target::AtMost(most) => (figure <= most, format!("<= {most}")),
    };
    println!("  {what:<54}{figure:>8.2}  {goal:<8}{:<8}{basis}", if is_met { "met" } else { "MISSED" });
}

/// Reports `over / under`.
pub fn ratio(what: &str, [over, under]: [f64; 2], unit: &str, target: Target) {
    report(what, over / under, target, &format!("{over:.1} / {under:.1} {unit}"));
}
