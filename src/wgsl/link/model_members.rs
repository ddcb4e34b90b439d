//! `surface.uv`, `surface.base_color` and `surface.above_ground`.
//!
//! They are not members of the struct `Surface`, since node files and games construct that by position. The linker
//! writes a call of a function in `lib/model_surface.wgsl` in their place.

use super::module::Module;
use super::unit::TranslationUnit;
use crate::wgsl::syntax::{Kind, Node};

pub const MODEL_SURFACE: &str = "lib/model_surface.wgsl";
/// The name and the type of each member that only a getter gives.
pub const MODEL_MEMBERS: [(&str, &str); 3] = [("uv", "vec2f"), ("base_color", "Color"), ("above_ground", "f32")];

impl TranslationUnit {
    /// The function that gives `surface.MEMBER`. `None` for a true member, which a user may have added.
    pub fn getter_of(&self, member: &str) -> Option<String> {
        let structs = self.whole_modules().filter_map(|module| module.tree.find(Kind::Struct, "Surface"));
        let is_listed = MODEL_MEMBERS.iter().any(|(name, _)| *name == member);
        (is_listed && structs.flat_map(Node::children).all(|declared| declared.name() != member))
            .then(|| format!("dunelab_surface_{member}"))
    }

    /// Each use of one of the [`MODEL_MEMBERS`] in `module`, with the function that replaces it.
    pub fn getter_calls<'a>(&self, module: &'a Module) -> impl Iterator<Item = (Node<'a>, String)> {
        module.tree.all(Kind::Field).filter_map(|field| {
            let getter = self.getter_of(field.word())?;
            field.child(Kind::Reference).filter(|owner| owner.word() == "surface" && owner.local().is_none())?;
            Some((field, getter))
        })
    }
}
