//! Node types: what each is called, takes and gives, and where it runs.

mod alias;
mod group;
mod node_type;
mod post_code;
mod state_code;

pub use alias::{Alias, AliasTarget};
pub use group::Group;
pub use node_type::{Bypass, NodeCode, NodeType, Stage};
pub use post_code::{PostCode, Prepass, Scale};
pub use state_code::{GridChannels, StateCode};
