//! Completes node types, inputs, choices and wires in a graph file, whose JSON need not be valid.

use indexmap::IndexMap;
use serde_json::{Value as Json, json};

use super::json_strings::{JsonString, json_strings};
use super::shader_help::markdown;
use super::workspace::OpenFile;
use crate::library::{NodeType, Port, PortDefault};
use crate::session::Document;
use crate::wgsl::Patch;

struct Suggestion {
    label: String,
    detail: String,
    help: String,
}

/// `document` is the last version of the file that could be read.
pub fn completion(file: &OpenFile, document: &Document, offset: usize) -> Json {
    let is_at_cursor = |string: &JsonString| (string.bytes.start..=string.bytes.end).contains(&offset);
    let is_quoted = json_strings(file.text()).iter().any(is_at_cursor);
    // Outside a string, the suggestions are those for an empty one there.
    let quote = if is_quoted { "" } else { "\"" };
    let text = [&file.text()[..offset], quote, quote, &file.text()[offset..]].concat();
    let strings = json_strings(&text);
    let Some(string) = strings
        .iter()
        .find(|string| string.bytes.end >= offset + quote.len() && string.bytes.start <= offset + quote.len())
    else {
        return json!([]);
    };
    let is_closed =
        text[string.bytes.end..].starts_with('"') && !text[offset..string.bytes.end].contains([',', '{', '}']);
    let replaced =
        if is_quoted { string.bytes.start..if is_closed { string.bytes.end } else { offset } } else { offset..offset };
    let lines = file.lines();
    let item = |Suggestion { label, detail, help }| {
        let escaped = Json::from(label.as_str()).to_string();
        let edit =
            lines.text_edit(&Patch::replace(replaced.clone(), [quote, &escaped[1..escaped.len() - 1], quote].concat()));
        json!({ "label": label, "detail": detail, "documentation": markdown(&help), "textEdit": edit })
    };
    suggestions(string, &strings, &text, document).into_iter().map(item).collect()
}

fn suggestions(string: &JsonString, strings: &[JsonString], text: &str, document: &Document) -> Vec<Suggestion> {
    let library = &document.plan().library;
    // A variant has the nodes of its base too.
    let inherited = document.graph().variant.iter().flat_map(|variant| &variant.base.nodes);
    let written = strings.iter().filter(|it| !it.is_key).filter_map(|it| match it.keys[..] {
        ["nodes", id, "type"] => Some((id, &text[it.bytes.clone()])),
        _ => None,
    });
    let types = inherited.map(|(id, node)| (id.as_str(), node.type_name.as_str())).chain(written);
    let nodes: IndexMap<&str, &NodeType> =
        types.filter_map(|(id, name)| Some((id, &**library.node_type(name)?))).collect();
    let port = |id: &str, input: &str| nodes.get(id).and_then(|node_type| node_type.port(input));
    let plain = |label: &str| Suggestion { label: label.to_owned(), detail: String::new(), help: String::new() };
    let of_node = |label: &str, it: &NodeType| Suggestion {
        label: label.to_owned(),
        detail: it.stage.name().to_owned(),
        help: it.doc.clone(),
    };
    match (&string.keys[..], string.is_key) {
        (["nodes", _, "type"], false) => library.node_types().map(|it| of_node(&it.name, it)).collect(),
        (["nodes", _], true) => ["type", "inputs", "bypass"].map(plain).into(),
        (["nodes", id, "inputs"], true) => {
            let is_set = |name: &str| {
                strings.iter().any(|it| {
                    it.is_key && it.keys == string.keys && it.bytes != string.bytes && text[it.bytes.clone()] == *name
                })
            };
            nodes.get(id).iter().flat_map(|it| &it.inputs).filter(|port| !is_set(&port.name)).map(input).collect()
        }
        (["nodes", id, "inputs", name], false) => {
            port(id, name).iter().flat_map(|port| &port.choices).map(|it| plain(it)).collect()
        }
        (["nodes", _, "inputs", _], true) => vec![plain("from")],
        (["nodes", id, "inputs", name, "from"], false) => {
            let outputs = nodes
                .iter()
                .filter(|(other, _)| *other != id)
                .flat_map(|(other, it)| it.outputs.iter().map(move |output| (other, it, output)));
            let fitting =
                outputs.filter(|(.., output)| port(id, name).is_none_or(|input| output.ty.converts_to(input.ty)));
            let wire = |(other, it, output): (&&str, &&NodeType, &Port)| Suggestion {
                detail: format!("{} from {}", output.type_name(), it.name),
                ..of_node(&it.wire(other, output).to_string(), it)
            };
            fitting.map(wire).collect()
        }
        (["output"], false) => {
            nodes.iter().filter(|(_, it)| it.stage.makes_image()).map(|(id, it)| of_node(id, it)).collect()
        }
        _ => Vec::new(),
    }
}

fn input(port: &Port) -> Suggestion {
    let default = if let PortDefault::Value(value) = &port.default { format!(" = {value}") } else { String::new() };
    Suggestion { label: port.name.clone(), detail: format!("{}{default}", port.type_name()), help: port.help.clone() }
}
