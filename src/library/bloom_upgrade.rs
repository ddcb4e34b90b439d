//! Keeps the effect of a user's edited `passes/bloom.wgsl`. Release 1 drew bloom with that file, and now a node file does.
//!
//! The copy's entry points become plain functions, and its two textures become parameters of each. A stand-in for
//! `nodes/bloom.wgsl` then calls them. The file on disk is never changed.

use std::ops::Range;
use std::sync::Arc;

use super::module::Module;
use crate::source::{Source, is_same_text};

pub const PASS: &str = "passes/bloom.wgsl";
pub const NODE: &str = "nodes/bloom.wgsl";
pub const STAND_IN: &str = include_str!("bloom_upgrade.wgsl");
const RELEASED: &str = include_str!("../../released/1/shaders/passes/bloom.wgsl");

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
        Module::parse(copy.clone(), PASS.as_ref()).ok().filter(|module| module.find("fn", "set_bloom").is_none());
    let Some(module) = module else { return copy };
    let mut patches = patches(&module);
    patches.sort_by_key(|(bytes, _)| bytes.start);
    let mut text = String::new();
    let mut copied = 0;
    for (bytes, patch) in patches {
        if bytes.start >= copied {
            text += &copy.text[copied..bytes.start];
            text += patch;
            text += &"\n".repeat(copy.text[bytes.clone()].matches('\n').count());
            copied = bytes.end;
        }
    }
    Source::new(&copy.name, text + &copy.text[copied..] + ADDITIONS)
}

fn patches(module: &Module) -> Vec<(Range<usize>, &'static str)> {
    let bytes = |token: usize| module.tokens[token].bytes.clone();
    let up_to = |token: usize, end: &str| {
        let last = (token..module.tokens.len()).find(|&later| module.text(later) == end);
        bytes(token).start..bytes(last.unwrap_or(token)).end
    };
    let screen = module.includes.iter().filter(|include| include.path.ends_with("screen.wgsl"));
    let mut patches: Vec<_> = screen.map(|include| (include.bytes.clone(), "")).collect();
    for token in 0..module.tokens.len() {
        patches.extend(match [token, token + 1].map(|token| module.text(token)) {
            ["@", "group" | "binding"] => Some((up_to(token, ";"), "")),
            ["@", "location"] => Some((up_to(token, ")"), "")),
            ["@", "fragment"] => Some((up_to(token, "fragment"), "")),
            ["bilinear", _] => Some((bytes(token), "image_sampler")),
            [_, "("] if module.declarations.contains(&token) => {
                Some((bytes(token + 1), "(source: WholeImage, glow: WholeImage, "))
            }
            [name, "("] if module.find("fn", name).is_some() => Some((bytes(token + 1), "(source, glow, ")),
            _ => None,
        });
    }
    patches
}
