//! The tools for working with several looks.

mod compare;
mod explore;
mod matching;

pub use compare::{Comparison, Rival};
pub use explore::Explorer;
pub use matching::Matcher;
