//! The JSON Schema of a graph file, for completion in editors.

use serde_json::{Value as Json, json};

use crate::graph::{MAX_DURATION, MAX_SIDE, VERSION};
use crate::library::{
    BrushStroke, BrushTool, Ease, Editor, Library, NodeType, Port, PortDefault, Stage, Type, json_number,
};

/// The schema knows the inputs of the library's node types, and lets other types pass.
pub fn schema(library: &Library) -> Json {
    let names: Vec<&String> = library.node_types().map(|node_type| &node_type.name).collect();
    let by_name = |of: Json| json!({ "type": "object", "additionalProperties": of });
    let port_ref = json!({ "type": "string", "pattern": "\\.", "description": "ID.NAME" });
    let text = json!({ "type": "string" });
    let ids = json!({ "type": "array", "items": text });
    let frame = json!({ "title": text, "area": numbers(4), "nodes": ids, "folded": { "type": "boolean" } });
    let nullable = |of: Json| json!({ "anyOf": [of, { "type": "null" }] });
    let reroute =
        json!({ "node": text, "input": text, "from": text, "points": { "type": "array", "items": numbers(2) } });
    let node = json!({
        "type": ["object", "null"],
        "description": "In a variant, null removes a node of the base, and a node without a type changes one.",
        "properties": {
            "type": { "anyOf": [{ "enum": names }, { "type": "string" }] },
            "bypass": { "type": "boolean" },
            "inputs": { "type": "object" },
        },
        "additionalProperties": false,
        "allOf": library.node_types().map(|node_type| inputs_of(node_type)).collect::<Json>(),
    });
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "dunelab graph",
        "type": "object",
        "required": ["version"],
        "properties": {
            "$schema": { "type": "string" },
            "version": { "enum": Vec::from_iter(1..=VERSION) },
            "extends": { "type": "string", "description": "The base: a preset as NAME@N, or a path from this file. A bare NAME is the newest, or in version 1 NAME@1." },
            "name": { "type": "string" },
            "duration": { "type": "number", "exclusiveMinimum": 0, "maximum": MAX_DURATION, "description": "The shot's length in seconds." },
            "size": { "type": "array", "items": { "type": "integer", "minimum": 1, "maximum": MAX_SIDE }, "minItems": 2, "maxItems": 2, "description": "The shot's width and height in pixels." },
            "nodes": by_name(node),
            "output": { "type": ["string", "null"], "description": "The id of the node whose image is the picture." },
            "layout": nullable(by_name(nullable(numbers(2)))),
            "comment_frames": { "type": "array", "items": { "type": "object", "required": ["title"], "properties": frame } },
            "reroutes": { "type": "array", "items": { "type": "object", "required": ["node", "input", "points"], "properties": reroute } },
            "group": { "type": "object", "additionalProperties": false, "properties": {
                "doc": { "type": "string" },
                "category": { "type": "string" },
                "inputs": by_name(json!({ "type": "array", "items": port_ref })),
                "outputs": by_name(port_ref),
            }},
            "embedded": { "type": "object", "additionalProperties": false, "properties": {
                "shaders": by_name(json!({ "type": "string" })),
                "files": by_name(json!({ "type": "string", "contentEncoding": "base64" })),
            }},
        },
        "additionalProperties": false,
        "if": { "not": { "required": ["extends"] } },
        "then": { "properties": { "nodes": by_name(json!({ "type": "object", "required": ["type"] })) } },
        "definitions": definitions(),
    })
}

fn definitions() -> Json {
    let number = json!({ "type": "number" });
    let hex = json!({ "type": "string", "pattern": "^#[0-9A-Fa-f]{6}$" });
    let vector = |width| json!({ "anyOf": [number, numbers(width)] });
    json!({
        "wire": { "type": "object", "required": ["from"], "properties": { "from": { "type": "string", "description": "ID, or ID.OUTPUT" } } },
        "vec2": vector(2),
        "vec3": { "anyOf": [number, numbers(3), hex] },
        "vec4": vector(4),
        "direction": vector(3),
        "color": { "anyOf": [number, numbers(3), hex] },
        "any": { "anyOf": [number, numbers(2), numbers(3), numbers(4), hex] },
        "gradient": { "type": "array", "items": pair(&number, &defined("color")), "minItems": 1, "maxItems": Editor::MAX_POINTS },
        "strokes": { "type": "array", "maxItems": BrushStroke::MAX_COUNT, "items": {
            "type": "object",
            "required": ["tool", "radius", "strength", "points"],
            "properties": { "tool": { "enum": BrushTool::ALL }, "radius": number, "strength": number, "points": defined("pairs") },
            "additionalProperties": false,
        }},
        "keys": {
            "type": "object",
            "required": ["keys"],
            "properties": {
                "keys": { "type": "array", "items": pair(&number, &json!({})), "minItems": 1, "description": "[[SECONDS, VALUE], ...]" },
                "ease": { "enum": Ease::ALL.map(Ease::name) },
            },
            "additionalProperties": false,
        },
        "pairs": { "type": "array", "items": numbers(2), "maxItems": Editor::MAX_POINTS },
    })
}

fn defined(name: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn pair(first: &Json, second: &Json) -> Json {
    json!({ "type": "array", "items": [first, second], "minItems": 2, "maxItems": 2 })
}

fn numbers(count: usize) -> Json {
    json!({ "type": "array", "items": { "type": "number" }, "minItems": count, "maxItems": count })
}

fn inputs_of(node_type: &NodeType) -> Json {
    let inputs: Json = node_type.inputs.iter().map(|port| (port.name.clone(), input(port, node_type.stage))).collect();
    let inputs =
        json!({ "properties": if inputs.is_null() { json!({}) } else { inputs }, "additionalProperties": false });
    json!({
        "if": { "required": ["type"], "properties": { "type": { "const": node_type.name } } },
        "then": { "description": node_type.summary(), "properties": { "inputs": inputs } },
    })
}

fn input(port: &Port, stage: Stage) -> Json {
    let bounded = |name: &str| match port.limits.map(|ends| ends.map(json_number)) {
        Some([low, high]) => json!({ "type": name, "minimum": low, "maximum": high }),
        None => json!({ "type": name }),
    };
    let value = match (port.editor, port.ty) {
        (Editor::None, _) | (_, Type::Mask) => None,
        (Editor::Choice, _) => Some(json!({ "enum": port.choices })),
        (Editor::File(_) | Editor::Clip, _) => Some(json!({ "type": "string" })),
        (Editor::Track | Editor::Winds | Editor::Curve, _) => Some(defined("pairs")),
        (_, Type::Bool) => Some(json!({ "type": "boolean" })),
        (_, Type::Int | Type::Count) => Some(bounded("integer")),
        (_, Type::Number) => Some(bounded("number")),
        _ => Some(defined(port.type_name())),
    };
    let keys = (port.ty.is_numeric() && stage != Stage::Terrain).then(|| defined("keys"));
    let wire = port.pin.then(|| defined("wire"));
    let wires = port.is_list.then(|| json!({ "type": "array", "items": defined("wire") }));
    let forms: Json = [value, keys, wire, wires, Some(json!({ "type": "null" }))].into_iter().flatten().collect();
    let mut schema =
        json!({ "description": format!("({}) {}", port.type_name(), port.help).trim_end(), "anyOf": forms });
    if let PortDefault::Value(default) = &port.default {
        schema["default"] = default.clone();
    }
    schema
}
