//! Tools that work on a graph: probes, profiles, diffs, blends, sweeps, fits and exports.

mod blend;
mod diff;
mod export_job;
mod export_options;
mod fit;
mod locals;
mod nan_tracer;
mod parameters;
mod probe;
mod profile;
mod sequence;
mod sweep;
#[cfg(test)]
mod tests;

pub use blend::{blend, is_wired_alike};
pub use diff::differences;
pub use export_job::{ExportJob, ExportOutput, write_text};
pub use export_options::{ExportFormat, ExportOptions};
pub use fit::{Fit, Mark, Region, TargetImage, fit};
pub use locals::{PendingLocals, local_subject, steps_with_locals};
pub use nan_tracer::{marked_point, trace_nan};
pub use parameters::{Parameter, nearby};
pub use probe::{PendingProbe, ProbeValue, probe};
pub use profile::{Cost, Profile, profile};
pub use sequence::{Destination, Output, Sequence};
pub use sweep::{Axis, sweep};

use crate::graph::{Input, Node};
use crate::library::{Port, PortDefault};
pub use crate::wgsl::transforms::locals::{LocalNumber, LocalValues};

/// A node's wire or value for an input, or else the input's default value, if it has one.
fn input_or_default(node: &Node, port: &Port) -> Option<Input> {
    let default = || if let PortDefault::Value(json) = &port.default { Some(Input::Value(json.clone())) } else { None };
    node.inputs.get(&port.name).cloned().or_else(default)
}
