//! Keeps the effect of a user's edited `passes/bloom.wgsl`. Release 1 drew bloom with that file, and now a node file does.
//!
//! The copy's entry points become plain functions, and its two textures become parameters of each. A stand-in for
//! `nodes/bloom.wgsl` then calls them.

use std::ops::Range;
use std::sync::Arc;

use crate::source::{Source, is_same_text};
use crate::wgsl::{Kind, Module, Node, Patch};

pub const PASS: &str = "passes/bloom.wgsl";
pub const NODE: &str = "nodes/bloom.wgsl";
pub const STAND_IN: &str = include_str!("bloom.wgsl");
const RELEASED: &str = include_str!("../../../released/1/shaders/passes/bloom.wgsl");

/// What the copy had from its bindings and from `lib/screen.wgsl`.
const ADDITIONS: &str = "
#include \"../lib/image.wgsl\"
struct Pixel { at: vec4f, uv: vec2f }
var<private> bloom: Bloom;
fn set_bloom(threshold: f32, knee: f32, firefly_filter: f32, gain: f32) { bloom = Bloom(threshold, knee, firefly_filter, gain); }
fn finite(light: vec3f) -> vec3f { return finite_light(light); }
const BRIGHTEST = 65000.0;
fn storable(light: vec3f) -> vec3f { return light; }
";

pub fn is_edited(copy: &Source) -> bool {
    !is_same_text(&copy.text, RELEASED)
}

/// The copy as a library of plain functions. Its lines keep their numbers.
pub fn as_library(copy: Arc<Source>) -> Arc<Source> {
    // A graph that was exported as JSON embeds the library.
    let module =
        Module::parse(copy.clone(), PASS.as_ref()).ok().filter(|module| module.tree.global("set_bloom").is_none());
    let Some(Module { tree, includes, .. }) = &module else { return copy };
    let remove =
        |bytes: Range<usize>| Patch::replace(bytes.clone(), "\n".repeat(copy.text[bytes].matches('\n').count()));
    let screen = includes.iter().filter(|(path, _)| path.ends_with("screen.wgsl"));
    let mut patches: Vec<Patch> = screen.map(|(_, line)| remove(line.clone())).collect();
    for global in tree.declarations() {
        if global.has_attribute("group") {
            patches.push(remove(global.bytes()));
        } else if global.kind() == Kind::Function {
            let after_bracket =
                |name: Node| name.bytes().end + copy.text[name.bytes().end..].find('(').map_or(0, |at| at + 1);
            patches.extend(global.interface_attributes().map(|attribute| remove(attribute.bytes())));
            patches.extend(
                global
                    .child(Kind::Name)
                    .map(|name| Patch::insert(after_bracket(name), "source: WholeImage, glow: WholeImage, ")),
            );
            patches.extend(global.all(Kind::Reference).filter_map(|name| {
                match name.declaration() {
                    Some(callee) if callee.kind() == Kind::Function => {
                        Some(Patch::insert(after_bracket(name), "source, glow, "))
                    }
                    _ => (name.word() == "bilinear" && name.local().is_none())
                        .then(|| Patch::replace(name.bytes(), "image_sampler")),
                }
            }));
        }
    }
    Source::new(&copy.name, Patch::apply_all(&copy.text, patches) + ADDITIONS)
}
