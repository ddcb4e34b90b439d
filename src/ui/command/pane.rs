//! The panels that can be docked.

use serde::{Deserialize, Serialize};

/// Stored preferences hold these names.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pane {
    Viewport,
    Graph,
    Inspector,
    Scopes,
    Problems,
    Source,
    Generated,
    #[serde(rename = "Explore")]
    Variations,
    #[serde(rename = "Match")]
    Fit,
    Costs,
}

impl Pane {
    pub const ALL: [Self; 10] = [
        Self::Viewport,
        Self::Graph,
        Self::Inspector,
        Self::Scopes,
        Self::Problems,
        Self::Source,
        Self::Generated,
        Self::Variations,
        Self::Fit,
        Self::Costs,
    ];
    /// These start closed, and can be closed again.
    pub const CLOSABLE: [Self; 5] = [Self::Source, Self::Generated, Self::Variations, Self::Fit, Self::Costs];

    pub fn title(self) -> &'static str {
        match self {
            Self::Viewport => "Viewport",
            Self::Graph => "Graph",
            Self::Inspector => "Inspector",
            Self::Scopes => "Scopes",
            Self::Problems => "Problems",
            Self::Source => "Source",
            Self::Generated => "Generated WGSL",
            Self::Variations => "Variations",
            Self::Fit => "Match an image",
            Self::Costs => "Costs",
        }
    }
}
