//! Timing and reporting.

use std::hint::black_box;
use std::time::Instant;

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only for information.
    Unset,
}

/// The milliseconds that `work` takes.
pub fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64() * 1e3
}

/// The median of each measurement's results. They run interleaved, so that a noisy machine slows all alike.
pub fn race<const N: usize>(rounds: usize, mut measurements: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let results: Vec<[f64; N]> = (0..rounds).map(|_| measurements.each_mut().map(|measure| measure())).collect();
    medians(&results)
}

/// The median of each figure, over the rounds.
pub fn medians<const N: usize>(rounds: &[[f64; N]]) -> [f64; N] {
    std::array::from_fn(|index| {
        let mut samples: Vec<f64> = rounds.iter().map(|round| round[index]).collect();
        samples.sort_by(f64::total_cmp);
        samples[rounds.len() / 2]
    })
}

/// The peak memory that `work` allocates, in megabytes.
pub fn memory<T>(work: impl FnOnce() -> T) -> f64 {
    let before = crate::ALLOCATOR.current_usage();
    crate::ALLOCATOR.reset_peak_usage();
    black_box(work());
    (crate::ALLOCATOR.peak_usage() - before) as f64 / 1e6
}

pub fn report(what: &str, figure: f64, target: Target, basis: &str) {
    let verdict = |is_met: bool| if is_met { "met" } else { "MISSED" };
    let (goal, verdict) = match target {
        Target::AtLeast(min) => (format!(">= {min}"), verdict(figure >= min)),
        Target::AtMost(max) => (format!("<= {max}"), verdict(figure <= max)),
        Target::Unset => (String::new(), ""),
    };
    println!("  {what:<54}{figure:>8.2}  {goal:<8}{verdict:<8}{basis}");
}

/// Reports `numerator / denominator`.
pub fn ratio(what: &str, [numerator, denominator]: [f64; 2], unit: &str, target: Target) {
    report(what, numerator / denominator, target, &format!("{numerator:.1} / {denominator:.1} {unit}"));
}
