//! What a file is being picked for.

use crate::graph::{Graph, PortRef};
use crate::tools::ExportOptions;

#[derive(Clone, Debug, PartialEq)]
pub enum FilePurpose {
    Open,
    SaveAs,
    SaveVariant,
    /// This graph, as a variant of the open one.
    SaveBlend(Box<Graph>),
    Compare,
    FitTarget,
    Export(ExportOptions),
    /// What the viewport shows, at this size.
    SavePicture([u32; 2]),
    /// The value of this input.
    Input(PortRef),
}
