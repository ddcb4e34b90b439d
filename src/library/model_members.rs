//! `surface.uv`, `surface.base_color` and `surface.above_ground`.
//!
//! They are not members of the struct `Surface`, since node files and games construct that by position. The linker
//! writes a call of a function in `lib/model_surface.wgsl` in their place.

use super::module::{Module, TranslationUnit};
use super::{Port, Type};

pub const MODEL_SURFACE: &str = "lib/model_surface.wgsl";
pub const MODEL_MEMBERS: [(&str, Type); 3] =
    [("uv", Type::Vector2), ("base_color", Type::Color), ("above_ground", Type::Number)];

pub fn ports() -> impl Iterator<Item = Port> {
    MODEL_MEMBERS.into_iter().map(|(name, ty)| Port::new(name, ty, ""))
}

impl TranslationUnit {
    /// The function that gives `surface.MEMBER`. `None` for a true member, which a user may have added.
    pub fn getter_of(&self, member: &str) -> Option<String> {
        let is_member_in = |prelude: &Module| {
            let inside = prelude
                .find("struct", "Surface")
                .into_iter()
                .flat_map(|name| (name..).map(|token| prelude.text(token)));
            inside.take_while(|text| !matches!(*text, "}" | "")).any(|text| text == member)
        };
        let is_listed = MODEL_MEMBERS.iter().any(|(name, _)| *name == member);
        (is_listed && !self.modules().any(|module| is_member_in(module))).then(|| format!("dunelab_surface_{member}"))
    }

    /// Each use of such a member in `module`: the token `surface`, and the function.
    pub(super) fn getter_calls(&self, module: &Module) -> Vec<(usize, String)> {
        let uses = || module.identifier_tokens.iter().copied().filter(|&token| module.text(token) == "surface");
        let is_declaration = |token: usize| {
            module.text(token + 1) == ":" || matches!(module.text(token.wrapping_sub(1)), "let" | "var" | "const")
        };
        let call = |token: usize| {
            let getter = self.getter_of(module.text(token + 2)).filter(|_| module.text(token + 1) == ".")?;
            // A parameter or a local of that name hides it, up to the end of its function.
            let function = module.declarations.iter().copied().rfind(|&name| name < token).unwrap_or(0);
            (!uses().any(|other| (function..token).contains(&other) && is_declaration(other)))
                .then_some((token, getter))
        };
        uses().filter_map(call).collect()
    }
}
