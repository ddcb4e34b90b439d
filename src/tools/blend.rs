//! Values between two values, and looks between two looks.

use std::sync::Arc;

use serde_json::Value as Json;

use super::input_or_default;
use crate::graph::{Edit, Graph, Input, Node};
use crate::library::{Ease, Editor, Keyframes, Library, Port, Type, Value, color};

/// Interpolates from `a` to `b`, if their type allows it. Colours are interpolated in
/// sRGB, in which steps look even.
pub fn mix(port: &Port, a: &Json, b: &Json, fraction: f64) -> Option<Json> {
    let from = port.read(a).ok()?;
    let to = port.read(b).ok()?;
    let ty = from.ty.widest(to.ty);
    let has_values_between = ty.is_numeric() && ty != Type::Bool && port.editor != Editor::Choice;
    if !(has_values_between && from.ty.converts_to(ty) && to.ty.converts_to(ty)) {
        return None;
    }
    if fraction == 0.0 || fraction == 1.0 {
        return Some(if fraction == 0.0 { a } else { b }.clone());
    }
    if from.keyframes().is_some() || to.keyframes().is_some() {
        return mix_keyframes(port, [&from, &to], fraction);
    }
    let between = |axis: usize| {
        let [from, to] = [&from, &to].map(|value| value.numbers_as(ty)[axis]);
        if ty == Type::Color {
            let [from, to] = [from, to].map(|channel| color::srgb_from_linear(channel as f32));
            color::linear_from_srgb(from + (to - from) * fraction as f32).into()
        } else {
            from + (to - from) * fraction
        }
    };
    Some(port.write(ty, &(0..ty.width()).map(between).collect::<Vec<_>>()))
}

/// Keyframes that give, at each time, the mix of what the two sides give then.
fn mix_keyframes(port: &Port, sides: [&Value; 2], fraction: f64) -> Option<Json> {
    /// Curves that no one ease can follow together are cut into this many straight pieces between two keyframes.
    const PIECES: u8 = 8;
    let keyed: Vec<_> = sides.iter().filter_map(|value| value.keyframes()).collect();
    let mut times: Vec<f64> = keyed.iter().flat_map(|keys| keys.times()).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let mut ease = keyed[0].ease;
    let has_same_times = keyed.iter().all(|keys| keys.list().len() == times.len());
    if keyed.iter().any(|keys| keys.ease != ease) || !(has_same_times || matches!(ease, Ease::Linear | Ease::Step)) {
        let pieces = |pair: &[f64]| {
            let [start, end] = [pair[0], pair[1]];
            (0..PIECES).map(move |piece| start + (end - start) * f64::from(piece) / f64::from(PIECES))
        };
        times = times.windows(2).flat_map(pieces).chain(times.last().copied()).collect();
        ease = Ease::Linear;
    }
    let mixed_at = |time: f64| {
        let [a, b] = sides.map(|value| {
            let mut value = value.clone();
            value.set_time(time as f32, port.bounds());
            port.write(value.ty, value.numbers())
        });
        mix(port, &a, &b, fraction)
    };
    let mut keys = Keyframes::new(times[0], mixed_at(times[0])?);
    keys.ease = ease;
    for &time in &times[1..] {
        keys.set(time, mixed_at(time)?);
    }
    (times.len() <= Keyframes::<Json>::MAX_COUNT).then(|| keys.to_json())
}

/// Interpolates from the look `a` to `b`. What cannot be interpolated switches halfway:
/// wiring, choices, files and integers such as seeds.
pub fn blend(a: &Graph, b: &Graph, fraction: f64, library: &Library) -> Graph {
    let mut blend = a.clone();
    if fraction >= 0.5 {
        blend.nodes = b.nodes.clone();
        blend.output = b.output.clone();
        if !is_wired_alike(a, b) {
            blend.layout = b.layout.clone();
            blend.comment_frames = b.comment_frames.clone();
            blend.reroutes = b.reroutes.clone();
        }
        Arc::make_mut(&mut blend.embedded).files.extend(b.embedded.files.clone());
    }
    let is_between = fraction > 0.0 && fraction < 1.0;
    if !is_between {
        return blend;
    }
    for (id, from) in &a.nodes {
        let Some(to) = b.nodes.get(id).filter(|to| to.type_name == from.type_name) else { continue };
        let Some(node_type) = library.node_type(&from.type_name) else { continue };
        for port in node_type.inputs.iter().filter(|port| !port.ty.is_integer()) {
            if let Some(Input::Value(a)) = input_or_default(from, port)
                && let Some(Input::Value(b)) = input_or_default(to, port)
                && a != b
                && let Some(mixed) = mix(port, &a, &b, fraction)
            {
                blend.apply(Edit::set(id, &port.name, Some(Input::Value(mixed))));
            }
        }
    }
    blend
}

/// Whether two graphs differ in values alone.
pub fn is_wired_alike(a: &Graph, b: &Graph) -> bool {
    let is_alike = |(id, node): (&String, &Node)| {
        b.nodes.get(id).is_some_and(|other| {
            node.type_name == other.type_name
                && node.bypass == other.bypass
                && node.wires().count() == other.wires().count()
                && node.wires().all(|wire| other.wires().any(|other_wire| other_wire == wire))
        })
    };
    a.output == b.output && a.nodes.len() == b.nodes.len() && a.nodes.iter().all(is_alike)
}
