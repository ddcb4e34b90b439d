//! Values between two values, and looks between two looks.

use serde_json::Value as Json;

use super::input_or_default;
use crate::graph::{Edit, Graph, Input};
use crate::library::{Library, Port, Type, color};

/// The value that lies `share` of the way from `a` to `b`, if there are such values. Colours go through
/// sRGB, in which steps look even.
pub fn mix(port: &Port, a: &Json, b: &Json, share: f64) -> Option<Json> {
    let from = port.read(a).ok()?;
    let to = port.read(b).ok()?;
    let ty = from.ty.widest(to.ty);
    (ty.is_numeric() && !matches!(ty, Type::Bool | Type::Choice) && from.ty.feeds(ty) && to.ty.feeds(ty))
        .then_some(())?;
    if share == 0.0 || share == 1.0 {
        return Some(if share == 0.0 { a } else { b }.clone());
    }
    let between = |axis: usize| {
        let [from, to] = [&from, &to].map(|value| value.numbers()[axis.min(value.ty.width() - 1)]);
        if ty == Type::Color {
            let [from, to] = [from, to].map(|channel| color::srgb_from_linear(channel as f32));
            color::linear_from_srgb(from + (to - from) * share as f32).into()
        } else {
            from + (to - from) * share
        }
    };
    Some(port.write(ty, &(0..ty.width()).map(between).collect::<Vec<_>>()))
}

/// The look that lies `share` of the way from `a` to `b`. What cannot be blended changes over halfway:
/// wiring, choices, files and whole numbers such as seeds.
pub fn blend(a: &Graph, b: &Graph, share: f64, library: &Library) -> Graph {
    let mut blend = a.clone();
    if share >= 0.5 {
        blend.nodes = b.nodes.clone();
        blend.output = b.output.clone();
        blend.layout = if is_wired_alike(a, b) { &a.layout } else { &b.layout }.clone();
        std::sync::Arc::make_mut(&mut blend.embedded).files.extend(b.embedded.files.clone());
    }
    for (id, from) in &a.nodes {
        let (Some(to), Some(kind)) = (b.nodes.get(id).filter(|to| to.kind == from.kind), library.kind(&from.kind))
        else {
            continue;
        };
        for port in kind.inputs.iter().filter(|port| !port.ty.is_integer() && share > 0.0 && share < 1.0) {
            if let (Some(Input::Value(a)), Some(Input::Value(b))) =
                (input_or_default(from, port), input_or_default(to, port))
                && let Some(mixed) = mix(port, &a, &b, share).filter(|_| a != b)
            {
                blend.apply(Edit::set(id, &port.name, Some(Input::Value(mixed))));
            }
        }
    }
    blend
}

/// Whether two graphs differ in values alone.
pub fn is_wired_alike(a: &Graph, b: &Graph) -> bool {
    let is_alike = |(id, own): (&String, &crate::graph::Node)| {
        b.nodes.get(id).is_some_and(|other| {
            (&own.kind, own.bypass, own.wires().count()) == (&other.kind, other.bypass, other.wires().count())
                && own.wires().all(|wire| other.wires().any(|theirs| theirs == wire))
        })
    };
    a.output == b.output && a.nodes.len() == b.nodes.len() && a.nodes.iter().all(is_alike)
}
